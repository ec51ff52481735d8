/** What `std.async` is made of. */
import { type Int, panic } from "../core.ts";
import { Group } from "./group.ts";
import { type Ending, isCommitted, type Thunk } from "./jobs.ts";
import { panicOf } from "./patterns.ts";
import { nativeThroughout } from "./plain.ts";
import { currentTask } from "./task.ts";
import { after, at } from "./timers.ts";
import { wait } from "./waiting.ts";

export function sleep(nanoseconds: Int): Promise<void> {
  const task = currentTask();
  task?.throwIfCancelled();
  return wait((resolve) => {
    const stop = at(after(nanoseconds), task?.limits.background === true, resolve);
    return () => {
      stop();
      return true;
    };
  });
}

class Promised<T> {
  ending?: Ending<T>;
  readonly readers = new Set<() => void>();
  readonly group: Group;
  /** For another package's copy of the runtime, which does not know this one's handles. */
  readonly $native?: (value: T) => T = nativeThroughout;

  constructor(staysHere: boolean) {
    this.group = new Group({
      detached: true,
      cancels: true,
      staysHere,
      onEnd: (ending) => this.settle(ending as Ending<T>),
    });
  }

  settle(ending: Ending<T>): void {
    this.ending ??= ending;
    for (const reader of this.readers) reader();
    this.readers.clear();
  }
}

export type Future<T> = Promised<T>;

export function future<T>(task: () => T, staysHere: boolean): Future<T> {
  const made = new Promised<T>(staysHere);
  made.group.add(task);
  return made;
}

export function futureIsReady<T>({ ending }: Future<T>): boolean {
  return ending !== undefined;
}

export function cancelFuture<T>(made: Future<T>): void {
  made.settle({ kind: "cancelled" });
  made.group.cancel("ExplicitCancel");
}

export async function futureValue<T>(made: Future<T>): Promise<T> {
  currentTask()?.throwIfCancelled();
  if (!made.ending) {
    await wait<void>((resolve) => {
      made.readers.add(resolve);
      return () => made.readers.delete(resolve);
    });
  }
  const { ending = { kind: "cancelled" }, $native } = made;
  if (ending.kind !== "returned") throw panicOf(ending);
  return made instanceof Promised || !$native ? ending.value : $native(ending.value);
}

/**
 * A task that panics is out of the race. If all do, the first one's panic is raised again.
 * In a close finish, one that has committed wins: a `receive` that races a `sleep` must not lose its value.
 */
export async function race<T>(tasks: readonly Thunk[], staysHere: boolean): Promise<T> {
  if (tasks.length === 0) panic("`race` needs at least one task");
  let winner: Ending | undefined;
  const group = new Group({
    cancels: true,
    staysHere,
    onEnd(ending) {
      if (ending.kind !== "returned" || (winner && (isCommitted(winner) || !isCommitted(ending)))) return;
      winner = ending;
      group.cancel("ExplicitCancel");
    },
  });
  for (const task of tasks) group.add(task);
  const [first] = await group.join();
  if (winner?.kind === "returned") return winner.value as T;
  throw panicOf(first);
}
