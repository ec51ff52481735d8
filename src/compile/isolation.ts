/** Under `ori2js test`, an error spoils only the item that it is in. */
import type { ConstantDef, FunctionDef } from "../check/index.ts";
import { isError, joinSpans, PROBLEMS, placeName, type Span, spanContains } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";
import type { Analysis } from "./analyse.ts";

/** A declaration with its attributes. */
export function extentOf({ span, attributes }: Ast.Modifiers & { readonly span: Span }): Span {
  return attributes.length > 0 && attributes[0].span.start < span.start ? joinSpans(attributes[0].span, span) : span;
}

/** What an impl lacks does not spoil the methods that it has. Whatever needs the missing part is spoilt instead. */
const OMISSIONS: readonly string[] = [
  PROBLEMS.implMismatch[0],
  PROBLEMS.unsatisfiedBound[0],
  PROBLEMS.conflictingDefaults[0],
];

/** Says why an item cannot run, if it cannot. */
export function faultFinder({
  checker,
  diagnostics,
  excused,
}: Analysis): (def: FunctionDef | ConstantDef) => string | undefined {
  const errors = [...diagnostics, ...excused].filter(isError);
  return (def) => {
    if (errors.length === 0) return undefined;
    const places = (def.kind === "function" ? def.clauses : [def.symbol.declaration]).map(extentOf);
    const owner = def.kind === "function" && def.owner?.kind !== "trait" ? def.owner?.declaration : undefined;
    const inHeader = (span: Span): boolean =>
      owner !== undefined &&
      spanContains(owner.span, span) &&
      !owner.members.some((member) => spanContains(extentOf(member), span));
    const error = errors.find(
      ({ span, code }) =>
        (inHeader(span) && !OMISSIONS.includes(code)) || places.some((place) => spanContains(place, span)),
    );
    if (error) return `\`${def.name}\` does not compile: ${error.message} (${placeName(error.span)})`;
    return checker.body(def)?.poisoned ? `\`${def.name}\` uses a declaration that does not compile` : undefined;
  };
}
