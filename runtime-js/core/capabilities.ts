/** The context of the running task: the capabilities provided to it, and its identity for cancellation. */

import type { AsyncLocalStorage } from "node:async_hooks";
import { type Closure, mapForms } from "./closures.ts";
import { panic } from "./panics.ts";

/** The providers in force, innermost first. An entry with no provider only changes which are hidden. */
export interface Provided {
  /** `Name#module`, or `Name` for a trait of the prelude. JavaScript provides `Name#`, which stands for all of that name. */
  readonly key?: string;
  readonly provider?: object;
  /** Set for JavaScript's provider: gives it with its methods' values converted as the shape says. */
  readonly convert?: (provider: object, shape: string) => object;
  readonly hidden: Hidden | undefined;
  readonly outer: Provided | undefined;
}

/** The providers whose own methods are running. */
export interface Hidden {
  readonly entry: Provided | undefined;
  readonly next: Hidden | undefined;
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
  // Most calls change nothing, and to store an object here costs several times what the call does.
  if (before !== current) resting = current;
  return before;
}

export function reclaim(before: Context): void {
  if (current !== resting) current = resting;
  if (resting !== before) resting = before;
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

export function provide(key: string, provider: object, convert?: Provided["convert"]): Context {
  const { provided, task } = context();
  return enter({ key, provider, convert, hidden: provided?.hidden, outer: provided }, task);
}

/** A `def impl` yields to any provider that is already in force. */
export function provideDefault(key: string, provider: object): Context {
  return entryFor(key) ? current : provide(key, provider);
}

export function entryFor(key: string): Provided | undefined {
  const { provided } = context();
  for (let entry = provided; entry; entry = entry.outer) {
    if (!entry.key || !(entry.key === key || (entry.key.endsWith("#") && `${key}#`.startsWith(entry.key)))) continue;
    let hidden = provided?.hidden;
    while (hidden && hidden.entry !== entry) hidden = hidden.next;
    if (!hidden) return entry;
  }
  return undefined;
}

export function enterHiding(hidden: Hidden | undefined): Context {
  const { provided, task } = context();
  return provided ? enter({ hidden, outer: provided.key ? provided : provided.outer }, task) : current;
}

/** A loop repeats it. */
let lastHiding: Readonly<{ from: Context; key: string; to: Context }> | undefined;

/** Starts a provider's own method. If that uses its capability, as a logger that adds a prefix does, it reaches the provider that it replaced. */
export function hide(key: string, dictionary?: unknown, method?: string): Context {
  // Where the impl is not known until now, its dictionary says which methods are not its own.
  const inherited = dictionary ? Reflect.get(dictionary, "$inherited") : undefined;
  if (Array.isArray(inherited) && inherited.includes(method)) return current;
  const [outer, from] = [current, context()];
  if (lastHiding?.from === from && lastHiding.key === key) current = lastHiding.to;
  else {
    enterHiding({ entry: entryFor(key), next: from.provided?.hidden });
    lastHiding = { from, key, to: current };
  }
  return outer;
}

/** The closure, run in the context that `start` enters. */
export function entering(
  closure: Closure<unknown[], unknown>,
  start: () => Context,
  self?: object,
): Closure<unknown[], unknown> {
  const wrap =
    (form: Closure<unknown[], unknown>) =>
    (...args: unknown[]): unknown => {
      const outer = start();
      const inner = current;
      try {
        return form.apply(self, args);
      } finally {
        // One that has suspended has put its context away.
        if (current === inner) current = outer;
      }
    };
  return mapForms(closure, wrap);
}

function providerOf(key: string, shape?: string): object | undefined {
  const entry = entryFor(key);
  return shape && entry?.convert && entry.provider ? entry.convert(entry.provider, shape) : entry?.provider;
}

/** `shape` is that of the method about to be called, if it has one. Only a provider from JavaScript pays for it. */
export function capability<Provider extends object>(key: string, fallback?: Provider, shape?: string): Provider {
  return (
    (lookUp?.(key, shape) as Provider | undefined) ??
    fallback ??
    panic(`the capability \`${key.split("#")[0]}\` has no provider`)
  );
}

/** An object of JavaScript as a provider. It may have its methods on a prototype, so each is looked up when first called. */
function adopted(name: string, provider: object): object {
  const finder = new Proxy(
    {},
    {
      get(_, key, made: object) {
        const method =
          Reflect.get(provider, key) ?? panic(`the provider of \`${name}\` has no method \`${String(key)}\``);
        const value = entering(method, () => hide(`${name}#`), provider);
        Object.defineProperty(made, key, { value });
        return value;
      },
    },
  );
  return Object.create(finder);
}

/** `withCapability`, which supplies the converter, so that a program with no such provider bundles none. */
export function withForeignProvider<Result>(
  name: string,
  provider: object,
  action: () => Result,
  convert: Provided["convert"],
): Result {
  const hooks = carrier ? undefined : globalThis.process?.getBuiltinModule?.("async_hooks");
  if (hooks) carrier = new hooks.AsyncLocalStorage();
  const [outer, before] = [provide(`${name}#`, adopted(name, provider), convert), lend()];
  try {
    return carrier ? carrier.run(current, action) : action();
  } finally {
    reclaim(before);
    current = outer;
  }
}
