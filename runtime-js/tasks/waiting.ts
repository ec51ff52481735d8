/** Waits that a cancellation or a deadlock can end. */

import { Panic } from "../core.ts";
import { holds } from "./holds.ts";
import { currentTask, type Waiter } from "./task.ts";
import { onIdle } from "./threads.ts";
import { at, now } from "./timers.ts";

/** False if it had been removed already. */
function removeWaiter(list: Waiter[], waiter: Waiter): boolean {
  if (list[waiter.at] !== waiter) return false;
  const last = list.pop() as Waiter;
  if (last !== waiter) list[waiter.at] = Object.assign(last, { at: waiter.at });
  return true;
}

let isWatching = false;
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
  // Its stack would name only this listener.
  const error = Object.assign(new Panic(message), { uncatchable: true, stack: `Panic: ${message}` });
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
  turnEnds ??= now() + LONGEST_TURN_MILLISECONDS;
  if (now() < turnEnds) {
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
