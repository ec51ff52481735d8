import type { Span } from "../../diagnostics/index.ts";
import type { Context } from "../infer/context.ts";
import { read } from "../infer/context.ts";
import type { Operand } from "../model/sugar.ts";
import type { Expr, Local } from "../model/typed.ts";
import { childrenOf } from "../model/typed.ts";
import type { Place } from "./places.ts";

/** What an operand has become: a value, or a place that is read anew each time. */
export type Bound = Readonly<{ value: Expr } | { place: Place }>;

/** Where an expression stands. The body's solver is still there, for the calls that desugaring adds. */
export interface Scope extends Context {
  readonly operands: Map<Operand, Bound>;
  /** A plain `self` whose method turned out to change it. */
  readonly changedSelf?: Local;
  /** Inside a memoised function: its store. */
  readonly store?: Local;
}

export function isWritable(cx: Scope, local: Local): boolean {
  return local.mode === "mutable" || local === cx.changedSelf;
}

export function readOperand(cx: Scope, operand: Operand, span: Span): Expr {
  const bound = cx.operands.get(operand);
  if (!bound) throw new Error(`the operand \`${operand.name}\` is read outside its construct`);
  const value = "place" in bound ? bound.place.read() : bound.value;
  // It may be read inside a lambda, as in `xs[last_of(() -> # - 1)]`.
  const capture = (part: Expr): void => {
    if (part.kind === "local") read(cx, part.local, span);
    else childrenOf(part).forEach(capture);
  };
  if ("place" in bound || value.kind === "local") capture(value);
  return value;
}
