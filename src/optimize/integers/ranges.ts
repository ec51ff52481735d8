import type { Operator, Value, ValueOf } from "../../lower/index.ts";

/** Intervals of ints. An end beyond the safe integers is only a rough bound, and the value may then be a `bigint`. */
export type Range = Readonly<{ low: number; high: number }>;

export const SAFE = Number.MAX_SAFE_INTEGER;

/**
 * No program runs one statement this many times: at a nanosecond each, that takes 26 days. So a variable that
 * only ever moves by one stays this near to the values that it is set to, and needs no check.
 */
export const MOST_STEPS = 2 ** 51;

export function range(low: number, high: number): Range {
  return { low, high };
}

export const ANY_INT = range(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
export const NUMBERS = range(-SAFE, SAFE);
export const INT32 = range(-(2 ** 31), 2 ** 31 - 1);
export const UINT32 = range(0, 2 ** 32 - 1);

export function within(inner: Range, outer: Range): boolean {
  return inner.low >= outer.low && inner.high <= outer.high;
}

export function join(a: Range, b: Range): Range {
  return range(Math.min(a.low, b.low), Math.max(a.high, b.high));
}

/** Code where nothing is left cannot run, so any answer is true of it. */
export function meet(a: Range, b: Range): Range {
  const [low, high] = [Math.max(a.low, b.low), Math.min(a.high, b.high)];
  return low <= high ? range(low, high) : b;
}

export function holdsZero({ low, high }: Range): boolean {
  return low <= 0 && high >= 0;
}

function magnitude({ low, high }: Range): number {
  return Math.max(-low, high);
}

function times(x: number, y: number): number {
  return x === 0 || y === 0 ? 0 : x * y;
}

function product(a: Range, b: Range): Range {
  const ends = [times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)];
  return range(Math.min(...ends), Math.max(...ends));
}

function quotient(a: Range, b: Range, round: (value: number) => number): Range {
  if (b.low < 0 || !within(a, NUMBERS))
    return a.low >= 0 && b.low >= 0 ? range(0, a.high) : range(-magnitude(a), magnitude(a));
  const least = Math.max(1, b.low);
  return range(Math.min(0, round(a.low / least)), Math.max(0, round(a.high / least)));
}

/** The least range of the form `0..2^n - 1`, or `-2^n..2^n - 1`, that holds both. */
function bitsOf(a: Range, b: Range): Range {
  const both = join(a, b);
  if (!within(both, NUMBERS)) return range(both.low < 0 ? ANY_INT.low : 0, ANY_INT.high);
  let limit = 1;
  while (limit <= both.high || -limit > both.low) limit *= 2;
  return range(both.low < 0 ? -limit : 0, limit - 1);
}

function powers({ low, high }: Range): Range {
  const clamp = (count: number): number => Math.min(63, Math.max(0, count));
  return range(2 ** clamp(low), 2 ** clamp(high));
}

function sum(a: Range, b: Range): Range {
  return range(a.low + b.low, a.high + b.high);
}

/** The range of each operation's result, if it gives one. */
const RESULTS = {
  add: sum,
  advance: sum,
  subtract: (a, b) => range(a.low - b.high, a.high - b.low),
  negate: (a) => range(0 - a.high, 0 - a.low),
  multiply: product,
  divide: (a, b) => quotient(a, b, Math.trunc),
  floorDivide: (a, b) => quotient(a, b, Math.floor),
  remainder: (a, b) => {
    const most = Math.max(0, magnitude(b) - 1);
    return range(Math.max(Math.min(0, a.low), 0 - most), Math.min(Math.max(0, a.high), most));
  },
  bitAnd: (a, b) => {
    const highs = [a, b].flatMap(({ low, high }) => (low >= 0 ? [high] : []));
    return highs.length > 0 ? range(0, Math.min(...highs)) : bitsOf(a, b);
  },
  bitOr: bitsOf,
  bitXor: bitsOf,
  shiftLeft: (a, b) => product(a, powers(b)),
  shiftRight: (a, b) => quotient(a, powers(b), Math.floor),
} satisfies Partial<Record<Operator, (a: Range, b: Range) => Range>>;

export type Arithmetic = keyof typeof RESULTS;

export function isArithmeticOperator(operator: Operator): operator is Arithmetic {
  return operator in RESULTS;
}

export function isArithmetic(value: Value): value is ValueOf<"operation"> & { operator: Arithmetic } {
  return value.kind === "operation" && isArithmeticOperator(value.operator);
}

/** A bound that is not exact must never cancel against another, and so look small. */
export function resultOf(name: Arithmetic, a: Range, b = a): Range {
  const exact = ({ low, high }: Range): Range =>
    range(low < -SAFE ? ANY_INT.low : Math.min(low, SAFE), high > SAFE ? ANY_INT.high : Math.max(high, -SAFE));
  return RESULTS[name](exact(a), exact(b));
}
