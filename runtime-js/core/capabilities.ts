import { panic } from "./panics.ts";

/** The providers in force, innermost first. */
export interface Provided {
  readonly key: string;
  readonly provider: object;
  readonly outer: Provided | undefined;
}

let provided: Provided | undefined;

/** Gives what `restore` takes to undo it. */
export function provide(key: string, provider: object): Provided | undefined {
  const outer = provided;
  provided = { key, provider, outer };
  return outer;
}

/** A `def impl` yields to any provider that is already in force. */
export function provideDefault(key: string, provider: object): Provided | undefined {
  return find(key) ? provided : provide(key, provider);
}

export function restore(outer: Provided | undefined): void {
  provided = outer;
}

function find(key: string): object | undefined {
  let entry = provided;
  while (entry && entry.key !== key) entry = entry.outer;
  return entry?.provider;
}

export function capability<Provider extends object>(key: string, fallback?: Provider): Provider {
  return (
    (find(key) as Provider | undefined) ?? fallback ?? panic(`the capability \`${key.split("#")[0]}\` has no provider`)
  );
}
