/** What goes to an `extern` function, and what comes back. */
import { caught, context, enter, NONE, type Option, Panic, type Result, restore, some } from "../core.ts";

/** JavaScript may call a closure later, from outside any Ori code. It then has the providers of the call that passed it. */
export function withProviders<Args extends unknown[], Given>(
  closure: (...args: Args) => Given,
): (...args: Args) => Given {
  const { provided } = context();
  if (!provided) return closure;
  return (...args) => {
    if (context().provided) return closure(...args);
    const outer = enter(provided, context().task);
    try {
      return closure(...args);
    } finally {
      restore(outer);
    }
  };
}

/** An exception of JavaScript as a panic, with the exception as its `cause`. */
export function asPanic(error: unknown): unknown {
  return error instanceof Panic ? error : new Panic(caught(error), { cause: error });
}

export function isTagged(value: unknown, ...tags: string[]): boolean {
  return typeof value === "object" && value !== null && "$tag" in value && tags.includes(String(value.$tag));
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
