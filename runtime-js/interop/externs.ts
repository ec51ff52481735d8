/** What goes to an `extern` function, and what comes back. */
import { caught, NONE, type Option, Panic, type Result, some } from "../core.ts";

/** An exception of JavaScript as a panic, with the exception as its `cause`. */
export function asPanic(error: unknown): unknown {
  return error instanceof Panic ? error : new Panic(caught(error), { cause: error });
}

export function isTagged(value: unknown, ...tags: string[]): boolean {
  return typeof value === "object" && value !== null && "$tag" in value && tags.includes(value.$tag as string);
}

/** `null` and `undefined` are `None`. */
export function toOption<T>(value: unknown): Option<T> {
  return isTagged(value, "Some", "None")
    ? (value as Option<T>)
    : value === null || value === undefined
      ? NONE
      : some(value as T);
}

/** What a function that did not throw gave. `payload` is that value as the `Ok` holds it, where the two differ. */
export function toResult<T, E>(value: unknown, ...payload: unknown[]): Result<T, E> {
  return isTagged(value, "Ok", "Err")
    ? (value as Result<T, E>)
    : { $tag: "Ok", value: (payload.length > 0 ? payload[0] : value) as T };
}
