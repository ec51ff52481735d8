/** Puts the ints that come from JavaScript in canonical form. */
import { awaitable, canonical, type Int, panic } from "../core.ts";

type Fields = readonly (readonly (string | number)[])[];

/** Where the ints are in a value. A number is the position of another shape in the same table. */
export interface Shape {
  readonly integer?: string;
  readonly items?: number;
  readonly entries?: Fields;
  readonly fields?: Fields;
  readonly variants?: readonly (readonly (string | Fields)[])[];
  readonly returns?: number;
}

const LIMITS: Readonly<Record<string, readonly [bigint, bigint]>> = { byte: [0n, 255n], Size: [0n, 2n ** 64n - 1n] };

function integer(value: unknown, type: string, what: string): Int {
  const [lowest, highest] = LIMITS[type] ?? [-(2n ** 63n), 2n ** 63n - 1n];
  if (typeof value !== "bigint" && !Number.isInteger(value)) {
    const shown =
      typeof value === "number"
        ? `the ${Number.isFinite(value) ? "fraction " : "number "}${value}`
        : value === undefined || value === null
          ? `${value}`
          : `a value of type ${typeof value}`;
    return panic(`${what}: an Ori \`${type}\` must be an integer, but JavaScript gave ${shown}`);
  }
  const exact = BigInt(value as Int);
  return exact >= lowest && exact <= highest
    ? canonical(exact)
    : panic(`${what}: JavaScript gave ${exact}, which is out of the range of an Ori \`${type}\``);
}

export function int(value: unknown, what: string): Int {
  return Number.isSafeInteger(value) ? (value as number) + 0 : integer(value, "int", what);
}

function fieldsOf({ fields, variants }: Shape, value: object): Fields {
  return fields ?? (variants?.find(([tag]) => "$tag" in value && tag === value.$tag)?.[1] as Fields | undefined) ?? [];
}

/** Large values that were found in order, so that passing one again and again does not cost a walk each time. */
const admitted = new WeakSet<object>();
const LARGE = 64;

/** Whether the value can be used as it is. It walks with a list of its own, since a value may be very deep. */
function isInOrder(root: unknown, shapes: readonly Shape[]): boolean {
  const pending: unknown[] = [root, 0];
  const walked: object[] = [];
  let steps = 0;
  for (; pending.length > 0; steps++) {
    const shape = shapes[pending.pop() as number];
    const value = pending.pop();
    if (shape.integer) {
      const isPlain = shape.integer === "int" && Number.isSafeInteger(value) && !Object.is(value, -0);
      if (!isPlain && !(typeof value === "bigint" || Number.isInteger(value))) return false;
      if (!isPlain && !Object.is(integer(value, shape.integer, "an argument"), value)) return false;
    } else if (shape.returns !== undefined) return false;
    else if (typeof value === "object" && value !== null && !admitted.has(value)) {
      if (shape.variants || value === root) walked.push(value);
      if (shape.items !== undefined) for (const item of value as Iterable<unknown>) pending.push(item, shape.items);
      for (const part of shape.entries ? (value as Iterable<object>) : [value]) {
        for (const [name, position] of shape.entries ?? fieldsOf(shape, value))
          pending.push(Reflect.get(part, name), position);
      }
    }
  }
  if (steps > LARGE || walked.length > 1) for (const value of walked) admitted.add(value);
  return true;
}

function converted(value: unknown, position: number, shapes: readonly Shape[], what: string): unknown {
  const shape = shapes[position];
  const { items, entries, returns } = shape;
  if (shape.integer) return integer(value, shape.integer, what);
  if (returns !== undefined && typeof value === "function" && !("$async" in value || "$recipe" in value)) {
    return (...args: unknown[]) => converted(value(...args), returns, shapes, `the result of ${what}`);
  }
  if (typeof value !== "object" || value === null) return value;
  const rebuilt = (part: object, fields: Fields): object => {
    const changes = fields.map(([name, inner]) => [
      name,
      converted(Reflect.get(part, name), Number(inner), shapes, `${what}.${name}`),
    ]);
    return Array.isArray(part)
      ? Object.assign([...part], Object.fromEntries(changes))
      : { ...part, ...Object.fromEntries(changes) };
  };
  if (entries)
    return new Map(Array.from(value as Iterable<object>, (entry) => rebuilt(entry, entries) as [unknown, unknown]));
  if (items === undefined) return rebuilt(value, fieldsOf(shape, value));
  const list = Array.from(value as Iterable<unknown>, (item, at) => converted(item, items, shapes, `${what}[${at}]`));
  return value instanceof Set ? new Set(list) : list;
}

/** The value with each int in its one form. It is copied only if some int is not. */
export function admit<T>(value: T, shapes: readonly Shape[], what: string): T {
  return isInOrder(value, shapes) ? value : (converted(value, 0, shapes, what) as T);
}

/** An Ori closure as JavaScript should call it. The first shape is that of its arguments, as a tuple. */
export function callback<Args extends unknown[], Given>(
  closure: (...args: Args) => Given,
  shapes: readonly Shape[],
): (...args: Args) => Given {
  const target = "$direct" in closure ? closure : (awaitable(closure) as typeof closure);
  return shapes.length === 1 ? target : (...args) => target(...admit(args, shapes, "a callback's arguments"));
}
