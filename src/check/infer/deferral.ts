import type { Span } from "../../diagnostics/index.ts";
import type { Expr } from "../model/typed.ts";
import { freshVariable, resolved, type Type } from "../model/types.ts";
import { coerce } from "./coercion.ts";
import { type Context, frozen } from "./context.ts";

/** Builds an expression once the top of `subject` is known, which for a lambda's parameter may be later. */
export function whenKnown(cx: Context, subject: Type, span: Span, build: (cx: Context, type: Type) => Expr): Expr {
  const type = cx.inference.settle(subject);
  if (type.kind !== "variable") return build(cx, type);
  const cell: { expr?: Expr } = {};
  const result = freshVariable();
  const later = frozen(cx);
  cx.inference.wait(subject, () => {
    cell.expr = coerce(later, build(later, resolved(subject)), result);
  });
  return { kind: "deferred", cell, type: result, span };
}
