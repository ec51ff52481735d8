import type { Expr, Target } from "../../model/typed.ts";
import type { Context } from "../context.ts";

/** Checks a body that `?` leaves only as far as its end, so that more can follow it. */
export function contained(cx: Context, checkBody: (cx: Context) => Expr): Expr {
  const exit: Target = { kind: "function", type: cx.exit.type, left: false };
  const body = checkBody({ ...cx, exit });
  if (!exit.left && !cx.inference.isWaiting) return body;
  return { kind: "labelled", target: exit, body, type: exit.type, span: body.span };
}
