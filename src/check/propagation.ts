/** `?`, `try` and `let?`: leaving early with a failure. */
import type { Span } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";
import { inferBlock } from "./blocks.ts";
import { coerce, whenKnown } from "./coercion.ts";
import { type Context, fail } from "./context.ts";
import { infer } from "./expressions.ts";
import { diverges, variantOf } from "./nodes.ts";
import { successOf } from "./operators.ts";
import { quote } from "./show.ts";
import type { Expr, Target } from "./typed.ts";
import { freshVariable, isType, NEVER, resolved, type Type } from "./types.ts";

function exitName({ exit }: Context): string {
  return exit.kind === "try" ? "this `try` block gives" : "this function returns";
}

export function inferPropagate(outer: Context, value: Expr, span: Span): Expr {
  return whenKnown(outer, value.type, span, (cx, type) => {
    if (type.kind === "never" || type.kind === "error") return value;
    const wrapper = successOf(cx, type);
    if (!wrapper)
      return fail(
        cx,
        "propagation",
        span,
        `type mismatch: \`?\` needs an \`Option\` or a \`Result\`, found ${quote(type)}`,
        { help: "this value cannot fail; remove the `?`" },
      );
    const { success, args } = wrapper;
    const { checker, exit } = cx;
    const failure =
      success === "Ok"
        ? checker.preludeType("Result", freshVariable(), args[1])
        : checker.preludeType("Option", freshVariable());
    const cannotFail =
      success === "Ok" && resolved(args[1]).kind === "never" && successOf(cx, exit.type)?.success === "Ok";
    if (!cannotFail && !cx.inference.unify(exit.type, failure)) {
      const other = successOf(cx, exit.type)?.success;
      const advice = {
        OkOk: "convert the error with `.map_err(...)`",
        SomeOk: "give the error with `.ok_or(...)`",
        OkSome: "drop the error with `.ok()`",
      };
      const help = Object.entries(advice).find(([pair]) => pair === `${success}${other}`)?.[1];
      fail(
        cx,
        "propagation",
        span,
        `type mismatch: \`?\` would leave with ${quote(failure)}, but ${exitName(cx)} ${quote(exit.type)}`,
        { help },
      );
    }
    exit.left = true;
    const traced = success === "Ok" && !cx.module.standardName && isType(args[1], checker.preludeType("Error"));
    return { kind: "propagate", value, success, target: exit, traced, type: args[0], span };
  });
}

/** What `let?` does when its pattern does not fit. */
export function leaveWithNone(cx: Context, span: Span): Expr {
  const type = cx.checker.preludeType("Option", freshVariable());
  if (!cx.inference.unify(cx.exit.type, type)) {
    return fail(
      cx,
      "propagation",
      span,
      `type mismatch: \`let?\` would leave with \`None\`, but ${exitName(cx)} ${quote(cx.exit.type)}`,
      { help: "use `match`" },
    );
  }
  cx.exit.left = true;
  return {
    kind: "jump",
    keyword: "break",
    target: cx.exit,
    value: variantOf(type, "None", [], span),
    type: NEVER,
    span,
  };
}

export function inferTry(outer: Context, node: Ast.Expression, span: Span, expected?: Type): Expr {
  const type = expected && successOf(outer, expected) ? expected : freshVariable();
  const exit: Target = { kind: "try", type, left: false };
  const cx = { ...outer, exit };
  const tail = node.kind === "block" ? inferBlock(cx, node, undefined, true) : infer(cx, node);
  const isWrapped = diverges(tail) || tail.kind === "error" || successOf(cx, cx.inference.settle(tail.type));
  if (isWrapped) return { kind: "labelled", target: exit, body: coerce(cx, tail, type), type, span };
  const payload = successOf(cx, type)?.args[0] ?? tail.type;
  const isOption = successOf(cx, type)?.success === "Some";
  const wrapper = isOption
    ? cx.checker.preludeType("Option", payload)
    : cx.checker.preludeType("Result", payload, freshVariable());
  const body = coerce(cx, variantOf(wrapper, isOption ? "Some" : "Ok", [coerce(cx, tail, payload)], tail.span), type);
  return { kind: "labelled", target: exit, body, type, span };
}
