/** `place = value`, `place += value` and `(a, b) = value`. Keys come first, then the value, then the writes in order. */

import { faulty } from "../infer/context.ts";
import { diverges } from "../infer/nodes.ts";
import type { Sugar } from "../model/sugar.ts";
import type { Expr } from "../model/typed.ts";
import { resolved } from "../model/types.ts";
import { desugar } from "./expressions.ts";
import { placeOf, write } from "./places.ts";
import type { Scope } from "./scope.ts";
import { Sequence } from "./sequence.ts";

export function desugarAssignment(
  cx: Scope,
  whole: Expr,
  { targets, value, current }: Extract<Sugar, { kind: "assignment" }>,
): Expr {
  const { span } = whole;
  const sequence = new Sequence(cx, whole);
  const places = targets.flatMap(({ place }) => placeOf(cx, place, sequence, "assign to") ?? []);
  const isFaulty = places.length < targets.length;
  if (current) cx.operands.set(current, isFaulty ? { value: faulty(cx, span) } : { place: places[0] });
  const stored = desugar(cx, value);
  if (isFaulty) return faulty(cx, span);
  if (targets[0]?.part.length === 0) return sequence.end({ ...write(cx, places[0], stored), span }, span);
  if (diverges(stored)) return sequence.end(stored, span);

  const held = holdParts(stored, sequence);
  for (const [at, { part }] of targets.entries()) sequence.run(write(cx, places[at], part.reduce(partOf, held)));
  return sequence.end(undefined, span);
}

/** `(a, b) = (b, a)` builds no tuple. */
function holdParts(value: Expr, sequence: Sequence): Expr {
  if (value.kind !== "tuple") return sequence.hold("value", value);
  return { ...value, items: value.items.map((item) => holdParts(item, sequence)) };
}

function partOf(object: Expr, index: number): Expr {
  if (object.kind === "tuple") return object.items[index] ?? object;
  const type = resolved(object.type);
  return type.kind === "tuple"
    ? { kind: "element", object, index, type: type.items[index], span: object.span }
    : object;
}
