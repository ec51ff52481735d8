/** `parallel`, `spawn`, `timeout` and `nursery`. */
import {
  awaitable,
  type Context,
  context,
  type Int,
  leave,
  type Option,
  Panic,
  panic,
  park,
  type Result,
  restore,
} from "../core.ts";
import { Group } from "./group.ts";
import { type Ending, isCommitted, isFatal, runHere, type Thunk } from "./jobs.ts";
import { warmUp } from "./pool.ts";
import { homeOf } from "./portable.ts";
import { currentTask, Task } from "./task.ts";
import { after, millisecondsOf } from "./timers.ts";
import { wait } from "./waiting.ts";

interface CancellationError {
  readonly reason: { readonly $tag: string; readonly message?: string };
  readonly task_id: Int;
}

/** How a cancellation becomes the tasks' error type, if it can. */
type Conversion<E> = Option<(error: never) => E>;

function isFailure(ending: Ending, wraps: boolean): boolean {
  return ending.kind !== "returned" || (!wraps && (ending.value as Result<unknown, unknown>).$tag === "Err");
}

export function panicOf(ending: Ending): unknown {
  return ending.kind === "panicked"
    ? (ending.error ?? new Panic(ending.message))
    : new Panic(ending.kind === "exhausted" ? "a task ran out of memory" : "the task was cancelled");
}

/** With `wraps` a task's value goes in an `Ok`; otherwise it is a `Result` already. */
async function resultsOf<T, E>(
  group: Group,
  wraps: boolean,
  conversion: Conversion<E>,
  firstFailure?: () => Ending | undefined,
): Promise<Result<T, E>[]> {
  const caller = context();
  const endings = await park(group.join());
  restore(caller);
  try {
    return converted<T, E>(group, endings, wraps, conversion, firstFailure?.());
  } finally {
    leave();
  }
}

function converted<T, E>(
  group: Group,
  endings: readonly Ending[],
  wraps: boolean,
  conversion: Conversion<E>,
  sibling: Ending | undefined,
): Result<T, E>[] {
  const raised = endings.find(
    (ending) =>
      isFatal(ending) || (conversion.$tag === "None" && (ending.kind === "panicked" || ending.kind === "exhausted")),
  );
  if (raised) throw panicOf(raised);
  return endings.map((ending, number): Result<T, E> => {
    if (ending.kind === "returned")
      return wraps ? { $tag: "Ok", value: ending.value as T } : (ending.value as Result<T, E>);
    if (conversion.$tag === "None") {
      if (sibling?.kind === "returned") return sibling.value as Result<T, E>;
      currentTask()?.throwIfCancelled();
      panic("the task was cancelled");
    }
    const reason =
      ending.kind === "panicked"
        ? { $tag: "Panicked", message: ending.message }
        : { $tag: ending.kind === "exhausted" ? "ResourceExhausted" : (group.reason ?? "Timeout") };
    const error: CancellationError = { reason, task_id: number };
    return { $tag: "Err", error: conversion.value(error as never) };
  });
}

function limitOf(limit: Option<Int>): number | undefined {
  if (limit.$tag === "None") return undefined;
  return limit.value >= 1 ? Number(limit.value) : panic(`\`max_concurrent\` must be at least 1, not ${limit.value}`);
}

function deadlineOf(timeout: Option<Int>): number | undefined {
  return timeout.$tag === "Some" ? after(timeout.value) : undefined;
}

/** A worker takes tens of milliseconds to start, which must not count against a task's time. Gives the caller's context. */
async function warmedUp(sample: ((...args: never[]) => unknown) | undefined, tasks: number): Promise<Context> {
  const caller = context();
  const home = sample && homeOf(sample);
  if (home) await warmUp(home, tasks);
  return caller;
}

export async function parallel<T, E>(
  tasks: readonly Thunk[],
  limit: Option<Int>,
  timeout: Option<Int>,
  wraps: boolean,
  conversion: Conversion<E>,
  staysHere: boolean,
): Promise<readonly Result<T, E>[]> {
  if (timeout.$tag === "Some" && !staysHere) restore(await warmedUp(tasks[0], tasks.length));
  const group = new Group({ limit: limitOf(limit), deadline: deadlineOf(timeout), staysHere });
  for (const task of tasks) group.add(task);
  return resultsOf(group, wraps, conversion);
}

export function spawn(tasks: readonly Thunk[], limit: Option<Int>): void {
  const group = new Group({ limit: limitOf(limit), detached: true });
  for (const task of tasks) group.add(task);
}

/** How long an operation may wait for a worker before that counts against its time. */
const LONGEST_START_MILLISECONDS = 5000;

/** An operation that suspends stays on this thread: it mostly waits, and stops at its next wait or loop. */
export async function timeout<T, E>(
  task: Thunk,
  duration: Int,
  wraps: boolean,
  conversion: Conversion<E>,
  isPinned: boolean,
): Promise<Result<T, E>> {
  const staysHere = isPinned || awaitable(task) !== task;
  const allowance = millisecondsOf(duration);
  const group = new Group({ deadline: after(duration) + LONGEST_START_MILLISECONDS, allowance, staysHere });
  group.add(task);
  return (await resultsOf<T, E>(group, wraps, conversion))[0];
}

class Scope {
  isOpen = true;
  constructor(readonly group: Group) {}
}

export type Nursery<_T = unknown> = Scope;

export function spawnIn(scope: Nursery, task: Thunk): void {
  if (!scope.isOpen) panic("cannot spawn a task in a nursery that has ended");
  scope.group.add(task);
}

export async function nursery<T, E>(
  body: (scope: Nursery) => unknown,
  mode: { readonly $tag: string },
  timeout: Option<Int>,
  wraps: boolean,
  conversion: Conversion<E>,
  staysHere: boolean,
): Promise<readonly Result<T, E>[]> {
  const caller = context();
  if (timeout.$tag === "Some" && !staysHere) restore(await warmedUp(body, Number.POSITIVE_INFINITY));
  let failure: Ending | undefined;
  const group = new Group({
    deadline: deadlineOf(timeout),
    cancels: mode.$tag === "FailFast",
    staysHere,
    onEnd(ending) {
      if (mode.$tag === "CollectAll" || failure || !isFailure(ending, wraps)) return;
      failure = ending;
      group.cancel("SiblingFailed", mode.$tag === "FailFast");
    },
  });
  // The body's waits end with the tasks', or it could wait for ever on a channel that they were to fill.
  const task = new Task({ ...group.limits, flags: currentTask()?.limits.flags ?? [] });
  group.onCancel = () => task.cancel();
  const scope = new Scope(group);
  const ended = wait<Ending>((resolve) => {
    runHere(() => awaitable(body)(scope), task, caller.provided, resolve);
    return () => false;
  });
  const ending = await park(ended);
  restore(caller);
  group.hasCommitted ||= isCommitted(ending);
  const panics = ending.kind === "panicked";
  if (panics) group.cancel("NurseryExited");
  try {
    const results = await resultsOf<T, E>(group, wraps, conversion, () => failure);
    if (!panics) return results;
  } catch (error) {
    if (!panics) throw error;
  } finally {
    scope.isOpen = false;
  }
  throw panicOf(ending);
}
