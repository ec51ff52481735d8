/** A place is a variable, or a part of one: `self.rows[i].name` is `self` and the path `rows`, `*`, `name`. */
import { isVoid, PRIMITIVES, resolved, type Type, type TypeDef } from "../../check/index.ts";
import type { Value, Variable } from "../../lower/index.ts";

export type Path = readonly string[];

export interface Place {
  readonly variable: Variable;
  readonly path: Path;
}

/** Stands for every item of a list, and every value of a map. */
export const ITEMS = "*";

const SCALARS: ReadonlySet<TypeDef> = new Set(PRIMITIVES.map(({ def }) => def));

/** A value that is never written to, and has no parts that are. */
export function isScalar(type: Type | undefined): boolean {
  const head = type && resolved(type);
  if (head?.kind === "named") return SCALARS.has(head.def);
  return head !== undefined && (head.kind === "function" || isVoid(head));
}

/** Whether it is made of scalars alone, as `n * 2 + 1` is. Most values are, and no claim depends on them. */
export function isScalarThroughout(value: Value): boolean {
  switch (value.kind) {
    case "literal":
      return true;
    case "variable":
      return isScalar(value.type);
    case "binary":
      return isScalarThroughout(value.left) && isScalarThroughout(value.right);
    case "operation":
      return isScalar(value.type) && value.args.every(isScalarThroughout);
    default:
      return false;
  }
}

/** What a part is read from, and the step that leads to it. */
export function stepOf(value: Value): readonly [whole: Value, key: string] | undefined {
  if (value.kind === "member") return [value.object, value.name];
  if (value.kind === "index")
    return value.index.kind === "literal" ? [value.object, `${value.index.value}`] : undefined;
  if (value.kind !== "operation") return undefined;
  const { operator, args } = value;
  if (operator === "listLength") return [args[0], "length"];
  return operator === "at" || operator === "item" || operator === "keyCount" ? [args[0], ITEMS] : undefined;
}

export function placeOf(value: Value): Place | undefined {
  if (value.kind === "variable") return { variable: value.variable, path: [] };
  const step = stepOf(value);
  const whole = step && placeOf(step[0]);
  return whole && { variable: whole.variable, path: [...whole.path, step[1]] };
}

/** The indexes on the way to a place, in the order of evaluation. */
export function indexesOf(place: Value): Value[] {
  const step = stepOf(place);
  return step ? [...indexesOf(step[0]), ...(place.kind === "operation" ? place.args.slice(1) : [])] : [];
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((key, at) => key === path[at]);
}

export function overlap(a: Path, b: Path): boolean {
  return startsWith(a, b) || startsWith(b, a);
}
