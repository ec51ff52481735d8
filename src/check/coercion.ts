/** The few places where a value of one type is accepted as another. */
import type { Span } from "../diagnostics/index.ts";
import { callPrelude } from "./callees.ts";
import { type Context, faulty, frozen } from "./context.ts";
import { callMethod } from "./methods.ts";
import { sequence } from "./nodes.ts";
import { quote, showType } from "./show.ts";
import { hasAttribute } from "./signatures.ts";
import { isSubtype } from "./subtypes.ts";
import { shapeOfType } from "./type-definitions.ts";
import type { Expr } from "./typed.ts";
import {
  argumentsOf,
  BYTE,
  CHAR,
  ERASED,
  FLOAT,
  freshVariable,
  INT,
  isType,
  isVoid,
  LIST,
  MAP,
  type ObjectType,
  resolved,
  STR,
  substituteRef,
  type Type,
  VOID,
} from "./types.ts";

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
  if (expr.kind === "block") return expr.result !== undefined && isDiscardable(expr.result);
  return expr.kind === "provide"
    ? isDiscardable(expr.body)
    : expr.kind === "call" && hasAttribute(expr.callee.def, "discardable");
}

/** Any value whose type implements `Iterator`, as the prelude's `Iter`. */
export function asIter(cx: Context, expr: Expr): Expr | undefined {
  const has = (name: string): boolean =>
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
    return callMethod(
      cx,
      { value: { kind: "piped", span }, spread: false, checked: expr },
      { text: "iter", span },
      { args: [], span },
    );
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

export function mismatch(cx: Context, span: Span, expected: Type, found: Type): Expr {
  const [advice, help] = suggestion(cx, expected, found);
  const same = showType(expected) === showType(found) ? " (two types of one name)" : "";
  cx.checker.report(
    "mismatch",
    span,
    `type mismatch: expected ${quote(expected)}, found ${quote(found)}${same}${advice}`,
    { help },
  );
  return faulty(cx, span);
}

function suggestion(cx: Context, expected: Type, found: Type): [advice: string, help?: string] {
  const fits = (a: Type | undefined, b: Type): boolean =>
    a !== undefined && cx.inference.probe(() => cx.inference.unify(a, b));
  const inside = (type: Type, name: string): Type | undefined =>
    argumentsOf(type, cx.checker.preludeTypeDef(name))?.[0];
  if ([expected, found].some((type) => resolved(type).kind === "variable"))
    return [", which would make an infinite type", "a value cannot hold, or be called with, a value of its own type"];
  const scalars = [INT, FLOAT, STR, BYTE];
  if (isType(expected, ...scalars) && isType(found, ...scalars))
    return [`; convert it with \`${showType(expected)}(x)\``];
  if (fits(argumentsOf(expected, LIST)?.[0], found)) return ["; wrap it in a list with `[x]`"];
  if (fits(inside(expected, "Option"), found)) return ["", "wrap the value in `Some(...)`"];
  if (fits(inside(expected, "Result"), found)) return ["", "wrap the value in `Ok(...)`"];
  if (fits(inside(found, "Option") ?? inside(found, "Result"), expected))
    return ["", "take the value out with `?`, `??` or `match`"];
  if (fits(inside(found, "Iter"), inside(expected, "Iter") ?? VOID) && inside(expected, "Iter"))
    return ["", `this one runs only forwards; if it goes into a variable, declare that as ${quote(found)}`];
  if (inside(found, "Iter") && argumentsOf(expected, LIST)) return ["", "gather the items with `.collect()`"];
  if (argumentsOf(found, MAP) && shapeOfType(expected)?.kind === "struct")
    return ["", `braces alone make a map; write \`${showType(expected)} { ... }\``];
  if (isType(expected, STR, CHAR) && isType(found, STR, CHAR))
    return ["", "`'a'` is a `char` and `\"a\"` a `str`; indexing a string gives a `str`, and `.chars()` gives `char`s"];
  const shape = shapeOfType(expected);
  if (shape?.kind === "newtype" && fits(shape.inner, found)) return ["", `wrap it: \`${showType(expected)}(x)\``];
  const head = resolved(found);
  if (head.kind === "function" && fits(head.result, expected)) return ["", "this is a function; call it with `(...)`"];
  if (isVoid(found)) return ["", "a block's value is its last expression, which has no `;` after it"];
  return isVoid(expected) ? ["", "nothing uses this value; end it with `;`, or change the result type"] : [""];
}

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
