/** A task's identity, its cancellation, and waiting. */
import { context, Panic } from "../core.ts";
import { onIdle } from "./threads.ts";

/** What can cancel a task, in a form that other threads can read. */
export interface Limits {
  /** One for each enclosing group that can cancel. Each becomes 1 when it does. */
  readonly flags: readonly Int32Array[];
  /** As `Date.now()` counts. */
  readonly deadline: number;
  /** Names the innermost such group. Only tasks of one domain share a worker, since it may have to be stopped. */
  readonly domain: string;
  /** Nothing waits for it, so it does not keep the process alive. */
  readonly background: boolean;
}

export const UNLIMITED: Limits = { flags: [], deadline: Number.POSITIVE_INFINITY, domain: "", background: false };

export function within(limits: Limits, milliseconds: number): Limits {
  return { ...limits, deadline: Math.min(limits.deadline, Date.now() + milliseconds) };
}

/** Unwinds a cancelled task. `catch` does not stop it. */
export class Cancelled extends Error {
  readonly uncatchable = true;
}

/** A wait that is under way. It knows its place in its list, since a `Set` is slow to fill and empty at every message. */
interface Waiter {
  at: number;
  readonly abandon: (error?: Error) => void;
}

/** False if it had been removed already. */
function removeWaiter(list: Waiter[], waiter: Waiter): boolean {
  if (list[waiter.at] !== waiter) return false;
  const last = list.pop() as Waiter;
  if (last !== waiter) list[waiter.at] = Object.assign(last, { at: waiter.at });
  return true;
}

export class Task {
  /** Once it has been thrown, clean-up may suspend and loop in peace. */
  isUnwinding = false;
  private isMarked = false;
  readonly waits: Waiter[] = [];
  /** The groups and futures that a cancellation is passed on to. */
  readonly listeners = new Set<() => void>();

  constructor(public limits: Limits) {}

  get isCancelled(): boolean {
    const { flags, deadline } = this.limits;
    return (
      this.isMarked ||
      flags.some((flag) => Atomics.load(flag, 0) === 1) ||
      (deadline !== UNLIMITED.deadline && Date.now() >= deadline)
    );
  }

  cancel(): void {
    if (this.isMarked) return;
    this.isMarked = true;
    for (const listener of [...this.listeners]) listener();
    for (const { abandon } of [...this.waits]) abandon();
  }

  unwind(): Cancelled {
    this.isUnwinding = true;
    return new Cancelled("the task was cancelled");
  }

  throwIfCancelled(): void {
    if (!this.isUnwinding && this.isCancelled) throw this.unwind();
  }
}

export function currentTask(): Task | undefined {
  return context().task as Task | undefined;
}

export function isCancelled(): boolean {
  return currentTask()?.isCancelled === true;
}

const PASSES_BETWEEN_CHECKS = 4096;
let passesLeft = PASSES_BETWEEN_CHECKS;

export function checkpoint(): void {
  if (--passesLeft > 0) return;
  passesLeft = PASSES_BETWEEN_CHECKS;
  currentTask()?.throwIfCancelled();
}

interface Holds {
  /** The waits of code outside any task. While there is one, background work keeps the process alive. */
  readonly waits: Waiter[];
  readonly handles: Set<{ ref(): unknown; unref(): unknown }>;
}

let known: Holds | undefined;

/** Each packed library has its own copy of the runtime, and one may wait for another's tasks, so all copies share these. */
function holds(): Holds {
  if (known) return known;
  const shared = globalThis as Record<symbol, Holds | undefined>;
  const key = Symbol.for("ori2js.holds");
  shared[key] ??= { waits: [], handles: new Set() };
  known = shared[key];
  return known;
}

let isWatching = false;
let isWorker = false;

export function becomeWorker(): void {
  isWorker = true;
}

/** Lets a timer or a thread hold the process only while something waits. Gives the function that forgets it. */
export function heldWhileAwaited(handle: { ref(): unknown; unref(): unknown }): () => void {
  const { waits, handles } = holds();
  if (isWorker || waits.length > 0) handle.ref();
  else handle.unref();
  handles.add(handle);
  return () => handles.delete(handle);
}

