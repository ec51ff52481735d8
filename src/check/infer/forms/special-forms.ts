/** The calls that are syntax: `run(...)`, `catch(...)` and the like, unless the program declares those names. */
import { type Span, textOf } from "../../../diagnostics/index.ts";
import { type Ast, blockOfArguments } from "../../../syntax/index.ts";
import { lazy } from "../../model/definitions.ts";
import type { Expr } from "../../model/typed.ts";
import { freshVariable, functionOf, STR, type Type } from "../../model/types.ts";
import { bindArguments } from "../calls/arguments.ts";
import { callValue } from "../calls/calls.ts";
import { type Context, fail, faulty, hidesCalls, isUncallableConstant } from "../context.ts";
import { run } from "../control/contracts.ts";
import { inferTry } from "../control/propagation.ts";
import { check, infer } from "../expressions.ts";
import { diverges, hold, sequence } from "../nodes.ts";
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
  const statements: Expr[] = [];
  const resource = hold(cx, "resource", infer(cx, acquire), statements);
  const apply = (node: Ast.Expression, result: Type): Expr => {
    const target = check(cx, node, functionOf([resource.type], result));
    return callValue(cx, target, { args: [{ value: acquire, spread: false, checked: resource }], span: node.span });
  };
  const body = apply(action, expected ?? freshVariable());
  return sequence(
    statements,
    release ? { kind: "finally", body, cleanup: apply(release, freshVariable()), type: body.type, span } : body,
    span,
  );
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

/** `for(over: xs, match: pattern -> value, default: d)` gives the value for the first item that fits. */
export function inferSearch(cx: Context, node: Ast.ExpressionOf<"search">, expected?: Type): Expr {
  const { span } = node;
  const [source, transform, fallback] = formArguments(cx, "for", ["over", "map?", "default"], node) ?? [];
  if (!source || !fallback) return faulty(cx, span);
  const [item, label] = ["$item", "$found"].map((text) => ({ text, span }));
  const read: Ast.Expression = { kind: "name", span, name: item.text };
  const subject: Ast.Expression = transform
    ? { kind: "call", span, callee: transform, args: [{ value: read, spread: false }] }
    : read;
  const arms = node.arms.map(
    (arm): Ast.Arm => ({
      ...arm,
      guard: arm.guard ?? { kind: "bool", span, value: true },
      body: { kind: "jump", span, keyword: "break", label, value: arm.body },
    }),
  );
  const skip: Ast.Arm = {
    pattern: { kind: "name", span, name: { text: "_", span }, sigil: false },
    body: { kind: "tuple", span, items: [] },
  };
  const clauses = [{ pattern: { kind: "name", span, name: item, sigil: true } as const, source }];
  const loop: Ast.Expression = {
    kind: "for",
    span,
    clauses,
    yields: false,
    body: { kind: "match", span, subject, arms: [...arms, skip] },
  };
  return infer(
    { ...cx, targets: cx.targets.filter(({ name }) => name !== label.text) },
    { kind: "labelled", span, label, body: { kind: "block", span, statements: [loop], result: fallback } },
    expected,
  );
}
