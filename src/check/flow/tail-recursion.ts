/** `#tailrec`: the recursion through a function uses no stack. */

import { hasAttribute } from "../items/signatures.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef } from "../model/definitions.ts";
import { type Callee, type CheckedBody, childrenOf, type Expr, type Target } from "../model/typed.ts";
import { isVoid } from "../model/types.ts";
import { cyclesAmong, type Definition, expressionsOf, namedBy, neighboursOf, targetOf } from "./reach.ts";

export function checkTailRecursion(checker: Checker, functions: readonly FunctionDef[]): void {
  const marked = functions.filter((def) => hasAttribute(def, "tailrec"));
  const cycles = cyclesAmong(checker, marked);
  for (const def of marked) {
    const cycle = cycles.get(def) ?? new Set();
    const note = { span: def.clauses[0].name.span, message: "this function is marked `#tailrec`" };
    for (const expr of expressionsOf(checker, def)) {
      if (expr.kind !== "call" || !mayRecurThroughBound(checker, def, expr.callee)) continue;
      const message = `\`${def.name}\` may recur through the bound's \`${expr.callee.def.name}\`, which is not a tail call`;
      checker.report("notTailCall", expr.span, message, { help: "call the impl for a known type", note });
    }
    for (const member of cycle) {
      const checked = checker.body(member);
      if (!checked) continue;
      const tails = tailCallsOf(checked);
      for (const expr of expressionsOf(checker, member)) {
        const target = namedBy(expr).find((one) => cycle.has(one));
        const isCalled = expr.kind === "call" && targetOf(expr.callee) === target;
        if (!target || (isCalled && tails.has(expr))) continue;
        const [message, help] = isCalled
          ? [`this recursive call of \`${target.name}\` is not in tail position`, undefined]
          : [`\`${target.name}\` recurs through a function value, which is not a tail call`, "call it directly"];
        checker.report("notTailCall", expr.span, message, { help, note });
      }
    }
  }
}

/** Whether a call through a dictionary may reach an impl of this module that leads back to `def`. */
function mayRecurThroughBound(checker: Checker, def: FunctionDef, { def: method, witnesses }: Callee): boolean {
  if (method.owner?.kind !== "trait" || witnesses[0]?.proof?.kind !== "given") return false;
  const reached = new Set<Definition>(
    checker.impls.allOf(method.owner).flatMap((impl) => impl.methods.get(method.name) ?? []),
  );
  for (const one of reached)
    if (one.module === def.module) for (const next of neighboursOf(checker, one)) reached.add(next);
  return reached.has(def);
}

/** The calls after which the function has nothing left to do. */
function tailCallsOf({ body, exit }: CheckedBody): Set<Expr> {
  const calls = new Set<Expr>();
  const exits = new Set<Target>([exit]);
  const visit = (expr: Expr, isTail: boolean): void => {
    if (expr.kind === "lambda" || expr.kind === "catch" || expr.kind === "finally" || expr.kind === "provide") return;
    if (isTail && expr.kind === "call") calls.add(expr);
    if (isTail && (expr.kind === "labelled" || expr.kind === "loop")) exits.add(expr.target);
    const jumpsOut = expr.kind === "jump" && exits.has(expr.target);
    const tails = new Set(isTail ? tailsOf(expr) : []);
    for (const child of childrenOf(expr)) visit(child, jumpsOut || tails.has(child));
  };
  visit(body, true);
  return calls;
}

function tailsOf(expr: Expr): readonly (Expr | undefined)[] {
  switch (expr.kind) {
    case "block": {
      const last = expr.statements.at(-1);
      return [expr.result ?? (last && isVoid(last.type) ? last : undefined)];
    }
    case "if":
      return [expr.consequent, expr.alternate];
    case "match":
      return expr.arms.map((arm) => arm.body);
    case "logical":
    case "coalesce":
      return [expr.right];
    case "labelled":
    case "retype":
      return childrenOf(expr);
    default:
      return [];
  }
}
