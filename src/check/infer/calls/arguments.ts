/** Pairs a call's arguments with parameters, and checks them. */

import { count, didYouMean, type Note, quoted, type Span } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import type { CallTarget, Recorder } from "../../model/recorder.ts";
import type { Passing } from "../../model/sugar.ts";
import type { Argument, Expr } from "../../model/typed.ts";
import type { Convention } from "../../model/types.ts";
import { argumentsOf, ERROR, elementOf, resolved, type Type } from "../../model/types.ts";
import { isPath } from "../assignments.ts";
import { coerce } from "../coercion.ts";
import type { Context } from "../context.ts";
import { findBinding } from "../context.ts";
import { check } from "../expressions.ts";
import { slotBySynonym, warnOfIgnoredLabels } from "./labels.ts";

/** An argument as written. A receiver is `checked` already, and one that chose an overload is `inferred`. */
export type Given = Ast.Argument & { readonly checked?: Expr; readonly inferred?: Expr };

export interface Slot {
  readonly labels: readonly string[];
  readonly default?: unknown;
  readonly variadic?: boolean;
  readonly convention?: Convention;
  readonly isSelf?: boolean;
}

/** An argument that the checker supplies, which is therefore no place. */
export function suppliedArgument(checked: Expr): Given & { readonly checked: Expr } {
  return { value: { kind: "tuple", items: [], span: checked.span }, spread: false, checked };
}

export interface Callable {
  /** Such as "function `add`". */
  readonly title: string;
  readonly slots: readonly Slot[];
  /** A label that names no parameter counts as positional. True of built-ins and of function values. */
  readonly loose: boolean;
  readonly note?: Note;
  /** For the recorder. */
  readonly target?: CallTarget;
}

/** The position of the parameter that each argument fills, or what is wrong. */
export type Pairing =
  { readonly positions: readonly number[] } | { readonly span: Span; readonly message: string; readonly help?: string };

/** As most calls are written: one plain argument for each parameter, in the parameters' order. */
function isInOrder(slots: readonly Slot[], args: readonly Given[]): boolean {
  const fills = ({ label, spread, value, checked }: Given, at: number): boolean =>
    !spread &&
    (value.kind !== "piped" || checked !== undefined) &&
    (label ? slots.findIndex((slot) => slot.labels.includes(label.text)) === at : !slots[at].variadic);
  return slots.length === args.length && args.every(fills);
}

export function pairArguments({ title, slots, loose }: Callable, args: readonly Given[], span: Span): Pairing {
  if (isInOrder(slots, args)) return { positions: args.map((_, at) => at) };
  const positions = args.map(({ label }) => (label ? slots.findIndex((slot) => slot.labels.includes(label.text)) : -1));
  const labels = slots.flatMap((slot) => slot.labels.slice(0, 1)).filter((label) => label !== "self");
  const taken = new Set<number>();
  for (const [at, { label }] of loose ? args.entries() : []) {
    const meant = label && positions[at] < 0 ? slotBySynonym(slots, label.text) : -1;
    if (meant >= 0 && !positions.includes(meant)) positions[at] = meant;
  }
  // A parameter that is only ever a pattern has no name, so a call may label it as it likes.
  for (const [at, { label }] of loose ? [] : args.entries())
    if (label && positions[at] < 0)
      positions[at] = slots.findIndex((slot, index) => slot.labels.length === 0 && !positions.includes(index));
  for (const [at, { label }] of args.entries()) {
    if (!label || (loose && positions[at] < 0)) continue;
    if (positions[at] < 0) {
      const help =
        didYouMean(label.text, labels) ??
        (labels.length > 0 ? `its parameters are ${quoted(labels)}` : "it has no named parameters");
      return { span: label.span, message: `${title} has no parameter \`${label.text}\``, help };
    }
    if (taken.has(positions[at]))
      return { span: label.span, message: `the argument \`${label.text}\` is given twice`, help: "remove one" };
    taken.add(positions[at]);
  }
  const receivers = args.filter((arg) => arg.checked).length;
  const wrongCount = `${title} expects ${count(slots.length - receivers, "argument")}, but has ${args.length - receivers}`;
  let next = 0;
  for (const [at, arg] of args.entries()) {
    if (positions[at] >= 0 || (arg.value.kind === "piped" && !arg.checked)) continue;
    while (taken.has(next) && !slots[next].variadic) next++;
    if (next >= slots.length) return { span: arg.value.span, message: wrongCount, help: "remove this argument" };
    if (arg.spread && !slots[next].variadic)
      return { span: arg.value.span, message: "only a variadic parameter takes a spread `...`" };
    positions[at] = next;
    taken.add(next);
  }
  const missing = [...slots.keys()].filter((at) => !taken.has(at) && !slots[at].default && !slots[at].variadic);
  const piped = positions.indexOf(-1);
  if (piped >= 0 && missing.length !== 1) {
    return {
      span,
      message: `a pipe fills one parameter, but this step leaves ${missing.length} of ${title} open`,
      help: "name every argument but the one that the pipe supplies",
    };
  }
  if (piped >= 0) positions[piped] = missing.splice(0)[0];
  if (missing.length === 0) return { positions };
  const names = missing.flatMap((at) => slots[at].labels.slice(0, 1));
  return {
    span,
    message:
      names.length > 0 && slots.some((slot) => slot.default || slot.variadic)
        ? `${title} is missing the argument${names.length > 1 ? "s" : ""} ${quoted(names)}`
        : wrongCount,
    help: names.length > 0 ? `add ${quoted(names.map((name) => `${name}:`))}` : undefined,
  };
}

