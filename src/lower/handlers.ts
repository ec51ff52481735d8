/** The methods of a handler's anonymous impl. `Self` is the cell that holds its state. */
import {
  dropsResult,
  type FunctionDef,
  type Local,
  partsOf,
  resolved,
  suspensionsOf,
  takesSelf,
  writesSelf,
} from "../check/index.ts";
import { array, binary, callRuntime, fresh, ifThen, repeatable, store, UNDEFINED, use } from "./build.ts";
import type { Site } from "./calls.ts";
import { isPassed } from "./dictionaries.ts";
import { lowerValue } from "./expressions.ts";
import type { Statement, Value } from "./ir.ts";
import { type Scope, variableOf } from "./scope.ts";
import { callClosure } from "./suspension.ts";

export function callOperation(
  scope: Scope,
  { state, operation }: Readonly<{ state: Local; operation: Local }>,
  method: FunctionDef,
  given: readonly Value[],
  extras: readonly Value[],
  site: Site,
  out: Statement[],
): Value {
  const cell = use(variableOf(scope, state));
  const args = withDefaults(scope, method, given, extras, out).slice(takesSelf(method) ? 1 : 0);
  const before = store(callRuntime("readCell", [cell], undefined, partsOf(resolved(state.type))[0]), "before", out);
  const twin = site.twin || suspensionsOf(scope.unit.checker).isAsync(method);
  const type = partsOf(resolved(operation.type)).at(-1);
  const outcome = callClosure(use(variableOf(scope, operation)), [before, ...args], { span: site.span, type, twin });
  const result = callRuntime("advanceCell", [cell, outcome, before], undefined, type && partsOf(resolved(type))[1]);
  if (!writesSelf(method)) return result;
  if (!dropsResult(method)) return array([result, cell]);
  out.push({ kind: "evaluate", value: result });
  return cell;
}

/** An operation is a closure, which has no defaults, so the trait's are worked out here. */
function withDefaults(
  outer: Scope,
  method: FunctionDef,
  args: readonly Value[],
  extras: readonly Value[],
  out: Statement[],
): readonly Value[] {
  const { params, own } = method.signature();
  const checked = params.some((param) => param.default) ? outer.unit.checker.body(method) : undefined;
  if (!checked) return args;
  const scope: Scope = { ...outer, variables: new Map(), givens: new Map(), flow: undefined };
  for (const [at, predicate] of own.predicates.filter(isPassed).entries()) {
    const extra = extras[at];
    if (extra?.kind === "variable") scope.givens.set(predicate, extra.variable);
  }
  return checked.params.map(({ local, default: fallback }, at) => {
    const value = repeatable(args[at] ?? UNDEFINED, local.name, out);
    const variable = fresh(local.name, value.type);
    const given: Statement[] = [{ kind: "assign", variable, value }];
    const omitted: Statement[] = [];
    if (fallback) omitted.push({ kind: "assign", variable, value: lowerValue(scope, fallback, omitted) });
    out.push(
      { kind: "let", variable },
      ...(fallback ? [ifThen(binary("===", value, UNDEFINED), omitted, given)] : given),
    );
    scope.variables.set(local, variable);
    return use(variable);
  });
}
