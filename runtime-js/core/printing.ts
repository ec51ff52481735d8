import { capability } from "./capabilities.ts";
import { native } from "./native.ts";
import { panic } from "./panics.ts";
import type { Int } from "./values.ts";

/** A program's start fills this in, and so does a worker of the pool. A library prints through `console`. */
export const host: {
  /** Writes a line to standard output (1) or standard error (2). */
  line?: (descriptor: 1 | 2, text: string) => void;
  exit?: (status: number) => never;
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
  if (host.line) host.line(1, text);
  else console.log(text);
}

export function printError(text: string): void {
  if (host.line) host.line(2, text);
  else console.error(text);
}

/** The status that a shell sees. */
export function exitStatus(status: Int): number {
  return Number(BigInt(status) & 255n);
}

/** Ends the whole program from any thread, after what has been printed. */
export function exitProgram(status: Int): never {
  const exit = host.exit ?? globalThis.process?.exit ?? panic("there is no process to exit");
  return exit(exitStatus(status));
}

/** Shows a value whose type has no `Debug`, from its shape alone. */
export function inspect(given: unknown): string {
  const value = native(given);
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
