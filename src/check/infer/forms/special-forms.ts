/** The calls that are syntax: `run(...)`, `catch(...)` and the like, unless the program declares those names. */

import { type Span, textOf } from "../../../diagnostics/index.ts";
import { type Ast, blockOfArguments } from "../../../syntax/index.ts";
import { lazy } from "../../model/definitions.ts";
import type { Operand } from "../../model/sugar.ts";
import type { Expr } from "../../model/typed.ts";
import { freshVariable, functionOf, STR, type Type } from "../../model/types.ts";
import { bindArguments, suppliedArgument } from "../calls/arguments.ts";
import { callValue } from "../calls/calls.ts";
import { type Context, fail, faulty, hidesCalls, isUncallableConstant } from "../context.ts";
import { run } from "../control/contracts.ts";
import { inferTry } from "../control/propagation.ts";
import { check, infer } from "../expressions.ts";
import { diverges, refer, sharing } from "../nodes.ts";
import { cache, recurse } from "./memos.ts";
import { CONCURRENCY_FORMS } from "./tasks.ts";

type Call = Ast.ExpressionOf<"call">;
export type Form = (cx: Context, call: Call, expected?: Type) => Expr;

/**
 * The arguments of a form, in the order of `labels`. There "op|operation" is one parameter with two labels,
 * and "limit?" may be left out. Undefined once a fault has been reported.
 */
export function formArguments(
  cx: Context,
  name: string,
  labels: readonly string[],
  { args, span }: { args: readonly Ast.Argument[]; span: Span },
): (Ast.Expression | undefined)[] | undefined {
  const slots = labels.map((label) => ({ labels: label.replace("?", "").split("|"), default: label.endsWith("?") }));
  const positions = bindArguments(cx, { title: `\`${name}\``, slots, loose: false }, args, span);
  return positions && labels.map((_, at) => args[positions.indexOf(at)]?.value);
}

/** The operands that are there, in the order in which their arguments are written. */
export function asWritten(
  { args }: Pick<Call, "args">,
  parts: readonly (readonly [Ast.Expression | undefined, Operand | undefined])[],
): Operand[] {
  return args.flatMap(({ value }) => parts.find(([node]) => node === value)?.[1] ?? []);
}

const catchPanic: Form = (cx, call) => {
  const [node] = formArguments(cx, "catch", ["expr"], call) ?? [];
  if (!node) return faulty(cx, call.span);
  const body = infer(cx, node);
  return {
    kind: "catch",
    body,
    type: cx.checker.preludeType("Result", diverges(body) ? freshVariable() : body.type, STR),
    span: call.span,
  };
};

const withResource: Form = (cx, call, expected) => {
  const { span } = call;
  const [acquire, action, release] = formArguments(cx, "with", ["acquire", "action|use", "release?"], call) ?? [];
  if (!acquire || !action) return faulty(cx, span);
  const resource: Operand = { name: "resource", value: infer(cx, acquire) };
  const callback = (name: string, node: Ast.Expression, result: Type, use: Operand["use"]): [Operand, Expr] => {
    const operand = { name, value: check(cx, node, functionOf([resource.value.type], result)), use };
    return [operand, callValue(cx, refer(operand), { args: [suppliedArgument(refer(resource))], span: node.span })];
  };
  const [acting, body] = callback("action", action, expected ?? freshVariable(), "first");
  const [releasing, cleanup] = release ? callback("release", release, freshVariable(), "once") : [];
  const operands = asWritten(call, [
    [acquire, resource],
    [action, acting],
    [release, releasing],
  ]);
  return sharing(operands, cleanup ? { kind: "finally", body, cleanup, type: body.type, span } : body, span);
};

const compileError: Form = (cx, call) => {
  const [message] = formArguments(cx, "compile_error", ["msg|message"], call) ?? [];
  if (!message) return faulty(cx, call.span);
  return fail(cx, "compileError", call.span, message.kind === "string" ? message.value : textOf(message.span));
};

function refusals(names: string, help: string): Record<string, Form> {
  const refuse =
    (name: string): Form =>
    (cx, { span }) =>
      fail(cx, "unsupported", span, `\`${name}\` is not supported`, { help });
  return Object.fromEntries(names.split(" ").map((name) => [name, refuse(name)]));
}

// Some forms live in modules that import this one, so they exist only once loading has ended.
const forms = lazy(
  (): Readonly<Record<string, Form>> => ({
    ...CONCURRENCY_FORMS,
    run,
    try: (cx, { span, args }, expected) => inferTry(cx, blockOfArguments(span, args), span, expected),
    unsafe: (cx, { span, args }, expected) =>
      infer(cx, { kind: "unsafe", span, body: blockOfArguments(span, args) }, expected),
    catch: catchPanic,
    recurse,
    with: withResource,
    cache,
    compile_error: compileError,
    ...refusals("embed has_embed", "read the file with `std.fs`, or import it in JavaScript and pass it in"),
    ...refusals(
      "fields_of variants_of name_of is_struct is_enum is_primitive is_collection is_option is_result is_tuple",
      "derive `Debug` or `Serialize`, or write the impl by hand",
    ),
  }),
);

export function specialForm(cx: Context, name: string): Form | undefined {
  if (name === "self" && cx.recur) return cx.recur;
  if (!Object.hasOwn(forms(), name) || hidesCalls(cx, name)) return undefined;
  return !cx.module.values.has(name) || isUncallableConstant(cx, name) ? forms()[name] : undefined;
}
