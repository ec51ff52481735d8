/** Closures that may suspend. */

import { panic } from "./panics.ts";

export type Closure<Args extends unknown[], Result> = (...args: Args) => Result;

/** A function that code which can wait calls as `twin`, and other code as `direct`. */
export function dual<Args extends unknown[], Result>(
  direct: Closure<Args, Result>,
  twin: Closure<Args, Result | Promise<Result>>,
): Closure<Args, Result> {
  return Object.assign((...args: Args) => direct(...args), { $direct: direct, $async: twin });
}

/** A closure that suspends. To call it without waiting would give a promise for a value, so that panics. */
export function suspending<Args extends unknown[], Result>(
  closure: Closure<Args, Result | Promise<Result>>,
): Closure<Args, Result> {
  return Object.assign(
    () => panic("a closure that suspends was called from a function that does not declare `uses Async`"),
    { $async: closure },
  );
}

export function awaitable<Args extends unknown[], Result>(
  closure: Closure<Args, Result> & { $async?: Closure<Args, Promise<Result>> },
): Closure<Args, Result | Promise<Result>> {
  return closure.$async ?? closure;
}

/** The closure with each of its forms changed. */
export function mapForms<Args extends unknown[]>(
  closure: Closure<Args, unknown> & Partial<Record<"$async" | "$direct", Closure<Args, unknown>>>,
  change: (form: Closure<Args, unknown>) => Closure<Args, unknown>,
): Closure<Args, unknown> {
  const { $async, $direct } = closure;
  if (!$async) return change(closure);
  return $direct ? dual(change($direct), change($async)) : suspending(change($async));
}

/**
 * What a field named `then` holds. JavaScript takes its owner for a promise, and calls it wherever an `async` function
 * gives that owner. It then steps aside while the owner is delivered as the plain value that it is.
 */
export function notThenable<T>(value: T): T {
  if (typeof value !== "function" || "$aside" in value) return value;
  function then(this: object, ...args: unknown[]): unknown {
    const [resolve] = args;
    if (args.length !== 2 || !args.every(isResolver)) return (value as Closure<unknown[], unknown>)(...args);
    Reflect.set(this, "then", undefined);
    (resolve as (owner: object) => void)(this);
    Reflect.set(this, "then", then);
    return undefined;
  }
  return Object.assign(then, value, { $aside: true });
}

/** The functions that the engine hands to a `then` are built in, and have no name. */
function isResolver(value: unknown): boolean {
  return typeof value === "function" && value.name === "" && /\[native code\]\s*\}\s*$/.test(String(value));
}
