/**
 * In a program that cancels tasks, a recursion that branches looks for that as a loop does. Otherwise nothing could
 * end `timeout(op: fib(60), ...)` on the event loop. One that does not branch soon returns, or overflows the stack.
 */
import { type Checker, cyclesOf, taskUseOf } from "../check/index.ts";
import { call, runtime } from "./build.ts";
import type { Block, FunctionDeclaration, Global, Statement, Unit, Value } from "./ir.ts";
import { eachStatement, eachValueIn } from "./traverse.ts";

/** The globals that the code names, each as often as it may be called in one run: once, or twice for "more". */
function usesIn(declaration: FunctionDeclaration): Global[] {
  const uses: Global[] = [];
  const callees = new Set<Value>();
  const note = (value: Value): void => {
    if (value.kind === "global") uses.push(value.global);
  };
  eachValueIn(declaration, (value) => {
    if (value.kind === "call") callees.add(value.callee);
    // `children.map(child -> size(child))`, or `children.map(size)`.
    if (value.kind === "lambda") eachValueIn(value, note);
    else if (!callees.has(value)) note(value);
    note(value);
  });
  eachStatement(declaration.body, (statement) => {
    if (statement.kind === "forOf") eachValueIn({ ...declaration, body: statement.body }, note);
  });
  return uses;
}

export function withRecursionCheckpoints(unit: Unit, checker: Checker): Unit {
  if (unit.module.standardName || !taskUseOf(checker).cancels) return unit;
  const functions = unit.declarations.filter((one) => one.kind === "function");
  const uses = new Map(functions.map((one) => [one.global, usesIn(one)]));
  const cycles = new Map<Global, ReadonlySet<Global>>();
  for (const members of cyclesOf(uses).map((cycle) => new Set(cycle)))
    for (const global of members) cycles.set(global, members);
  const checkpoint: Statement = { kind: "evaluate", value: call(runtime("checkpoint", "tasks"), []) };
  const declarations = unit.declarations.map((one) => {
    const cycle = cycles.get(one.global);
    if (one.kind !== "function" || !cycle) return one;
    const recursions = (body: Block): number => usesIn({ ...one, body }).filter((used) => cycle.has(used)).length;
    if (recursions(one.body) < 2) return one;
    // Most calls end at a base case, which then pays nothing.
    const first = one.body.findIndex((statement) => recursions([statement]) > 0);
    return { ...one, body: one.body.toSpliced(Math.max(0, first), 0, checkpoint) };
  });
  return { ...unit, declarations };
}
