// What std.math needs beyond `Math`.
import { canonical, fitsInt, type Int, NONE, type Option, roundFloat, some } from "./core.ts";

/** Moves the decimal point in the text, since `1.005 * 100` is 100.49999999999999. */
function shifted(value: number, places: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + places}`);
}

export function roundTo(value: number, decimals: Int): number {
  if (decimals === 0 || !Number.isFinite(value)) return roundFloat(value);
  const places = Math.max(-400, Math.min(400, Number(decimals)));
  const scaled = shifted(value, places);
  return Math.abs(scaled) > Number.MAX_SAFE_INTEGER ? value : shifted(roundFloat(scaled), -places);
}

export function wideSum(a: Int, b: Int): Int {
  return typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b) ? a + b : BigInt(a) + BigInt(b);
}

export function wideDifference(a: Int, b: Int): Int {
  return wideSum(a, -b);
}

export function wideProduct(a: Int, b: Int): Int {
  // Adding 0 turns `-0` into `0`.
  return typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b)
    ? a * b + 0
    : BigInt(a) * BigInt(b);
}

export function wrapped(value: Int): Int {
  return typeof value === "number" ? value : canonical(BigInt.asIntN(64, value));
}

export function saturated(value: Int): Int {
  if (typeof value === "number" || fitsInt(value)) return wrapped(value);
  return value < 0n ? -(2n ** 63n) : 2n ** 63n - 1n;
}

export function ifInRange(value: Int): Option<Int> {
  return typeof value === "number" || fitsInt(value) ? some(wrapped(value)) : NONE;
}
