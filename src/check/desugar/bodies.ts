/** What follows the body of a function or a lambda, however that ends. */

import type { Context } from "../infer/context.ts";
import { read } from "../infer/context.ts";
import { dropsResult, writesSelf } from "../items/signatures.ts";
import type { CheckedBody, Expr, ExprOf, Local } from "../model/typed.ts";
import { resolved, tupleOf } from "../model/types.ts";
import { desugar } from "./expressions.ts";
import { withMemo } from "./memos.ts";
import type { Scope } from "./scope.ts";
import { Sequence } from "./sequence.ts";

export function desugarBody(outer: Context, checked: CheckedBody): CheckedBody {
  const { def, memoisedAt } = outer.body;
  const locals = checked.params.map(({ local }) => local);
  const method = def.kind === "function" ? def : undefined;
  const cx: Scope = {
    ...outer,
    operands: new Map(),
    changedSelf: method && writesSelf(method) ? locals[0] : undefined,
  };
  const params = checked.params.map(({ local, default: fallback }) => ({
    local,
    default: fallback && desugar(cx, fallback),
  }));
  const changed = locals.filter((_, at) => method?.signature().params[at].convention === "mut");
  let whole: Whole;
  if (method && memoisedAt) whole = withMemo(cx, method, locals, checked, memoisedAt);
  else {
    whole = { body: desugar(cx, checked.body), exit: checked.exit };
    if (method?.clauses[0].body) whole = returningUpdates(cx, whole, changed, dropsResult(method));
  }
  cx.inference.finish();
  return { ...checked, ...whole, params, poisoned: checked.poisoned || cx.inference.poisoned };
}

/** For an expression that stands outside any body, such as a capacity. Its inference must have ended. */
export function desugarAlone(cx: Context, expr: Expr): Expr {
  const plain = desugar({ ...cx, operands: new Map() }, expr);
  cx.inference.finish();
  return plain;
}

export function desugarLambda(outer: Scope, lambda: ExprOf<"lambda">): Expr {
  const cx = { ...outer, frame: lambda.frame };
  const type = resolved(lambda.type);
  // A lambda that only passes its parameters on gives whatever its callee does, new values included.
  const changed = lambda.params.filter(
    ({ mode }, at) => mode === "mutable" && type.kind === "function" && type.conventions?.[at] === "mut",
  );
  return { ...lambda, ...returningUpdates(cx, { body: desugar(cx, lambda.body), exit: lambda.exit }, changed, false) };
}

/** A body, and the target by which `?` leaves it. */
export type Whole = Pick<CheckedBody, "body" | "exit">;

/** Makes `?` leave only as far as the end of the body, so that more can follow it. */
export function contain({ body, exit }: Whole): Whole {
  return {
    body: exit.left ? { kind: "labelled", target: exit, body, type: exit.type, span: body.span } : body,
    exit: { ...exit, left: false },
  };
}

/** A function with `mut` parameters gives back their last values along with its result. */
function returningUpdates(cx: Scope, whole: Whole, changed: readonly Local[], isResultDropped: boolean): Whole {
  if (changed.length === 0) return whole;
  const { body, exit } = contain(whole);
  const { span } = body;
  const updates = changed.map((local) => read(cx, local, span));
  const sequence = new Sequence(cx);
  if (updates.length === 1 && isResultDropped) {
    sequence.run(body);
    return { body: sequence.end(updates[0], span), exit };
  }
  const items = [sequence.hold("result", body), ...updates];
  const type = tupleOf([exit.type, ...changed.map((local) => local.type)]);
  return { body: sequence.end({ kind: "tuple", items, type, span }, span), exit };
}
