/** One worker, as the pool keeps track of it. */
import { workerUrl } from "../location.ts";
import { startWorker } from "../node-threads.ts";
import { heldWhileAwaited } from "./holds.ts";
import type { Ending, Job } from "./jobs.ts";
import type { Child } from "./links.ts";
import { type Letter, post, receiveLetter, tell } from "./mail.ts";
import type { Parcel, Program } from "./portable.ts";
import { hasSharedMemory, sharedInts } from "./threads.ts";
import { at } from "./timers.ts";
import { type Output, writeOutput } from "./worker-output.ts";

/** A job is `refused` if no worker can load its code. It has then not started, and can run where it was made. */
export type Done = (ending: Ending<Parcel> | { readonly kind: "refused" }) => void;

export interface Entry {
  readonly id: number;
  readonly job: Job;
  readonly program: Program | undefined;
  readonly done: Done;
  thread?: Thread;
  isCancelled?: boolean;
  isOver?: boolean;
  stopTimer?: () => void;
}

export function end(entry: Entry, ending: Parameters<Done>[0]): void {
  if (entry.isOver) return;
  entry.isOver = true;
  entry.stopTimer?.();
  entry.done(ending);
}

/** A job as a worker gets it. A capture that the worker has had before is sent as its number alone. */
export interface Order extends Omit<Job, "captures"> {
  readonly id: number;
  readonly captures: readonly (readonly [number: number, parcel?: Parcel])[];
}

export interface Batch {
  readonly orders: readonly Order[];
  /** The worker may forget the captures that it has kept. */
  readonly isFresh: boolean;
}

/** What a thread tells the pool. */
export interface Supervisor {
  /** It can take more. `unstarted` is what it hands back. */
  free(unstarted: readonly Entry[]): void;
  /** It could not load this module, or without one, could not start at all. */
  unfit(thread: Thread, module?: string): void;
  gone(thread: Thread): void;
}

/** The places of the counters that a worker shares with the pool. */
export const [LAST_STARTED, READING, WRITTEN] = [0, 1, 2];

/** How long a worker has to answer a cancellation before it is stopped. */
const GRACE_MILLISECONDS = 250;
/**
 * A busy machine must not be enough to stop one that uses channels, and may hold a value that nobody else knows of,
 * or one that is still loading, whose successor would be as slow.
 */
const MOST_GRACES = 10;
const LARGEST_BATCH = 64;

let lastThread = 0;

export class Thread {
  readonly number = ++lastThread;
  readonly live = new Map<number, Entry>();
  /** Handed over and not yet known to have started. While there are any, it takes no more. */
  batch: readonly Entry[] = [];
  batchSize = 1;
  domain = "";
  isStopping = false;
  private readonly child: Child;
  private readonly kept = new Map<Parcel, number>();
  private readonly progress = sharedInts(3);
  private sent = 0;
  private isUp = false;
  private usesChannels = false;
  /** The graces that have passed since it last said that a cancelled task is cleaning up. */
  private silences = 0;
  private isWatched = false;
  private release?: () => void;

  /** Throws if the host allows no thread. */
  constructor(
    readonly program: Program | undefined,
    private readonly pool: Supervisor,
  ) {
    const source = program?.source;
    this.child = startWorker(source ? { source } : { url: workerUrl() ?? "" }, {
      hear: (letter) => this.hear(letter),
      end: (how, isOutOfMemory) =>
        this.bury(isOutOfMemory ? { kind: "exhausted" } : { kind: "panicked", message: `the task's thread ${how}` }),
    });
    this.write({ kind: "start", to: this.number, from: 0, body: this.progress });
  }

  /** A worker holds the process only from a letter until it says that it has nothing left to do. */
  write(letter: Letter): void {
    this.sent++;
    this.noteChannels(letter);
    this.release ??= heldWhileAwaited(this.child);
    this.child.post(letter);
  }

  take(entries: readonly Entry[]): void {
    const isFresh = this.live.size === 0 && !entries[0].job.captures.some((parcel) => this.kept.has(parcel));
    if (isFresh) this.kept.clear();
    if (this.live.size === 0) this.usesChannels = false;
    this.batch = entries;
    this.domain = entries[0].job.limits.domain;
    const orders = entries.map((entry): Order => {
      entry.thread = this;
      this.live.set(entry.id, entry);
      const captures = entry.job.captures.map((parcel): Order["captures"][number] => {
        if ("value" in parcel && typeof parcel.value !== "object" && typeof parcel.value !== "string")
          return [-1, parcel];
        const known = this.kept.get(parcel);
        if (known === undefined) this.kept.set(parcel, this.kept.size);
        return known === undefined ? [this.kept.size - 1, parcel] : [known];
      });
      return { ...entry.job, id: entry.id, captures };
    });
    tell(this.number, "batch", { orders, isFresh } satisfies Batch);
  }

