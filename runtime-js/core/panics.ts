import type { Int, Result } from "./values.ts";

/** What an Ori panic throws. */
export class Panic extends Error {
  override name = "Panic";
}

export function panic(message: string): never {
  throw new Panic(message);
}

/** `catch` gives the message alone. The note is shown below it if nothing catches the panic. */
export function panicWithNote(message: string, note: string): never {
  throw Object.assign(new Panic(message), { note });
}

/** Stands where the types say that no value can arrive. Only JavaScript can get here, with an ill-typed value. */
export function impossible(_operands?: unknown): Panic {
  return new Panic("a value of a type that has no values was used");
}

export function unreachable(operands?: unknown): never {
  throw impossible(operands);
}

/** Under `ori2js test`, the body of an item that did not compile. `catch` does not stop it. */
export function broken(message: string): never {
  throw Object.assign(new Error(message), { name: "CompileError", uncatchable: true });
}

export function isUncatchable(error: unknown): error is Error {
  return error instanceof Error && "uncatchable" in error;
}

/** The message that `catch` gives for a panic, or for an exception of JavaScript. */
export function caught(error: unknown): string {
  if (isUncatchable(error)) throw error;
  if (/^(?:RangeError: .*call stack|InternalError: too much recursion)/.test(error instanceof Error ? `${error}` : ""))
    return "stack overflow";
  return error instanceof Error ? error.message : String(error);
}

export interface TraceEntry {
  readonly function: string;
  readonly file: string;
  readonly line: Int;
  readonly column: Int;
}

export interface Traced {
  readonly message: string;
  readonly __trace?: readonly TraceEntry[];
}

export function traceOf(error: Traced): readonly TraceEntry[] {
  return error.__trace ?? [];
}

export function withTrace<E extends Traced>(error: E, entry: TraceEntry): E {
  return { ...error, __trace: [entry, ...traceOf(error)] };
}

/** What `?` passes on: the `Err`, with this place added to its `Error`. */
export function traced<E extends Traced>(failure: Result<unknown, E>, entry: TraceEntry): Result<never, E> {
  return { $tag: "Err", error: withTrace((failure as { readonly error: E }).error, entry) };
}
