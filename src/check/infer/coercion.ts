/** The few places where a value of one type is accepted as another. */

import { hasAttribute } from "../items/signatures.ts";
import type { KnownTrait } from "../model/known.ts";
import type { Expr } from "../model/typed.ts";
import { argumentsOf, ERASED, isVoid, type ObjectType, resolved, substituteRef, type Type } from "../model/types.ts";
import { isSubtype } from "../solve/subtypes.ts";
import { suppliedArgument } from "./calls/arguments.ts";
import { callPrelude } from "./calls/callees.ts";
import { callMethod } from "./calls/methods.ts";
import type { Context } from "./context.ts";
import { mismatch } from "./mismatches.ts";
import { sequence } from "./nodes.ts";

export function coerce(cx: Context, expr: Expr, expected: Type): Expr {
  return tryCoerce(cx, expr, expected) ?? mismatch(cx, expr.span, expected, expr.type);
}

export function tryCoerce(cx: Context, expr: Expr, expected: Type): Expr | undefined {
  const { inference } = cx;
  const actual = resolved(expr.type);
  if (actual.kind === "never") return expr;
  const target = resolved(expected);
  if (inference.unify(actual, target)) return expr;
  const retyped: Expr = { kind: "retype", value: expr, type: target, span: expr.span };
  if (target.kind === "object") return box(cx, expr, target);
  if (isVoid(target) && isDiscardable(expr)) return sequence([expr], undefined, expr.span);
  if (actual.kind === "function" && resolved(actual.result).kind === "never" && target.kind === "function") {
    return inference.unify({ ...actual, result: target.result }, target) ? retyped : undefined;
  }
  if (isSubtype(cx.checker, inference, actual, target)) return retyped;
  const iter = cx.checker.preludeTypeDef("Iter");
  if (!argumentsOf(target, iter) || argumentsOf(actual, iter)) return undefined;
  const erased = asIter(cx, expr);
  return erased && tryCoerce(cx, erased, target);
}

/** `assert_ok(...)` gives the payload, and may still end a test. */
function isDiscardable(expr: Expr): boolean {
  if (expr.kind === "sugar") return expr.sugar.kind === "share" && isDiscardable(expr.sugar.body);
  if (expr.kind === "block") return expr.result !== undefined && isDiscardable(expr.result);
  return expr.kind === "provide"
    ? isDiscardable(expr.body)
    : expr.kind === "call" && hasAttribute(expr.callee.def, "discardable");
}

/** Any value whose type implements `Iterator`, as the prelude's `Iter`. */
export function asIter(cx: Context, expr: Expr): Expr | undefined {
  const has = (name: KnownTrait): boolean =>
    cx.inference.solver.mayHold({ trait: cx.checker.preludeTrait(name), args: [expr.type] });
  if (argumentsOf(expr.type, cx.checker.preludeTypeDef("Iter"))) return expr;
  // A list's own `next` copies the rest of it, and its `iter` does not.
  const head = resolved(expr.type);
  if (
    head.kind === "named" &&
    (!head.def.symbol || head.def.symbol.module.standardName) &&
    has("Iterable") &&
    has("Iterator")
  ) {
    const { span } = expr;
    return callMethod(cx, suppliedArgument(expr), { text: "iter", span }, { args: [], span });
  }
  return has("Iterator")
    ? callPrelude(cx, has("DoubleEndedIterator") ? "erase_both_ends" : "erase", [expr], { span: expr.span })
    : undefined;
}

function box(cx: Context, value: Expr, type: ObjectType): Expr {
  const { span } = value;
  const cause = { span, dispatchOnly: true, isStored: true };
  const witnesses = type.traits.map((ref) =>
    cx.inference.requireTrait(substituteRef(ref, new Map([[ERASED, value.type]])), cause),
  );
  return { kind: "box", value, witnesses, type, span };
}
