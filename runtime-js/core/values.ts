/** The shapes of Ori's values, and of the dictionaries that stand for trait bounds. */
import { capability } from "./capabilities.ts";

/** A `number` while it is a safe integer, and a `bigint` beyond. Never `-0`. */
export type Int = number | bigint;
export type Option<T> = { readonly $tag: "Some"; readonly value: T } | { readonly $tag: "None" };
export type Result<T, E> = { readonly $tag: "Ok"; readonly value: T } | { readonly $tag: "Err"; readonly error: E };
export type Ordering = { readonly $tag: "Less" | "Equal" | "Greater" };

export interface Hashable<T> {
  hash(value: T): Int;
  equals(left: T, right: T): boolean;
}

export const NONE: Option<never> = { $tag: "None" };
export const LESS: Ordering = { $tag: "Less" };
export const EQUAL: Ordering = { $tag: "Equal" };
export const GREATER: Ordering = { $tag: "Greater" };

export function some<T>(value: T): Option<T> {
  return { $tag: "Some", value };
}

/**
 * V8 inlines a method only if it knows it from the object's hidden class, which is so for a prototype's. Plain
 * dictionaries of one trait would all share a class, and calls through them would take several times as long.
 */
export function dictionary<Methods extends object>(methods: Methods): Methods {
  return Object.assign(Object.create(methods), { $methods: methods });
}

export function comparePrimitives<T extends Int | boolean | string>(left: T, right: T): Ordering {
  return left < right ? LESS : left > right ? GREATER : EQUAL;
}

/** A worker of the pool fills this in, for `std.io`. */
export const host: {
  /** Output goes the way that `print`'s does, which keeps the two in order. */
  write?: (stream: "stdout" | "stderr", bytes: Uint8Array) => void;
  /** 1 while the worker reads standard input, and 2 once the pool has given up on its task. */
  reading?: Int32Array;
} = {};

const CONSOLE = { print: printLine };

export function print(text: string): void {
  capability("Print", CONSOLE).print(text);
}

export function printLine(text: string): void {
  console.log(text);
}

export function printError(text: string): void {
  console.error(text);
}

/** Shows a value whose type has no `Debug`, from its shape alone. */
export function inspect(value: unknown): string {
  const all = (items: Iterable<unknown>): string => Array.from(items, inspect).join(", ");
  if (value === undefined) return "()";
  if (typeof value === "function") return "<function>";
  if (typeof value !== "object" || value === null)
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (Array.isArray(value)) return `[${all(value)}]`;
  if (value instanceof Set) return `Set {${all(value)}}`;
  if (value instanceof Map)
    return `{${Array.from(value, ([key, item]) => `${inspect(key)}: ${inspect(item)}`).join(", ")}}`;
  if ("$value" in value) return inspect(value.$value);
  const fields = Object.entries(value).filter(([name]) => name !== "$tag" && !name.startsWith("__"));
  if (!("$tag" in value)) return `{ ${fields.map(([name, item]) => `${name}: ${inspect(item)}`).join(", ")} }`;
  return fields.length === 0 ? `${value.$tag}` : `${value.$tag}(${all(fields.map(([, item]) => item))})`;
}
