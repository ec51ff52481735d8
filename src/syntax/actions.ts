import type { Span } from "../diagnostics/index.ts";
import type { Actions, Conventions } from "./conventions.ts";
import { declarationActions } from "./declaration-actions.ts";
import { expressionActions } from "./expression-actions.ts";
import type { GeneratorOptions } from "./generator.ts";
import { literalActions } from "./literal-actions.ts";
import { patternActions } from "./pattern-actions.ts";
import { typeActions } from "./type-actions.ts";

const actions: Actions = {
  EmptyListOf: (): unknown[] => [],
  NonemptyListOf: (_: Span, first: unknown, _separators: unknown[], rest: unknown[]): unknown[] => [first, ...rest],
  List: (_: Span, items: unknown[]): unknown[] => items,
  ...literalActions,
  ...typeActions,
  ...patternActions,
  ...expressionActions,
  ...declarationActions,
};

export const CONVENTIONS: Conventions = {
  actions,
  silent: ["kw"],
  repeated: ["identifier", "Path", "NamedType"],
};

/** What follows `(`, `{` or `for` is read again when the first reading fails. */
const MEMOISED_RULES: readonly string[] = ["Expression", "Type", "TuplePattern", "Block", "ForClause", "TypeArguments"];

export const MATCHER_OPTIONS: GeneratorOptions = {
  ...CONVENTIONS,
  entries: ["Item", "Member"],
  memoised: MEMOISED_RULES,
  guess: "Postfix_typeArguments",
};
