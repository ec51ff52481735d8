import { capability } from "./capabilities.ts";

/** A worker of the pool fills this in, for `std.io`. */
export const host: {
  /** Waits until what the worker has printed is written, which another thread does. */
  flush?: () => void;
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