/** Undefined once a fault has been reported. */
export function bindArguments(
  cx: Context,
  callable: Callable,
  args: readonly Given[],
  span: Span,
): readonly number[] | undefined {
  if (cx.checker.recorder) recordCall(cx.checker.recorder, callable, args, span);
  const pairing = pairArguments(callable, args, span);
  if ("positions" in pairing) {
    if (callable.loose && !cx.module.standardName) warnOfIgnoredLabels(cx, callable.slots, args, pairing.positions);
    return pairing.positions;
  }
  cx.checker.report("arguments", pairing.span, pairing.message, { help: pairing.help, note: callable.note });
  checkStrayArguments(cx, args);
  return undefined;
}

function recordCall(recorder: Recorder, { target, slots }: Callable, args: readonly Given[], span: Span): void {
  const written = args.filter(({ checked }) => !checked);
  // A capability's method is called without its `self`.
  const dropped = target?.kind === "function" ? target.def.header().params.length - slots.length : 0;
  if (target) recorder.call(span, target, written, dropped + args.length - written.length);
}

/** The arguments of a faulty call may have faults of their own. */
export function checkStrayArguments(cx: Context, args: readonly Given[]): void {
  for (const arg of args) if (!arg.checked && !arg.inferred) check(cx, arg.value, ERROR);
}

export function checkArguments(
  cx: Context,
  slots: readonly Slot[],
  types: readonly Type[],
  args: readonly Given[],
  positions: readonly number[],
  span: Span,
): Argument[] {
  const isPacked = (at: number): boolean => slots[positions[at]].variadic === true && !args[at].label;
  const values: Expr[] = [];
  // Lambdas go last, so that the other arguments tell them their parameters' types.
  const isLambda = ({ value, inferred, checked }: Given): boolean => value.kind === "lambda" && !checked && !inferred;
  const checkAt = (at: number): void => {
    const { value, inferred, checked = inferred, spread } = args[at];
    const type = isPacked(at) && !spread ? (elementOf(types[positions[at]]) ?? ERROR) : types[positions[at]];
    if (slots[positions[at]].convention === "mut") settleVariable(cx, value);
    values[at] = checked ? coerce(cx, checked, type) : check(cx, value, type);
  };
  for (let at = 0; at < args.length; at++) if (!isLambda(args[at])) checkAt(at);
  for (let at = 0; at < args.length; at++) if (isLambda(args[at])) checkAt(at);
  const passingOf = (at: number): Passing | undefined => {
    const { convention, isSelf = false } = slots[positions[at]];
    const { value, checked, spread } = args[at];
    const packed = isPacked(at) ? (spread ? "spread" : "item") : undefined;
    if (convention !== "mut" && !isSelf && !packed) return undefined;
    return {
      convention,
      isSelf,
      isReceiver: checked !== undefined,
      isPath: isPath(cx, value),
      type: types[positions[at]],
      packed,
    };
  };
  const all = values.map((value, at): Argument => {
    const position = positions[at];
    return {
      position,
      value,
      consumed: slots[position].convention === "sink" && !isPacked(at),
      passing: passingOf(at),
    };
  });
  const position = slots.findIndex((slot) => slot.variadic);
  if (position < 0 || positions.includes(position)) return all;
  const type = types[position];
  const passing = { convention: slots[position].convention, isSelf: false, isReceiver: true, isPath: false, type };
  return [...all, { position, value: { kind: "list", items: [], type, span }, consumed: false, passing }];
}

/** `let f = x -> x; replace(f)` assigns to `f`, which can then have only one type. */
function settleVariable(cx: Context, node: Ast.Expression): void {
  const written = node.kind === "piped" ? cx.piped?.name : node.kind === "name" ? node.name : undefined;
  const binding = written === undefined ? undefined : findBinding(cx, written);
  if (binding?.kind === "generic") binding.settle?.(node.span);
}

/** Lets the type that is wanted of a call guide its arguments, unless the result may yet be coerced to it. */
export function anticipate(cx: Context, result: Type, expected: Type | undefined): void {
  const target = expected && resolved(expected);
  if (!target || target.kind === "object" || target.kind === "variable" || resolved(result).kind === "never") return;
  const isBare = resolved(result).kind === "variable";
  const iter = cx.checker.preludeTypeDef("Iter");
  if (argumentsOf(target, iter) || (isBare && target.kind === "tuple" && target.items.length === 0)) return;
  cx.inference.unify(result, target);
}
