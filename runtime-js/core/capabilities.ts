/** The context of the running task: the capabilities provided to it, and its identity for cancellation. */

import type { AsyncLocalStorage } from "node:async_hooks";
import { type Closure, dual } from "./closures.ts";
import { panic } from "./panics.ts";

/** The providers in force, innermost first. */
export interface Provided {
  readonly key: string;
  /** Undefined while the provider's own method runs: the key then means what it does from `beyond` on. */
  readonly provider?: object;
  readonly beyond?: Provided;
  readonly outer: Provided | undefined;
}

export interface Context {
  readonly provided?: Provided;
  /** Undefined outside any task. Only the `tasks` module looks inside. */
  readonly task?: object;
}

const ROOT: Context = { provided: undefined, task: undefined };
let current = ROOT;
/** What JavaScript's own code runs in: the context of the `withCapability` or `extern` call around it, if any. */
let resting = ROOT;
/** Where the host can follow an `async` action through its waits, this carries `withCapability`'s context along. */
let carrier: AsyncLocalStorage<Context> | undefined;

export function context(): Context {
  return (current === ROOT && carrier?.getStore()) || current;
}

export function restore(saved: Context): void {
  current = saved;
}

/** `resume(context(), await f())`: the context is read before the wait, and put back after it. */
export function resume<T>(saved: Context, value: T): T {
  current = saved;
  return value;
}

/** Called just before a wait, so that JavaScript that runs meanwhile does not inherit this task's context. */
export function park<T>(value: T): T {
  current = resting;
  return value;
}

/** Ends a function that has resumed, since what runs next may be anyone's. */
export function leave(): void {
  current = resting;
}

/** Starts a call of JavaScript, which may start Ori code that suspends. Gives what `reclaim` takes to end it. */
export function lend(): Context {
  const before = resting;
  resting = current;
  return before;
}

export function reclaim(before: Context): void {
  current = resting;
  resting = before;
}

/** Unset until something is provided, so that a program that provides nothing bundles none of the search. */
let lookUp: typeof providerOf | undefined;

/** Starts a new context, and gives what `restore` takes to undo that. */
export function enter(provided: Provided | undefined, task: object | undefined): Context {
  const outer = current;
  lookUp = providerOf;
  current = { provided, task };
  return outer;
}

export function provide(key: string, provider: object): Context {
  const { provided, task } = context();
  return enter({ key, provider, outer: provided }, task);
}

/** A `def impl` yields to any provider that is already in force. */
export function provideDefault(key: string, provider: object): Context {
  return find(key) ? current : provide(key, provider);
}

/** A key is `Name#fingerprint`. JavaScript provides by the name alone. */
function find(key: string): Provided | undefined {
  let entry = context().provided;
  while (entry) {
    const fits = entry.key === key || (key.startsWith(entry.key) && key[entry.key.length] === "#");
    if (fits && entry.provider) break;
    entry = fits ? entry.beyond : entry.outer;
  }
  return entry;
}

const shields = /* @__PURE__ */ new WeakMap<Provided, object>();

/**
 * A provider that uses its own capability, as a logger that adds a prefix does, reaches the one that it replaced.
 * A method that it inherits from the trait reaches the provider itself, or a mock's `read_bytes` would call the real `read`.
 */
function shielded({ key, provider = {}, outer: beyond }: Provided): object {
  const wrap =
    (method: Closure<unknown[], unknown>) =>
    (...args: unknown[]): unknown => {
      const saved = current;
      const { provided: outer, task } = context();
      const inner = { provided: { key, beyond, outer }, task };
      current = inner;
      try {
        return method.apply(provider, args);
      } finally {
        if (current === inner) current = saved;
      }
    };
  const inherited: readonly PropertyKey[] = Reflect.get(provider, "$inherited") ?? [];
  // A provider from JavaScript may have its methods on a prototype, so each is looked up when first called.
  const finder = new Proxy(
    {},
    {
      get(_, name, made: object) {
        const method =
          Reflect.get(provider, name) ??
          panic(`the provider of \`${key.split("#")[0]}\` has no method \`${String(name)}\``);
        const wrapped = (): unknown => (method.$async ? dual(wrap(method), wrap(method.$async)) : wrap(method));
        const value = inherited.includes(name) ? method : wrapped();
        Object.defineProperty(made, name, { value });
        return value;
      },
    },
  );
  return Object.create(finder);
}

/** The last search, which a loop repeats. */
let last: Readonly<{ provided: Provided | undefined; key: string; provider: object | undefined }> | undefined;

function providerOf(key: string): object | undefined {
  const { provided } = context();
  if (last?.key === key && last.provided === provided) return last.provider;
  const entry = find(key);
  if (entry && !shields.has(entry)) shields.set(entry, shielded(entry));
  last = { provided, key, provider: entry && shields.get(entry) };
  return last.provider;
}

export function capability<Provider extends object>(key: string, fallback?: Provider): Provider {
  return (
    (lookUp?.(key) as Provider | undefined) ??
    fallback ??
    panic(`the capability \`${key.split("#")[0]}\` has no provider`)
  );
}

/**
 * `with Name = provider in action()`, for JavaScript. It holds across the suspensions of the Ori code that `action`
 * calls, and in Node across those of `action` itself.
 */
export function withCapability<Result>(name: string, provider: object, action: () => Result): Result {
  const hooks = carrier ? undefined : globalThis.process?.getBuiltinModule?.("async_hooks");
  if (hooks) carrier = new hooks.AsyncLocalStorage();
  const [outer, before] = [provide(name, provider), lend()];
  try {
    return carrier ? carrier.run(current, action) : action();
  } finally {
    reclaim(before);
    current = outer;
  }
}
