/** `cache`, and `recurse` with `memo:`. */

import type { Span } from "../../diagnostics/index.ts";
import { fingerprint } from "../../diagnostics/index.ts";
import { callPrelude } from "../infer/calls/callees.ts";
import { fail, read } from "../infer/context.ts";
import { builtInStore, keyCause } from "../infer/forms/memos.ts";
import { literal, sequence, unit, withType } from "../infer/nodes.ts";
import { successOf } from "../infer/operators.ts";
import { qualifiedName } from "../model/checker.ts";
import type { FunctionDef } from "../model/definitions.ts";
import type { Sugar } from "../model/sugar.ts";
import type { Expr, Local } from "../model/typed.ts";
import { STR, tupleOf, VOID } from "../model/types.ts";
import type { Whole } from "./bodies.ts";
import { contain } from "./bodies.ts";
import { desugar } from "./expressions.ts";
import type { Scope } from "./scope.ts";
import { isWritable } from "./scope.ts";
import { Sequence } from "./sequence.ts";

/** `recall ?? { let result = compute; remember(result); result }` */
function remembering(cx: Scope, recall: Expr, compute: Expr, remember: (result: Expr) => Expr): Expr {
  const { span, type } = compute;
  const sequence = new Sequence(cx);
  const result = sequence.hold("result", compute);
  sequence.run(remember(result));
  return {
    kind: "coalesce",
    left: recall,
    right: sequence.end(result, span),
    success: "Some",
    unwraps: true,
    type,
    span,
  };
}

/** An `Err` is not kept, so that the next call tries again. */
export function desugarCached(cx: Scope, { recall, result, remember }: Extract<Sugar, { kind: "cached" }>): Expr {
  return remembering(cx, desugar(cx, recall), desugar(cx, result.value), (value) => {
    const { span } = value;
    cx.operands.set(result, { value });
    const consequent = sequence([desugar(cx, remember)], undefined, span);
    if (successOf(cx, value.type)?.success !== "Ok") return consequent;
    return { kind: "if", condition: callPrelude(cx, "is_ok", [value], { span }), consequent, type: VOID, span };
  });
}

/** `self(...)` calls the whole function again, so it is the whole function that looks its arguments up. */
export function withMemo(outer: Scope, def: FunctionDef, params: readonly Local[], whole: Whole, span: Span): Whole {
  if (params.some((local) => isWritable(outer, local)))
    fail(outer, "parameter", span, "a function that changes its parameters cannot be memoised", {
      help: "remove `memo:`",
    });
  const { type } = whole.exit;
  const sequence = new Sequence(outer);
  const items = params.map((local) => read(outer, local, span));
  const tuple: Expr = { kind: "tuple", items, type: tupleOf(params.map((local) => local.type)), span };
  const key = items.length > 1 ? sequence.hold("key", tuple) : (items[0] ?? unit(span));
  // Overloads and the methods of several impls share a name, but not a place.
  const name = `${def.name}#${fingerprint(qualifiedName(outer.checker, def.module, `${def.clauses[0].span.start}`))}`;
  const store = sequence.hold(
    "memo",
    callPrelude(outer, "enter_memo", [literal(name, STR, span)], { span }, [key.type, type]),
  );
  const cx = { ...outer, store: store.kind === "local" ? store.local : undefined };
  const { body, exit } = contain({ body: desugar(cx, whole.body), exit: whole.exit });
  const { recall, remember } = builtInStore(
    cx,
    store,
    key,
    undefined,
    keyCause("the parameters of a memoised function", span),
  );
  return { body: sequence.end(remembering(cx, recall, withType(body, type), remember), body.span), exit };
}

/** The store is handed over after the arguments are evaluated, since they may recur themselves. */
export function desugarRecursion(
  cx: Scope,
  whole: Expr,
  { call, remembers }: Extract<Sugar, { kind: "recursion" }>,
): Expr {
  const { span } = whole;
  const handOver = (expr: Expr): Expr => {
    if (expr.kind === "block" && expr.result) return { ...expr, result: handOver(expr.result) };
    if (expr.kind === "provide") return { ...expr, body: handOver(expr.body) };
    if (expr.kind !== "call" || !cx.store) return expr;
    const sequence = new Sequence(cx, whole);
    const args = expr.args.map((arg) => ({ ...arg, value: sequence.holdOnce("argument", arg.value) }));
    const pass = callPrelude(cx, "pass_memo", [read(cx, cx.store, span)], { span });
    const condition = desugar(cx, remembers);
    const isAlways = condition.kind === "literal" && condition.value === true;
    sequence.run(isAlways ? pass : { kind: "if", condition, consequent: pass, type: VOID, span });
    return sequence.end({ ...expr, args }, span);
  };
  return handOver(desugar(cx, call));
}
