/** `?`, `try` and `let?`: leaving early with a failure. */
import { baseName, positionOf, type Span } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { quote } from "../../model/show.ts";
import type { Expr, Target } from "../../model/typed.ts";
import { freshVariable, INT, isType, NEVER, PRIMITIVES, resolved, STR, type Type } from "../../model/types.ts";
import { inferBlock } from "../blocks.ts";
import { callPrelude } from "../calls/callees.ts";
import { coerce, tryCoerce } from "../coercion.ts";
import { type Context, fail } from "../context.ts";
import { whenKnown } from "../deferral.ts";
import { infer } from "../expressions.ts";
import { diverges, literal, variantOf } from "../nodes.ts";
import { successOf } from "../operators.ts";

function exitName({ exit }: Context): string {
  return exit.kind === "try" ? "this `try` block gives" : "this function returns";
}

function errorOf(cx: Context, type: Type): Type | undefined {
  const error = successOf(cx, type)?.args[1];
  return error && resolved(error);
}

/** An error of another type than the function's is converted by its `Into`. */
function withConvertedError(cx: Context, value: Expr, span: Span): Expr {
  const [from, to] = [errorOf(cx, value.type), errorOf(cx, cx.exit.type)];
  if (from?.kind !== "named" && from?.kind !== "param") return value;
  if (!to || isType(to, ...PRIMITIVES) || cx.inference.probe(() => cx.inference.unify(from, to))) return value;
  return cx.inference.solver.mayHold({ trait: cx.checker.preludeTrait("Into"), args: [from, to] })
    ? callPrelude(cx, "convert_error", [value], { span }, [to])
    : value;
}

/** A program's own `Traceable` error records the place through its `with_trace`. */
function withOwnTrace(cx: Context, value: Expr, span: Span): Expr {
  const error = errorOf(cx, value.type);
  if (error?.kind !== "named" || error.def.symbol?.module.standardName) return value;
  if (!cx.inference.solver.mayHold({ trait: cx.checker.preludeTrait("Traceable"), args: [error] })) return value;
  const { line, column } = positionOf(span.file, span.end - 1);
  const place = [
    ...[`@${cx.body.def.name}`, baseName(span.file)].map((text) => literal(text, STR, span)),
    ...[line, column].map((number) => literal(BigInt(number), INT, span)),
  ];
  return callPrelude(cx, "trace_error", [value, ...place], { span });
}

export function inferPropagate(outer: Context, operand: Expr, span: Span): Expr {
  return whenKnown(outer, operand.type, span, (cx, type) => {
    if (type.kind === "never" || type.kind === "error") return operand;
    const value = cx.module.standardName ? operand : withOwnTrace(cx, withConvertedError(cx, operand, span), span);
    const wrapper = successOf(cx, value.type);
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
        OkOk: "convert the error with `.map_err(...)`, or implement `Into` from its type to the function's",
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
  const isWrapper = diverges(tail) || tail.kind === "error" || successOf(cx, cx.inference.settle(tail.type));
  // A last value that is a wrapper itself is the block's, unless only the payload has its type.
  const fitsPayload = (): boolean =>
    cx.inference.probe(() => cx.inference.unify(tail.type, successOf(cx, type)?.args[0] ?? NEVER));
  const whole = isWrapper
    ? (tryCoerce(cx, tail, type) ?? (fitsPayload() ? undefined : coerce(cx, tail, type)))
    : undefined;
  if (whole) return { kind: "labelled", target: exit, body: whole, type, span };
  const payload = successOf(cx, type)?.args[0] ?? tail.type;
  const isOption = successOf(cx, type)?.success === "Some";
  const wrapper = isOption
    ? cx.checker.preludeType("Option", payload)
    : cx.checker.preludeType("Result", payload, freshVariable());
  const body = coerce(cx, variantOf(wrapper, isOption ? "Some" : "Ok", [coerce(cx, tail, payload)], tail.span), type);
  return { kind: "labelled", target: exit, body, type, span };
}
