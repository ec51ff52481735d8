/** What follows the body of a function or a lambda, however that ends. */

import type { Expr, Local, Target } from "../../model/typed.ts";
import { type FunctionType, resultWithUpdates } from "../../model/types.ts";
import { type Context, read } from "../context.ts";
import { hold, sequence } from "../nodes.ts";

/** Checks a body that `?` leaves only as far as its end, so that more can follow it. */
export function contained(cx: Context, checkBody: (cx: Context) => Expr): Expr {
  const exit: Target = { kind: "function", type: cx.exit.type, left: false };
  const body = checkBody({ ...cx, exit });
  if (!exit.left && !cx.inference.isWaiting) return body;
  return { kind: "labelled", target: exit, body, type: exit.type, span: body.span };
}

/** A function with `mut` parameters gives back their last values along with its result. */
export function returningUpdates(
  cx: Context,
  type: FunctionType,
  params: readonly Local[],
  checkBody: (cx: Context) => Expr,
  isResultDropped = false,
): Expr {
  if (!type.conventions?.includes("mut")) return checkBody(cx);
  const body = contained(cx, checkBody);
  const { span } = body;
  const updates = params.filter((_, at) => type.conventions?.[at] === "mut").map((local) => read(cx, local, span));
  if (updates.length === 1 && isResultDropped) return sequence([body], updates[0], span);
  const statements: Expr[] = [];
  const items = [hold(cx, "result", body, statements), ...updates];
  return sequence(statements, { kind: "tuple", items, type: resultWithUpdates(type), span }, span);
}
