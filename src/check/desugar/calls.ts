/**
 * Arguments that are more than values. Those of a variadic parameter become a list. A call with `mut` parameters gives
 * their new values, which are then assigned to the places passed.
 */

import type { Span } from "../../diagnostics/index.ts";
import { refuseAsPlace } from "../infer/assignments.ts";
import { callPrelude } from "../infer/calls/callees.ts";
import { fail, faulty } from "../infer/context.ts";
import { literal } from "../infer/nodes.ts";
import { dropsResult, writesSelf } from "../items/signatures.ts";
import type { Argument, Expr, ExprOf } from "../model/typed.ts";
import { BOOL, resolved, STR, tupleOf, VOID } from "../model/types.ts";
import { certainChangesIn, rootOf, variableUnder } from "./changes.ts";
import { desugar } from "./expressions.ts";
import { withImpliedWitnesses } from "./implied.ts";
import type { Place } from "./places.ts";
import { overlapOf, pathOf, placeOf, refuseCoercion, write } from "./places.ts";
import type { Scope } from "./scope.ts";
import type { Pending } from "./sequence.ts";
import { Sequence } from "./sequence.ts";

type Call = ExprOf<"call" | "callValue" | "capabilityCall">;

const PASSED_TWICE = "the same place is passed twice as `mut`";

function isChanged(call: Call, { passing }: Argument): boolean {
  if (!passing) return false;
  return passing.isSelf && call.kind === "call" ? writesSelf(call.callee.def) : passing.convention === "mut";
}

/** In `self.resolve(self.infer())` the receiver is read once `infer` has changed it. */
function isReadLate({ args: [first, ...rest] }: Call): boolean {
  if (rest.length === 0 || !first.passing?.isReceiver || !first.passing.isPath) return false;
  const root = rootOf(first.value);
  if (root.kind !== "local" || (root.local.mode !== "mutable" && root.local.mode !== "parameter")) return false;
  const changes = certainChangesIn(rest.map(({ value }) => value));
  return changes.some(({ place, by }) => by === "call" && variableUnder(place) === root.local);
}

export function desugarCall(cx: Scope, written: Call): Expr {
  const call = written.kind === "call" ? withImpliedWitnesses(cx, written) : written;
  const isLate = isReadLate(call);
  if (!isLate && !call.args.some((arg) => arg.passing?.packed || isChanged(call, arg))) {
    const target = call.kind === "callValue" ? desugar(cx, call.target) : undefined;
    return rebuilt(
      call,
      target,
      call.args.map((arg) => passed(arg, desugar(cx, arg.value))),
    );
  }

  const sequence = new Sequence(cx, call);
  const target = call.kind === "callValue" ? sequence.inOrder("callee", desugar(cx, call.target)) : undefined;
  const values: (readonly [Argument, Pending])[] = [];
  // Places are read last, so that the other arguments can still see and change them.
  const last: (readonly [Argument, () => Expr])[] = [];
  const places = new Map<number, Place>();
  for (const arg of call.args) {
    if (isChanged(call, arg) && !isTemporary(arg)) {
      const place = changedPlace(cx, arg, [...places.values()], sequence);
      if (place) places.set(arg.position, place);
      last.push([arg, place?.read ?? (() => faulty(cx, arg.value.span))]);
    } else if (isLate && arg === call.args[0]) {
      last.push([arg, pathOf(cx, arg.value, sequence)?.read ?? (() => desugar(cx, arg.value))]);
    } else values.push([arg, sequence.inOrder("argument", desugar(cx, arg.value))]);
  }
  const args = [...packed(values, sequence, call.span), ...last.map(([arg, read]) => passed(arg, read()))];
  sequence.release();
  return writtenBack(cx, call, rebuilt(call, target?.value, args), places, sequence);
}

function passed({ position, consumed }: Argument, value: Expr): Argument {
  return { position, value, consumed };
}

function rebuilt(call: Call, target: Expr | undefined, args: readonly Argument[]): Call {
  return call.kind === "callValue" && target ? { ...call, target, args } : { ...call, args };
}

/** A method may change a call's result, say. The change is then dropped with it. */
function isTemporary({ passing, value }: Argument): boolean {
  return passing?.isReceiver === true && !passing.isPath && rootOf(value).kind !== "constant";
}

function changedPlace(
  cx: Scope,
  { value, passing }: Argument,
  earlier: readonly Place[],
  sequence: Sequence,
): Place | undefined {
  const { span } = value;
  if (!passing?.isPath && rootOf(value).kind !== "constant") {
    if (resolved(desugar(cx, value).type).kind !== "error") refuseAsPlace(cx, span, "change");
    return undefined;
  }
  const place = placeOf(cx, value, sequence, "change");
  if (!place || !passing) return undefined;
  if (![place.type, value.type].every((type) => cx.inference.unify(type, passing.type))) {
    refuseCoercion(cx, span);
    return undefined;
  }
  for (const other of earlier) {
    const tests = overlapOf(cx, other, place);
    if (tests?.length) sequence.run(panicIfAll(cx, tests, span));
    else if (tests)
      fail(cx, "arguments", span, PASSED_TWICE, {
        help: "copy one into a variable of its own",
        note: { span: other.span, message: "first passed here" },
      });
  }
  return place;
}

function panicIfAll(cx: Scope, tests: readonly Expr[], span: Span): Expr {
  const condition = tests.reduce((left, right) => ({ kind: "logical", operator: "&&", left, right, type: BOOL, span }));
  const consequent = callPrelude(cx, "panic", [literal(PASSED_TWICE, STR, span)], { span });
  return { kind: "if", condition, consequent, type: VOID, span };
}

/** The list stands where its first item does. In `f(a(), k: b(), c())` that would be too early for `c`. */
function packed(values: readonly (readonly [Argument, Pending])[], sequence: Sequence, span: Span): Argument[] {
  const items = values.filter(([arg]) => arg.passing?.packed);
  const start = values.indexOf(items[0]);
  if (items.some((item, at) => item !== values[start + at])) sequence.flush();
  return values.flatMap(([arg, { value }], at) => {
    if (!arg.passing?.packed) return [passed(arg, value)];
    if (at > start) return [];
    const parts = items.map(([{ passing }, item]) => ({ value: item.value, spread: passing?.packed === "spread" }));
    return [passed(arg, { kind: "list", items: parts, type: arg.passing.type, span })];
  });
}

function writtenBack(
  cx: Scope,
  written: Call,
  call: Call,
  places: ReadonlyMap<number, Place>,
  sequence: Sequence,
): Expr {
  const { span, type } = call;
  const types = new Map(
    written.args.flatMap((arg) => (arg.passing && isChanged(written, arg) ? [[arg.position, arg.passing.type]] : [])),
  );
  const changed = [...types].sort(([a], [b]) => a - b);
  if (changed.length === 0) return sequence.end(call, span);
  if (changed.length === 1 && call.kind !== "callValue" && dropsResult(call.callee.def)) {
    const [[position, updated]] = changed;
    const place = places.get(position);
    const update = { ...call, type: updated };
    sequence.run(place ? write(cx, place, update) : update);
    return sequence.end(undefined, span);
  }
  const all = tupleOf([type, ...changed.map(([, updated]) => updated)]);
  const outcome = sequence.hold("outcome", { ...call, type: all });
  for (const [at, [position]] of changed.entries()) {
    const place = places.get(position);
    if (place)
      sequence.run(write(cx, place, { kind: "element", object: outcome, index: at + 1, type: place.type, span }));
  }
  return sequence.end({ kind: "element", object: outcome, index: 0, type, span }, span);
}
