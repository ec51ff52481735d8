import type { Span } from "../diagnostics/index.ts";
import type { Actions, Conventions } from "./conventions.ts";
import { declarationActions } from "./declaration-actions.ts";
import { expressionActions } from "./expression-actions.ts";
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

export const ENTRY_RULES: readonly string[] = ["Item"];

/** What follows `(`, `{` or `for` is read again when the first reading fails. */
export const MEMOISED_RULES: readonly string[] = [
  "Expression",
  "Type",
  "TuplePattern",
  "Block",
  "ForClause",
  "TypeArguments",
];
