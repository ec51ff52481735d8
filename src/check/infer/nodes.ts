/** Small pieces of typed tree, for the constructs that are sugar for others. */

import type { Span } from "../../diagnostics/index.ts";
import { variantNamed } from "../items/type-definitions.ts";
import type { Parameter } from "../model/definitions.ts";
import type { Operand, Sugar } from "../model/sugar.ts";
import type { Expr, ExprOf } from "../model/typed.ts";
import { type NamedType, NEVER, resolved, type Type, VOID } from "../model/types.ts";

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

export function sugared(sugar: Sugar, type: Type, span: Span): Expr {
  return { kind: "sugar", sugar, type, span };
}

/** The value of an operand, wherever its construct needs it. */
export function refer(operand: Operand): Expr {
  return sugared({ kind: "operand", operand }, operand.value.type, operand.value.span);
}

/** A construct whose operands are evaluated once, in this order, for `body` to refer to. */
export function sharing(operands: readonly Operand[], body: Expr, span: Span): Expr {
  return operands.length === 0 ? body : sugared({ kind: "share", operands, body }, body.type, span);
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

/** The default that a trait's method gives a parameter. It is checked there, and only called from anywhere else. */
export function inheritedDefault(
  { declaredBy: method, position }: NonNullable<Parameter["default"]>,
  typeArgs: readonly Type[],
  earlier: readonly (Expr | undefined)[],
  type: Type,
  span: Span,
): Expr {
  return sugared({ kind: "default", method, position, typeArgs, earlier }, type, span);
}
