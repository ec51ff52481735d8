/** Ints come in as any whole `number` or `bigint`, and are put in their one form. */
import { canonical, type Int, panic } from "../core.ts";
import type { Shape } from "./shapes.ts";
import { described, type Walk } from "./walk.ts";

function integer(value: unknown, type: string, what: string | Walk): Int {
  const fail = (message: string): never => panic(`${typeof what === "string" ? what : what.place()}: ${message}`);
  if (typeof value !== "bigint" && !Number.isInteger(value))
    fail(`an Ori \`${type}\` must be an integer, but JavaScript gave ${described(value)}`);
  const exact = BigInt(value as Int);
  const fits =
    type === "byte" || type === "Size"
      ? BigInt.asUintN(type === "byte" ? 8 : 64, exact) === exact
      : BigInt.asIntN(64, exact) === exact;
  return fits ? canonical(exact) : fail(`JavaScript gave ${exact}, which is out of the range of an Ori \`${type}\``);
}

export function int(value: unknown, what: string): Int {
  return Number.isSafeInteger(value) ? (value as number) + 0 : integer(value, "int", what);
}

/** The rule for `int`, `byte`, `Duration` and `Size`. */
export function whole(value: unknown, { kind }: Shape, walk: Walk): unknown {
  if (!walk.inward) return value;
  const isPlain = Number.isSafeInteger(value) && (kind === "int" || (value as number) === ((value as number) & 255));
  return isPlain ? (value as number) + 0 : integer(value, kind, walk);
}

function tooLarge(value: Int, what: string): never {
  return panic(`${what}: ${value} is beyond 2^53, so a JavaScript number cannot hold it; see \`--int number\``);
}

/** An int that crosses, either way, under `--int number`. */
export function safe(value: unknown, what: string): number {
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  const exact = integer(value, "int", what);
  return typeof exact === "number" ? exact : tooLarge(exact, what);
}

/** The rule for `number(int)` and the like. */
export function safeWhole(value: unknown, { parts }: Shape, walk: Walk): unknown {
  const exact = whole(value, parts[0], walk);
  return typeof exact === "bigint" ? tooLarge(exact, walk.place()) : exact;
}
