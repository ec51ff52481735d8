/** Running one task: here on the event loop, or as a job for the pool. */
import { awaitable, caught, enter, isUncatchable, leave, type Provided, restore } from "../core.ts";
import { type Home, type PackedClosure, type Parcel, type Program, pack, packClosure, Unportable } from "./portable.ts";
import { Cancelled, type Limits, type Task } from "./task.ts";
import { now } from "./timers.ts";

export type Thunk = () => unknown;

export type Ending<Value = unknown> =
  | { readonly kind: "returned"; readonly value: Value; readonly hasCommitted?: boolean }
  /** `error` is what was thrown, if that was on this thread. */
  | { readonly kind: "panicked"; readonly message: string; readonly error?: unknown }
  | { readonly kind: "cancelled" }
  /** Its worker ran out of memory. */
  | { readonly kind: "exhausted" };

export function endingOf(error: unknown): Ending<never> {
  if (error instanceof Cancelled) return { kind: "cancelled" };
  return { kind: "panicked", message: isUncatchable(error) ? error.message : caught(error), error };
}

export function isCommitted(ending: Ending): boolean {
  return ending.kind === "returned" && ending.hasCommitted === true;
}

export function isFatal(ending: Ending): boolean {
  return ending.kind === "panicked" && isUncatchable(ending.error);
}

/**
 * A task that held its thread past the deadline kept the timer from firing, and counts as cancelled.
 * Not so one that has committed: `timeout(op: c.receive(), ...)` would drop the value that it took.
 */
export function inTime(ending: Ending, { deadline }: Limits): Ending {
  return now() < deadline || isCommitted(ending) || isFatal(ending) ? ending : { kind: "cancelled" };
}

/** Runs the task up to its first suspension before it returns. */
export function runHere(thunk: Thunk, task: Task, provided: Provided | undefined, end: (ending: Ending) => void): void {
  const outer = enter(provided, task);
  let result: unknown;
  try {
    result = awaitable(thunk)();
  } catch (error) {
    restore(outer);
    end(endingOf(error));
    return;
  }
  restore(outer);
  const finish = (ending: Ending): void => {
    leave();
    end(ending);
  };
  if (result instanceof Promise)
    result.then(
      (value) => finish({ kind: "returned", value, hasCommitted: task.hasCommitted }),
      (error) => finish(endingOf(error)),
    );
  else end({ kind: "returned", value: result, hasCommitted: task.hasCommitted });
}

export interface Job extends PackedClosure {
  /** The ids of the modules that a worker must have loaded. */
  readonly modules: readonly string[];
  readonly provided?: Parcel;
  readonly limits: Limits;
  readonly suspends: boolean;
  /** The milliseconds that it has from its start. */
  readonly allowance?: number;
}

/** Turns the tasks of one group into jobs. */
export class Packer {
  private readonly known = new Map<unknown, readonly [Parcel, Set<Home>]>();
  private readonly providers = new Map<Provided, readonly [Parcel, Set<Home>]>();

  /** Undefined if the task holds something that cannot leave this thread. In a bundle, `program` has all its modules. */
  pack(
    thunk: Thunk,
    provided: Provided | undefined,
    limits: Limits,
    allowance: number | undefined,
  ): { readonly job: Job; readonly program?: Program } | undefined {
    try {
      const needed = new Set<Home>();
      const providers = provided && (this.providers.get(provided) ?? ([pack(provided, needed), needed] as const));
      if (provided && providers) this.providers.set(provided, providers);
      const homes = new Set(providers?.[1]);
      const packed = packClosure(thunk, this.known, homes);
      const modules = [...new Set([...homes].map(({ id }) => id))];
      const programs = [...homes].flatMap(({ program }) => (program?.modules ? [program] : []));
      const program = programs.find((one) => modules.every((id) => one.modules?.includes(id)));
      const suspends = awaitable(thunk) !== thunk;
      return program || programs.length === 0
        ? { job: { ...packed, modules, provided: providers?.[0], limits, suspends, allowance }, program }
        : undefined;
    } catch (error) {
      if (error instanceof Unportable) return undefined;
      throw error;
    }
  }
}
