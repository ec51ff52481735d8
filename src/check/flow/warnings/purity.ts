/** Whether an expression is good only for its value. When in doubt it is not, so that no warning rests on a guess. */
import type { Checker } from "../../model/checker.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import { childrenOf, type Expr } from "../../model/typed.ts";
import { argumentsOf, isVoid, resolved } from "../../model/types.ts";
import { type Definition, effectsOf, expressionsOf, namedBy, neighboursOf } from "../reach.ts";
import { startsTasks } from "../tasks/marks.ts";

/** Their values are plain data. Those of other modules may stand for a file, a socket or a process. */
const DATA_MODULES = ["std.prelude", "std.collections", "std.math"];

export function everythingIn(root: Expr): Expr[] {
  const all = [root];
  for (const expr of all) for (const child of childrenOf(expr)) all.push(child);
  return all;
}

/** A closure, or an iterator that holds one, may do anything unless it is written in place. */
function runsUnknownCode(checker: Checker, expr: Expr): boolean {
  if (expr.kind === "callValue" || expr.kind === "capabilityCall" || expr.kind === "provide") return true;
  if (expr.kind !== "local" && expr.kind !== "field") return false;
  return (
    resolved(expr.type).kind === "function" || argumentsOf(expr.type, checker.preludeTypeDef("Iter")) !== undefined
  );
}

/** `assert` gives nothing, `panic` never returns, and `unwrap` may be called only to see whether it does. */
function isPureInLibrary(checker: Checker, def: FunctionDef): boolean {
  const { result, params, suspends, scope } = def.signature();
  const changes = params.some(({ convention }) => convention === "mut");
  const isAbrupt = (one: Definition): boolean => one.kind === "function" && one.signature().result.kind === "never";
  const isHandle = scope.self?.kind === "named" && HANDLES.includes(scope.self.def.name);
  if (!DATA_MODULES.includes(def.module.standardName ?? "") || isHandle || suspends || startsTasks(def)) return false;
  if (isAbrupt(def) || (isVoid(result) && !changes) || def === checker.preludeFunction("dbg")) return false;
  return changes || ![...neighboursOf(checker, def)].some(isAbrupt);
}

const HANDLES = ["Producer", "Consumer", "CloneableProducer", "CloneableConsumer", "Nursery", "Cell", "Store"];

/** A call that changes a `mut` argument, and nothing else, counts as pure. */
export function isPure(checker: Checker, parts: readonly Expr[]): boolean {
  const reached = new Set<Definition>();
  const follow = (exprs: readonly Expr[]): boolean =>
    exprs.every((expr) => {
      for (const def of namedBy(expr)) reached.add(def);
      return !runsUnknownCode(checker, expr);
    });
  if (!follow(parts)) return false;
  for (const def of reached) {
    if (def.kind === "constant") continue;
    if (def.extern || effectsOf(checker, def).length > 0) return false;
    if (def.module.standardName) {
      if (!isPureInLibrary(checker, def)) return false;
    } else if (def.owner?.kind === "trait" || !follow(expressionsOf(checker, def))) return false;
  }
  return true;
}

/** The call alone, whatever its operands did to make their values. */
export function isPureCall(checker: Checker, call: Expr): boolean {
  const handed = childrenOf(call).filter(
    ({ type }) => resolved(type).kind === "function" || argumentsOf(type, checker.preludeTypeDef("Iter")),
  );
  return isPure(checker, [call, ...handed.flatMap(everythingIn)]);
}
