/** What an editor asks of the checker, beyond what a `Recorder` is told. */
import { type Diagnostic, type Span, spanContains } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";
import { desugarBody } from "./desugar/bodies.ts";
import { checkFunction } from "./infer/bodies.ts";
import { findMethod, methodNames } from "./infer/calls/method-lookup.ts";
import { type Context, findBinding, variableNames } from "./infer/context.ts";
import { takesSelf } from "./items/object-safety.ts";
import type { Checker } from "./model/checker.ts";
import type { FunctionDef } from "./model/definitions.ts";
import type { Local } from "./model/typed.ts";
import { argumentsOf, FIXED_LIST, freshVariable, isType, listOf, resolved, STR, type Type } from "./model/types.ts";

export { visibleFields } from "./infer/access.ts";
export { implementedMethod } from "./items/signatures.ts";
export { showTrait, showType } from "./model/show.ts";

export function variablesIn(cx: Context): Local[] {
  return [...new Set(variableNames(cx))].flatMap((name) => {
    const binding = findBinding(cx, name);
    return (binding?.kind !== "unfinished" && binding?.local) || [];
  });
}

/** What `Type.name` finds, by name. */
export function functionsOf(cx: Context, type: Type): Map<string, FunctionDef> {
  const names = new Set([...methodNames(cx, type), ...cx.checker.impls.methodTable("any").keys()]);
  return new Map([...names].flatMap((name) => findMethod(cx, type, name).map(({ def }) => [name, def] as const)));
}

/** What `value.name(...)` finds, by name. */
export function methodsOf(cx: Context, type: Type): Map<string, FunctionDef> {
  const { checker, inference } = cx;
  const fixed = argumentsOf(type, FIXED_LIST);
  const isIterator =
    !isType(type, STR) && inference.solver.mayHold({ trait: checker.preludeTrait("Iterator"), args: [type] });
  const adapted = isIterator ? checker.preludeType("Iter", freshVariable(), checker.preludeType("ForwardOnly")) : [];
  const subjects = [adapted, fixed ? listOf(fixed[0]) : [], resolved(type)].flat();
  return new Map(subjects.flatMap((subject) => [...functionsOf(cx, subject)]).filter(([, def]) => takesSelf(def)));
}

/**
 * The faults that a function would have with these clauses, which differ from its own only in a body. The
 * checker is left as it was: what others infer from the body, such as whether it suspends, is not worked out again.
 * Its own body must have been checked already.
 */
export function checkInstead(
  checker: Checker,
  def: FunctionDef,
  clauses: readonly Ast.FunctionDeclaration[],
  extents: readonly Span[],
): Diagnostic[] {
  const [own, reported] = [def.clauses, checker.diagnostics.length];
  Object.assign(def, { clauses });
  try {
    const { checked, cx } = checkFunction(checker, def);
    desugarBody(cx, checked);
  } finally {
    Object.assign(def, { clauses: own });
  }
  // A constant that this body was the first to ask for reports its faults only once, so those must stay.
  const isInside = ({ span }: Diagnostic): boolean => extents.some((extent) => spanContains(extent, span));
  const found = checker.diagnostics.splice(reported);
  checker.diagnostics.push(...found.filter((one) => !isInside(one)));
  return found.filter(isInside);
}
