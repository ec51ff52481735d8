/** `Duration` is a signed count of nanoseconds, and `Size` an unsigned count of bytes, each of 64 bits. */
import { canonical, fitsInt } from "./ints.ts";
import { panic } from "./panics.ts";
import type { Int } from "./values.ts";

type Operation =
  "addition" | "subtraction" | "multiplication" | "factory conversion" | "negation" | "division" | "modulo";

function apply(operation: Operation, left: Int, right: Int): bigint {
  const [a, b] = [BigInt(left), BigInt(right)];
  if (operation === "addition") return a + b;
  if (operation === "subtraction" || operation === "negation") return a - b;
  if (operation !== "division" && operation !== "modulo") return a * b;
  if (b === 0n) panic(`${operation} by zero`);
  return operation === "division" ? a / b : a % b;
}

export function durationArithmetic(operation: Operation, left: Int, right: Int): Int {
  const result = apply(operation, left, right);
  const fits = fitsInt(operation === "modulo" ? apply("division", left, right) : result);
  return fits ? canonical(result) : panic(`integer overflow in duration ${operation}`);
}

export function sizeArithmetic(operation: Operation, left: Int, right: Int): Int {
  if (operation === "factory conversion" && left < 0) panic("Size cannot be negative");
  if (right < 0) panic(`cannot ${operation === "division" ? "divide" : "multiply"} Size by negative integer`);
  const result = apply(operation, left, right);
  if (result < 0n) panic("size subtraction would result in negative value");
  return result < 2n ** 64n ? canonical(result) : panic(`integer overflow in size ${operation}`);
}

/** In the largest unit that divides it, as a literal would spell it. */
function show(amount: Int, units: readonly (readonly [string, number])[], smallest: string): string {
  const [suffix, size] = units.find(([, unit]) => amount !== 0 && BigInt(amount) % BigInt(unit) === 0n) ?? [
    smallest,
    1,
  ];
  return `${BigInt(amount) / BigInt(size)}${suffix}`;
}

export function showDuration(nanoseconds: Int): string {
  return show(
    nanoseconds,
    [
      ["h", 36e11],
      ["m", 6e10],
      ["s", 1e9],
      ["ms", 1e6],
      ["us", 1e3],
    ],
    "ns",
  );
}

export function showSize(bytes: Int): string {
  return show(
    bytes,
    [
      ["tb", 1e12],
      ["gb", 1e9],
      ["mb", 1e6],
      ["kb", 1e3],
    ],
    "b",
  );
}
