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