  /** Asks the task to stop. If the worker is stuck and holds only cancelled tasks, it is stopped instead. */
  cancel(entry: Entry): void {
    entry.isCancelled = true;
    tell(this.number, "cancel", entry.id);
    this.silences = 0;
    if (!this.isWatched) this.watch();
  }

  private watch(): void {
    this.isWatched = true;
    later(() => {
      const cancelled = [...this.live.values()].filter(({ isCancelled }) => isCancelled);
      this.isWatched = false;
      if (cancelled.length === 0 || this.isStopping) return;
      const isLoading = !this.isUp || (hasSharedMemory() && Atomics.load(this.progress, LAST_STARTED) === 0);
      const isStuck = ++this.silences >= (this.usesChannels || isLoading ? MOST_GRACES : 1);
      if (isStuck && cancelled.length === this.live.size) this.stop();
      else {
        tell(this.number, "cancel", cancelled[0].id);
        this.watch();
      }
    });
  }

  /** Its tasks end at once. A read of the input cannot be interrupted, and holds a lock, so the thread outlives that. */
  private stop(): void {
    this.isStopping = true;
    this.release?.();
    for (const entry of this.live.values()) end(entry, { kind: "cancelled" });
    if (Atomics.compareExchange(this.progress, READING, 1, 2) === 0) this.child.stop();
    else later(() => this.stop());
    this.child.unref();
  }

  private noteChannels({ kind }: Letter): void {
    if (kind === "send" || kind === "receive") this.usesChannels = true;
  }

  private hear(letter: Letter): void {
    const { kind, to, body } = letter;
    this.noteChannels(letter);
    if (to !== 0) post.deliver(letter);
    else if (kind === "done") this.finish(...(body as [number, Ending<Parcel>]));
    else if (kind === "output") writeOutput(body as Output, this.progress.subarray(WRITTEN));
    else if (kind === "ready") this.ready(Number(body));
    else if (kind === "timed") {
      const [id, deadline] = body as [number, number];
      const entry = this.live.get(id);
      if (entry) entry.stopTimer = at(deadline, entry.job.limits.background, () => this.cancel(entry));
    } else if (kind === "idle") {
      if (body !== this.sent) return;
      this.release?.();
      this.release = undefined;
      this.child.unref();
    } else if (kind === "up") this.isUp = true;
    else if (kind === "unfit") this.pool.unfit(this, String(body));
    // The grace that is under way was answered, so the count starts with the next.
    else if (kind === "cleaning") this.silences = -1;
    else receiveLetter(letter);
  }

  private finish(id: number, ending: Ending<Parcel>): void {
    const entry = this.live.get(id);
    this.live.delete(id);
    if (entry) end(entry, ending);
    if (this.batch.length === 0) this.pool.free([]);
  }

  /** A worker that finds its batch slow starts only a part of it, and the rest goes back to the queue. */
  private ready(started: number): void {
    const isQuick = started === this.batch.length && this.live.size === 0;
    this.batchSize = isQuick ? Math.min(LARGEST_BATCH, this.batchSize * 2) : 1;
    this.pool.free(this.handBack(started));
  }

  private handBack(started: number): readonly Entry[] {
    const unstarted = this.batch.slice(started);
    this.batch = [];
    for (const entry of unstarted) {
      this.live.delete(entry.id);
      entry.thread = undefined;
      if (entry.isCancelled) end(entry, { kind: "cancelled" });
    }
    return unstarted;
  }

  private bury(failure: Ending<Parcel>): void {
    this.release?.();
    if (!this.isUp && !this.isStopping) this.pool.unfit(this);
    const last = Atomics.load(this.progress, LAST_STARTED);
    // Without shared memory any of them may have started. One that started nothing would fail the same way
    // again, so its first job fails with it.
    const started = hasSharedMemory() ? this.batch.findIndex(({ id }) => id === last) + 1 : this.batch.length;
    const unstarted = this.handBack(this.isUp ? Math.max(started, last === 0 ? 1 : 0) : 0);
    for (const entry of this.live.values()) end(entry, this.isStopping ? { kind: "cancelled" } : failure);
    this.pool.gone(this);
    this.pool.free(unstarted);
  }
}

/** After a grace, which does not keep the process alive. A browser's timer is a number. */
function later(action: () => void): void {
  setTimeout(action, GRACE_MILLISECONDS).unref?.();
}
