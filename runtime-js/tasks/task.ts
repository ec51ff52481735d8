/** A task's identity and its cancellation. */

import { context } from "../core.ts";
import { now } from "./timers.ts";

/** What can cancel a task, in a form that other threads can read. */
export interface Limits {
  /** One for each enclosing group that can cancel. Each becomes 1 when it does. */
  readonly flags: readonly Int32Array[];
  /** As `now()` counts. */
  readonly deadline: number;
  /** Names the innermost such group. Only tasks of one domain share a worker, since it may have to be stopped. */
  readonly domain: string;
  /** Nothing waits for it, so it does not keep the process alive. */
  readonly background: boolean;
}

export const UNLIMITED: Limits = { flags: [], deadline: Number.POSITIVE_INFINITY, domain: "", background: false };

/** Unwinds a cancelled task. `catch` does not stop it. */
export class Cancelled extends Error {
  readonly uncatchable = true;
}

/** A wait that is under way. It knows its place in its list, since a `Set` is slow to fill and empty at every message. */
export interface Waiter {
  at: number;
  readonly abandon: (error?: Error) => void;
}

export class Task {
  /** Once it has been thrown, clean-up may suspend and loop in peace. */
  isUnwinding = false;
  /** It has done what cannot be undone, such as take a value from a channel, so a result that it gives must not be dropped. */
  hasCommitted = false;
  /** It has committed since the last checkpoint, and may be about to return. */
  isSpared = false;
  exchanges = 0;
  private isMarked = false;
  readonly waits: Waiter[] = [];
  /** The groups that a cancellation is passed on to. */
  readonly listeners = new Set<() => void>();

  constructor(public limits: Limits) {}

  get isCancelled(): boolean {
    const { flags, deadline } = this.limits;
    return (
      this.isMarked ||
      flags.some((flag) => Atomics.load(flag, 0) === 1) ||
      (deadline !== UNLIMITED.deadline && now() >= deadline)
    );
  }

  /** False if it must not start. Its allowance, in milliseconds, counts from here, however late that is. */
  begin(allowance = Number.POSITIVE_INFINITY): boolean {
    if (this.isCancelled || allowance <= 0) return false;
    const deadline = now() + allowance;
    if (deadline < this.limits.deadline) this.limits = { ...this.limits, deadline };
    return true;
  }

  cancel(): void {
    if (this.isMarked) return;
    this.isMarked = true;
    for (const listener of [...this.listeners]) listener();
    for (const { abandon } of [...this.waits]) abandon();
  }

  commit(): void {
    this.hasCommitted = true;
    this.isSpared = true;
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
  if (--passesLeft <= 0) check();
}

/** A short loop between a `receive` and the end of its task, as in `timeout(op: parse(c.receive()))`, is let finish. */
function check(): void {
  passesLeft = PASSES_BETWEEN_CHECKS;
  const task = currentTask();
  if (task?.isSpared) task.isSpared = false;
  else task?.throwIfCancelled();
}

const EXCHANGES_BETWEEN_CHECKS = 64;

/** Before a `send` or `receive`, where stopping loses nothing. A task that never has to wait would not stop otherwise. */
export function beforeExchange(task: Task | undefined): void {
  if (task && ++task.exchanges % EXCHANGES_BETWEEN_CHECKS === 0) task.throwIfCancelled();
}
