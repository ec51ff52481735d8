import { canonical, fitsInt } from "./ints.ts";
import { panic } from "./panics.ts";
import { comparePrimitives, type Int, NONE, type Option, type Ordering, some } from "./values.ts";

/** The shortest digits that read back as the same float, never with an exponent. */
export function showFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NaN" : value > 0 ? "inf" : "-inf";
  const text = Object.is(value, -0) ? "-0" : String(value);
  const parts = /^(-?)(\d)\.?(\d*)e([-+]\d+)$/.exec(text);
  if (!parts) return text;
  const [, sign, first, rest, exponent] = parts;
  const shift = Number(exponent);
  return shift > 0 ? sign + first + rest.padEnd(shift, "0") : `${sign}0.${"0".repeat(-shift - 1)}${first}${rest}`;
}

/** A total order: `-0.0` is below `0.0`, and NaN above everything. */
export function compareFloats(left: number, right: number): Ordering {
  if (Number.isNaN(left) || Number.isNaN(right)) return comparePrimitives(Number.isNaN(left), Number.isNaN(right));
  return left === 0 && right === 0 ? comparePrimitives(1 / left, 1 / right) : comparePrimitives(left, right);
}

/** The `int` that equals this float, if there is one. */
function exactInt(value: number): Option<Int> {
  return Number.isInteger(value) && fitsInt(BigInt(value)) ? some(canonical(BigInt(value))) : NONE;
}

export function tryTruncate(value: number): Option<Int> {
  return exactInt(Math.trunc(value));
}

export function truncate(value: number): Int {
  const whole = Math.trunc(value);
  if (Number.isSafeInteger(whole)) return whole + 0;
  const exact = exactInt(whole);
  return exact.$tag === "Some"
    ? exact.value
    : panic(
        `cannot convert ${showFloat(value)} to int: ${Number.isNaN(value) ? "it is not a number" : "integer overflow"}`,
      );
}

/** Halves go away from zero. */
export function roundFloat(value: number): number {
  return value < 0 ? -Math.round(-value) : Math.round(value);
}

export function parseFloating(text: string): Option<number> {
  const trimmed = text.trim();
  if (/^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(trimmed)) return some(Number(trimmed));
  if (/^[+-]?inf(?:inity)?$/i.test(trimmed))
    return some(trimmed.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY);
  return /^[+-]?nan$/i.test(trimmed) ? some(Number.NaN) : NONE;
}

let powersOfTen: number[] | undefined;

/** V8's `**` may miss the last bit, so that `10 ** -5` is not `1e-5`. Powers that people write as literals are exact here. */
export function floatPower(base: number, exponent: number): number {
  return exponent < 0 || base === 10 ? carefulPower(base, exponent) : base ** exponent;
}

function carefulPower(base: number, exponent: number): number {
  if (!Number.isInteger(exponent) || !Number.isInteger(base)) return base ** exponent;
  powersOfTen ??= Array.from({ length: 700 }, (_, at) => Number(`1e${at - 350}`));
  if (base === 10) return powersOfTen[exponent + 350] ?? base ** exponent;
  const divisor = base ** -exponent;
  return Number.isSafeInteger(divisor) ? 1 / divisor : base ** exponent;
}
