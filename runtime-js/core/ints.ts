/** 64-bit integers. Each operation tries doubles first, and falls back on `bigint` where they would not be exact. */
import { panic } from "./panics.ts";
import { type Int, NONE, type Option, some } from "./values.ts";

const SAFE = 9007199254740991;

export function canonical(value: bigint): Int {
  return value >= -SAFE && value <= SAFE ? Number(value) : value;
}

export function fitsInt(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

function checked(value: bigint, operation: string): Int {
  return fitsInt(value) ? canonical(value) : panic(`integer overflow in ${operation}`);
}

export function add(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (sum <= SAFE && sum >= -SAFE) return sum;
  }
  return checked(BigInt(a) + BigInt(b), "addition");
}

export function subtract(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (difference <= SAFE && difference >= -SAFE) return difference;
  }
  return checked(BigInt(a) - BigInt(b), "subtraction");
}

// Adding 0 turns `-0` into `0`, here and below.
export function multiply(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    if (product <= SAFE && product >= -SAFE) return product + 0;
  }
  return checked(BigInt(a) * BigInt(b), "multiplication");
}

export function divide(a: Int, b: Int): Int {
  if (b === 0) panic("division by zero");
  return typeof a === "number" && typeof b === "number"
    ? Math.trunc(a / b) + 0
    : checked(BigInt(a) / BigInt(b), "division");
}

export function floorDivide(a: Int, b: Int): Int {
  const quotient = divide(a, b);
  return a < 0 !== b < 0 && remainder(a, b) !== 0 ? subtract(quotient, 1) : quotient;
}

export function remainder(a: Int, b: Int): Int {
  if (b === 0) panic("modulo by zero");
  if (typeof a === "number" && typeof b === "number") return (a % b) + 0;
  checked(BigInt(a) / BigInt(b), "remainder");
  return canonical(BigInt(a) % BigInt(b));
}

/** `(a * b + c) % modulus`. Factors of up to 32 bits need no `bigint`: `b` is taken in two halves. */
export function multiplyModulo(a: Int, b: Int, c: Int, modulus: Int): Int {
  if (typeof a === "number" && typeof b === "number" && typeof c === "number" && typeof modulus === "number") {
    const sum = a * b + c;
    if (a >= 0 && b >= 0 && c >= 0 && modulus > 0) {
      if (sum <= SAFE) return reduced(sum, modulus);
      if (sum < 9e18 && a < WORD && b < WORD && c < WORD && modulus <= WORD)
        return reduced(reduced(a * (b >>> 16), modulus) * 65536 + a * (b & 65535) + c, modulus);
    }
  }
  return remainder(add(multiply(a, b), c), modulus);
}

/** `%` is slow on a number of more than 32 bits. */
function reduced(value: number, modulus: number): number {
  return value - Math.floor(value / modulus) * modulus;
}

export function negate(a: Int): Int {
  return typeof a === "number" ? 0 - a : checked(-a, "negation");
}

export function power(base: Int, exponent: Int): Int {
  if (exponent < 0) panic("negative exponent on integer");
  // Past 64, only the exponent's parity matters to the bases that do not overflow.
  const capped = exponent > 64 ? 64n + (BigInt(exponent) & 1n) : BigInt(exponent);
  return checked(BigInt(base) ** capped, "exponentiation");
}

const WORD = 4294967296;

function bitwise(
  a: Int,
  b: Int,
  narrow: (a: number, b: number) => number,
  wide: (a: bigint, b: bigint) => bigint,
): Int {
  if (typeof a !== "number" || typeof b !== "number") return canonical(wide(BigInt(a), BigInt(b)));
  const result = narrow(Math.floor(a / WORD), Math.floor(b / WORD)) * WORD + (narrow(a, b) >>> 0);
  return result < -SAFE ? BigInt(result) : result;
}

export function bitAnd(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && (a | 0) === a && (b | 0) === b) return a & b;
  return bitwise(
    a,
    b,
    (x, y) => x & y,
    (x, y) => x & y,
  );
}

export function bitOr(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && (a | 0) === a && (b | 0) === b) return a | b;
  return bitwise(
    a,
    b,
    (x, y) => x | y,
    (x, y) => x | y,
  );
}

