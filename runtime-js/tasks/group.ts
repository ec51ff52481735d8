/** Tasks that start in order, and are awaited and cancelled together. Every pattern is a group. */
import { context, type Provided } from "../core.ts";
import { type Ending, endingOf, inTime, isCommitted, isFatal, Packer, runHere, type Thunk } from "./jobs.ts";
import { post } from "./mail.ts";
import { hasPool, hasWorkersFor, submit } from "./pool.ts";
import { type Parcel, unpack } from "./portable.ts";
import { Queue } from "./queue.ts";
import { currentTask, type Limits, Task, UNLIMITED } from "./task.ts";
import { sharedInts } from "./threads.ts";
import { at, now } from "./timers.ts";
import { forgetPanic, notePanic, wait } from "./waiting.ts";

export type Reason = "Timeout" | "SiblingFailed" | "NurseryExited" | "ExplicitCancel";

export interface GroupOptions {
  /** How many tasks may be under way at once. */
  readonly limit?: number;
  readonly deadline?: number;
  /** Of a lone task: the milliseconds that it has from its start, which may come after a worker's. */
  readonly allowance?: number;
  /** Whether anything but the deadline may cancel the running tasks. */
  readonly cancels?: boolean;
  /** The tasks belong to no parent. */
  readonly detached?: boolean;
  /** Their results cannot cross threads, or they should not. */
  readonly staysHere?: boolean;
  /** Called as each task ends by itself. */
  readonly onEnd?: (ending: Ending) => void;
}

interface Member {
  readonly number: number;
  readonly thunk: Thunk;
  readonly provided: Provided | undefined;
}

function unpacked(ending: Ending<Parcel>): Ending {
  try {
    return ending.kind === "returned" ? { ...ending, value: unpack(ending.value) } : ending;
  } catch (error) {
    return endingOf(error);
  }
}

let lastGroup = 0;

export class Group {
  readonly endings: Ending[] = [];
  limits: Limits;
  /** Why tasks were cancelled, once any was. */
  reason?: Reason;
  /** Whether a task has returned after it committed. */
  hasCommitted = false;
  private readonly parent: Task | undefined;
  private readonly flag?: Int32Array;
  private readonly packer = new Packer();
  private readonly waiting = new Queue<Member>();
  /** The function that cancels each task that was handed on. */
  private readonly running = new Map<number, (evenIfStarted: boolean) => void>();
  private readonly local = new Queue<() => void>();
  private count = 0;
  private isPumping = false;
  private whenOver?: () => void;
  private stopTimer?: () => void;
  private readonly follow = (): void => this.cancel("NurseryExited");
  /** Also told of a cancellation. */
  onCancel?: () => void;

  constructor(private readonly options: GroupOptions) {
    const { deadline, cancels, detached } = options;
    this.parent = detached ? undefined : currentTask();
    this.parent?.throwIfCancelled();
    const outer = this.parent?.limits ?? { ...UNLIMITED, background: detached === true };
    this.flag = cancels || deadline !== undefined ? sharedInts(1) : undefined;
    this.limits = this.flag
      ? {
          ...outer,
          flags: [...outer.flags, this.flag],
          deadline: Math.min(outer.deadline, deadline ?? outer.deadline),
          domain: `${post.self} ${++lastGroup}`,
        }
      : outer;
    this.parent?.listeners.add(this.follow);
    if (deadline !== undefined) this.stopTimer = at(deadline, outer.background, () => this.cancel("Timeout"));
  }

  add(thunk: Thunk): void {
    const number = this.count++;
    if (this.reason) this.endings[number] = { kind: "cancelled" };
    else this.waiting.push({ number, thunk, provided: context().provided });
    this.pump();
  }

  /** With `evenIfStarted` false, the tasks that are under way go on to their end. */
  cancel(reason: Reason, evenIfStarted = true): void {
    if (!this.reason || (evenIfStarted && reason === "Timeout" && this.flag?.[0] === 0)) this.reason = reason;
    while (this.waiting.length > 0) this.endings[this.waiting.take().number] = { kind: "cancelled" };
    if (evenIfStarted && this.flag) Atomics.store(this.flag, 0, 1);
    for (const cancel of [...this.running.values()]) cancel(evenIfStarted);
    if (evenIfStarted) this.onCancel?.();
    this.pump();
  }

  /**
   * Waits until every task has ended. A parent that is cancelled meanwhile waits too, and unwinds afterwards,
   * unless that would drop a value that a task took from a channel.
   */
  async join(): Promise<readonly Ending[]> {
    const { parent } = this;
    try {
      if (this.running.size + this.waiting.length > 0) {
        await wait<void>((resolve) => {
          this.whenOver = resolve;
          return () => {
            this.follow();
            return false;
          };
        });
      }
    } finally {
      this.stopTimer?.();
      forgetPanic(this);
      parent?.listeners.delete(this.follow);
    }
    if (this.hasCommitted) parent?.commit();
    else parent?.throwIfCancelled();
    return this.endings;
  }

  private pump(): void {
    if (this.isPumping) return;
    this.isPumping = true;
    while (this.waiting.length > 0 && this.running.size < (this.options.limit ?? Number.POSITIVE_INFINITY))
      this.launch(this.waiting.take());
    this.isPumping = false;
    if (this.running.size + this.waiting.length === 0) this.whenOver?.();
  }

  private finish(number: number, ending: Ending): void {
    this.running.delete(number);
    this.endings[number] = ending;
    if (ending.kind === "panicked" && !isFatal(ending)) notePanic(this, ending.message);
    this.hasCommitted ||= isCommitted(ending);
    if (this.flag?.[0] === 0 && now() >= this.limits.deadline) this.cancel("Timeout");
    if (ending.kind !== "cancelled") this.options.onEnd?.(ending);
    this.pump();
  }

  private launch(member: Member): void {
    const { number, thunk, provided } = member;
    const { allowance } = this.options;
    const packed =
      !this.options.staysHere && hasPool() ? this.packer.pack(thunk, provided, this.limits, allowance) : undefined;
    if (!packed || !hasWorkersFor(packed.program, packed.job.modules)) {
      this.launchHere(member);
      return;
    }
    const cancel = submit(packed.job, packed.program, (ending) => {
      if (ending.kind !== "refused") this.finish(number, unpacked(ending));
      else if (this.reason) this.finish(number, { kind: "cancelled" });
      else this.launchHere(member);
    });
    this.running.set(number, cancel);
  }

  private launchHere({ number, thunk, provided }: Member): void {
    const { allowance } = this.options;
    const task = new Task(this.limits);
    let hasStarted = false;
    this.running.set(number, (evenIfStarted) => (evenIfStarted || !hasStarted) && task.cancel());
    this.local.push(() => {
      hasStarted = true;
      if (!task.begin(allowance)) {
        this.finish(number, { kind: "cancelled" });
        return;
      }
      if (allowance !== undefined) {
        this.limits = task.limits;
        this.stopTimer?.();
        this.stopTimer = at(task.limits.deadline, task.limits.background, () => this.cancel("Timeout"));
      }
      runHere(thunk, task, provided, (ending) => this.finish(number, inTime(ending, task.limits)));
    });
    // A task starts after the code that made it has reached a suspension, as it would on another thread.
    if (this.local.length === 1) queueMicrotask(() => this.startLocal());
  }

  private startLocal(): void {
    for (; this.local.length > 0; this.local.take()) this.local.peek()?.();
  }
}
