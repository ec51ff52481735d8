/** Small pieces of typed tree, for the constructs that are sugar for others. */
import type { Span } from "../../diagnostics/index.ts";
import { variantNamed } from "../items/type-definitions.ts";
import type { Expr, ExprOf } from "../model/typed.ts";
import { type NamedType, NEVER, resolved, type Type, VOID } from "../model/types.ts";
import { type Context, newLocal, read } from "./context.ts";

export function literal(value: ExprOf<"literal">["value"], type: Type, span: Span): Expr {
  return { kind: "literal", value, type, span };
}

export function unit(span: Span): Expr {
  return literal(undefined, VOID, span);
}

export function diverges(expr: Expr): boolean {
  return resolved(expr.type).kind === "never";
}

/** An expression that was checked against `type` has that type already, unless it never completes. */
export function withType(expr: Expr, type: Type): Expr {
  return diverges(expr) ? { ...expr, type } : expr;
}

export function sequence(statements: readonly Expr[], result: Expr | undefined, span: Span): Expr {
  if (statements.length === 0 && result) return result;
  return { kind: "block", statements, result, type: result?.type ?? (statements.some(diverges) ? NEVER : VOID), span };
}

/** Evaluates `value` once, in `statements`, and gives an expression that reads it. */
export function hold(cx: Context, name: string, value: Expr, statements: Expr[]): Expr {
  if (value.kind === "literal") return value;
  const local = { ...newLocal(cx, name, value.type, value.span), holds: value };
  statements.push({ kind: "let", local, value, type: VOID, span: value.span });
  return read(cx, local, value.span);
}

/** Builds a variant of a prelude type, such as `Some(value)`. */
export function variantOf(type: NamedType, name: string, values: readonly Expr[], span: Span): Expr {
  const variant = variantNamed(type.def, name);
  return {
    kind: "construct",
    variant,
    fields: values.map((value, at) => ({ name: variant?.fields[at].name, value })),
    type,
    span,
  };
}