export function bitXor(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && (a | 0) === a && (b | 0) === b) return a ^ b;
  return bitwise(
    a,
    b,
    (x, y) => x ^ y,
    (x, y) => x ^ y,
  );
}

export function bitNot(a: Int): Int {
  return subtract(-1, a);
}

function shiftCount(count: Int, width: number): number {
  return count >= 0 && count < width
    ? Number(count)
    : panic(
        count < 0
          ? `negative shift count ${count}`
          : `shift overflow: shift count ${count} exceeds the bit width (0-${width - 1})`,
      );
}

function twoTo(bits: number): number {
  return bits < 31 ? 1 << bits : 2 ** bits;
}

export function shiftLeft(a: Int, count: Int): Int {
  const bits = shiftCount(count, 64);
  const shifted = typeof a === "number" ? a * twoTo(bits) : Number.NaN;
  return shifted <= SAFE && shifted >= -SAFE
    ? shifted
    : checked(BigInt(a) << BigInt(bits), "left shift (shift overflow)");
}

export function shiftRight(a: Int, count: Int): Int {
  const bits = shiftCount(count, 64);
  if (typeof a !== "number") return canonical(a >> BigInt(bits));
  return bits < 32 && (a | 0) === a ? a >> bits : Math.floor(a / twoTo(bits));
}

/** A range's next value. It may lie past the 64-bit limits, where the loop's test then ends the loop. */
export function advance(value: Int, step: Int): Int {
  if (typeof value === "number" && typeof step === "number") {
    const sum = value + step;
    if (sum <= SAFE && sum >= -SAFE) return sum;
  }
  return canonical(BigInt(value) + BigInt(step));
}

/** How many values `start..end` has. */
export function countFrom(start: Int, end: Int): number {
  return Math.max(0, Number(end) - Number(start));
}

export function checkStep(step: Int): void {
  if (step === 0) panic("range step cannot be zero");
}

/** The last value of a range, if it has any. */
export function rangeLast(start: Int, end: Int, step: Int, inclusive: boolean): Option<Int> {
  checkStep(step);
  const limit = inclusive ? end : advance(end, step > 0 ? -1 : 1);
  if (step > 0 ? start > limit : start < limit) return NONE;
  return some(
    step === 1 || step === -1 ? limit : canonical(BigInt(limit) - ((BigInt(limit) - BigInt(start)) % BigInt(step))),
  );
}

export function isOnStep(value: Int, start: Int, step: Int): boolean {
  checkStep(step);
  return step === 1 || (BigInt(value) - BigInt(start)) % BigInt(step) === 0n;
}

/** -1 unless the text is nothing but digits. */
function valueOfDigits(text: string): number {
  let value = text === "" ? -1 : 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

export function parseInteger(text: string): Option<Int> {
  const short = text.length < 10 ? valueOfDigits(text) : -1;
  if (short >= 0) return some(short);
  const digits = text.trim();
  if (!/^[+-]?\d+$/.test(digits)) return NONE;
  if (digits.length <= 15) return some(Number(digits) + 0);
  return fitsInt(BigInt(digits)) ? some(canonical(BigInt(digits))) : NONE;
}

export function toByte(value: Int): number {
  return value >= 0 && value <= 255
    ? Number(value)
    : panic(`integer overflow: ${value} is out of the byte range (0-255)`);
}

export function shiftByteLeft(value: number, count: Int): number {
  return toByte(value << shiftCount(count, 8));
}

export function shiftByteRight(value: number, count: Int): number {
  return value >> shiftCount(count, 8);
}

/** Boost's formula, wrapping at 64 bits. */
export function hashCombine(seed: Int, value: Int): Int {
  const wide = BigInt(seed);
  return canonical(BigInt.asIntN(64, wide ^ (BigInt(value) + 0x9e3779b9n + (wide << 6n) + (wide >> 2n))));
}

/** What derived and built-in hashes combine with. It stays within 32 bits, where JavaScript is fast. */
export function mixHash(seed: Int, value: Int): number {
  const mixed = Math.imul(Math.imul(fold(seed), 0x01000193) + fold(value) + 0x9e3779b9, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

function fold(value: Int): number {
  return typeof value === "number"
    ? value ^ Math.imul(value / WORD, 31)
    : Number(BigInt.asIntN(32, value ^ ((value >> 32n) * 31n)));
}
