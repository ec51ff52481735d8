import { FIXED_LIST, LIST, MAP, resolved, SET, type Type } from "../../check/index.ts";
import type { UpdateStep, Value, Variable } from "../../lower/index.ts";
import { helperArguments } from "../rewrite.ts";

/** Fields' names, tuples' positions, and `ANY` for an element of a collection. */
export type Path = readonly string[];
export type Place = Readonly<{ variable: Variable; path: Path }>;

export const ANY = "*";

/** A position may be a list's too, where the type of the whole is not recorded. */
function mayBeSame(a: string, b: string): boolean {
  return a === b || (a === ANY && /^\d/.test(b)) || (b === ANY && /^\d/.test(a));
}

export function overlaps(a: Path, b: Path): boolean {
  return a.every((step, at) => at >= b.length || mayBeSame(step, b[at]));
}

/** Whether what lies at `inner` may be, or be inside, what lies at `outer`. */
export function covers(outer: Path, inner: Path): boolean {
  return outer.length <= inner.length && overlaps(outer, inner);
}

export function isFixed(path: Path): boolean {
  return !path.includes(ANY);
}

export function under({ variable, path }: Place, ...steps: Path): Place {
  return { variable, path: [...path, ...steps] };
}

/** The place that a value reads. The indexes on the way are added to `indexes`. */
export function placeOf(value: Value, indexes?: Value[]): Place | undefined {
  if (value.kind === "variable") return { variable: value.variable, path: [] };
  if (value.kind === "member") {
    const whole = placeOf(value.object, indexes);
    return whole && under(whole, value.name);
  }
  const [object, index] = value.kind === "index" ? [value.object, value.index] : (helperArguments(value, "at") ?? []);
  const whole = object && placeOf(object, indexes);
  if (!whole) return undefined;
  indexes?.push(index);
  const isTuple = object.type && resolved(object.type).kind === "tuple";
  return under(whole, isTuple && index.kind === "literal" ? `${index.value}` : ANY);
}

export function pathOf(steps: readonly UpdateStep[]): Path {
  return steps.map((step) => (step.kind === "field" ? step.name : step.kind === "element" ? `${step.index}` : ANY));
}

/** Claims are followed no deeper than this, which also ends the search in a type that holds itself. */
export const DEEPEST = 5;

export function holdsCollection(type: Type | undefined, depth = 0): boolean {
  const head = type && resolved(type);
  if (depth > DEEPEST - 1 || !head) return false;
  const inside = (part: Type): boolean => holdsCollection(part, depth + 1);
  if (head.kind !== "named") return head.kind === "tuple" && head.items.some(inside);
  if ([LIST, FIXED_LIST, MAP, SET].includes(head.def)) return true;
  const shape = head.def.shape();
  if (shape.kind === "builtin" || shape.kind === "hidden") return false;
  if (head.args.some(inside)) return true;
  if (shape.kind === "newtype") return inside(shape.inner);
  const fields = shape.kind === "struct" ? shape.fields : shape.variants.flatMap((variant) => variant.fields);
  return fields.some(({ type: part }) => !(part.kind === "named" && part.def === head.def) && inside(part));
}