/** The latest panic of a task whose result nothing has taken. It is the usual cause of a deadlock. */
let unseen: { readonly group: object; readonly message: string } | undefined;

export function notePanic(group: object, message: string): void {
  unseen = { group, message };
}

export function forgetPanic(group: object): void {
  if (unseen?.group === group) unseen = undefined;
}

function failOuterWaits(): void {
  const cause = unseen ? `; earlier, a task panicked: ${unseen.message}` : "";
  const message = `deadlock: every task is waiting, and nothing can wake one${cause}`;
  const error = Object.assign(new Panic(message), { uncatchable: true });
  for (const { abandon } of [...holds().waits]) abandon(error);
}

/**
 * Waits for what `start` arranges. `start` gives a function that withdraws the request when the task is
 * cancelled. That returns false if an answer is on its way and must still be taken.
 */
export function wait<T>(
  start: (resolve: (value: T) => void, reject: (error: unknown) => void) => () => boolean,
): Promise<T> {
  const task = currentTask();
  const { waits: outerWaits, handles } = holds();
  const waits = task?.waits ?? outerWaits;
  if (!task && !isWatching) {
    isWatching = true;
    onIdle(failOuterWaits);
  }
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      if (removeWaiter(waits, waiter) && !task && waits.length === 0) for (const handle of handles) handle.unref();
    };
    const succeed = (value: T): void => {
      leave();
      resolve(value);
    };
    const fail = (error: unknown): void => {
      leave();
      reject(error);
    };
    const abandon = (error?: Error): void => {
      if (withdraw() || error) fail(error ?? task?.unwind());
    };
    const waiter = { at: waits.length, abandon };
    if (waits.push(waiter) === 1 && !task) for (const handle of handles) handle.ref();
    const withdraw = start(succeed, fail);
  });
}

const STEPS_BETWEEN_CHECKS = 256;
const LONGEST_TURN_MILLISECONDS = 50;
let stepsLeft = STEPS_BETWEEN_CHECKS;
let turnEnds: number | undefined;

/**
 * The result of a step that did not have to wait. Tasks that only feed each other would keep timers and I/O waiting
 * for ever, so now and then it comes after a turn of the event loop.
 */
export function fairly<T>(result: T): T | Promise<T> {
  if (--stepsLeft > 0) return result;
  turnEnds ??= Date.now() + LONGEST_TURN_MILLISECONDS;
  if (Date.now() < turnEnds) {
    stepsLeft = STEPS_BETWEEN_CHECKS;
    return result;
  }
  return new Promise((resolve) => {
    at(0, currentTask()?.limits.background === true, () => {
      turnEnds = undefined;
      resolve(result);
    });
  });
}

/** A promise of JavaScript's, which a task stops waiting for when it is cancelled. The work behind it goes on. */
export function interruptible<T>(pending: T): T | Promise<Awaited<T>> {
  const task = currentTask();
  if (!task || task.isUnwinding) return pending;
  const settled = Promise.resolve(pending);
  if (task.isCancelled) settled.catch(() => {});
  task.throwIfCancelled();
  return wait((resolve, reject) => {
    settled.then(resolve, reject);
    return () => true;
  });
}

const LONGEST_TIMER = 2 ** 31 - 1;

/** Calls `action` when `Date.now()` reaches `time`, and never before. Gives the function that calls it off. */
export function at(time: number, isBackground: boolean, action: () => void): () => void {
  let stop: () => void;
  const arm = (): void => {
    const timer = setTimeout(
      () => {
        forget?.();
        if (Date.now() >= time) action();
        else arm();
      },
      Math.min(Math.max(0, time - Date.now()), LONGEST_TIMER),
    );
    const forget = isBackground && typeof timer === "object" ? heldWhileAwaited(timer) : undefined;
    stop = () => {
      clearTimeout(timer);
      forget?.();
    };
  };
  arm();
  return () => stop();
}

/** When a `Duration` from now ends. */
export function after(nanoseconds: number | bigint): number {
  return Date.now() + Math.ceil(Number(nanoseconds) / 1e6);
}
