/** The workers, and the queue of jobs for them. It lives on thread 0; a worker sends its own tasks' jobs here. */
import type { Worker, WorkerOptions } from "node:worker_threads";
import { workerUrl } from "../location.ts";
import { threads, workerFlags } from "../node-threads.ts";
import { heldWhileAwaited } from "./holds.ts";
import type { Ending, Job } from "./jobs.ts";
import { ask, handle, type Letter, post, receiveLetter, tell } from "./mail.ts";
import type { Home, Parcel, Program } from "./portable.ts";
import { Queue } from "./queue.ts";
import { poolSize, sharedInts } from "./threads.ts";
import { at } from "./timers.ts";
import { wait } from "./waiting.ts";

export type Done = (ending: Ending<Parcel>) => void;

interface Entry {
  readonly id: number;
  readonly job: Job;
  readonly program: Program | undefined;
  readonly done: Done;
  thread?: Thread;
  isCancelled?: boolean;
  isOver?: boolean;
  stopTimer?: () => void;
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

/** How long a cancelled task has to stop by itself before its worker is stopped. */
const GRACE_MILLISECONDS = 250;
const LARGEST_BATCH = 64;
/** Beyond the pool's size, for when every worker holds waiting tasks that must not share its fate. */
const SPARE_WORKERS = 8;
const STACK_MEGABYTES = 256;

const queue = /* @__PURE__ */ new Queue<Entry>();
const workers = new Map<number, Thread>();
let lastId = 0;
let lastThread = 0;
let size: number | undefined;

class Thread {
  readonly number = ++lastThread;
  readonly worker: Worker;
  readonly live = new Map<number, Entry>();
  /** Handed over and not yet known to have started. While there are any, it takes no more. */
  batch: readonly Entry[] = [];
  batchSize = 1;
  domain = "";
  isStopping = false;
  private readonly kept = new Map<Parcel, number>();
  /** The id of the last job that the worker started, its `host.reading`, and how many of its lines are printed. */
  private readonly progress = sharedInts(3);
  private sent = 0;
  private release?: () => void;
  private failure: Ending<Parcel> = { kind: "panicked", message: "the task's thread ended" };

  constructor(
    readonly program: Program | undefined,
    start: typeof Worker,
  ) {
    const options: WorkerOptions = {
      workerData: { oriThread: this.number, progress: this.progress },
      resourceLimits: { stackSizeMb: STACK_MEGABYTES },
      execArgv: workerFlags(),
      env: threads()?.SHARE_ENV,
    };
    this.worker = program?.source
      ? new start(program.source, { ...options, eval: true })
      : new start(new URL(workerUrl() ?? ""), options);
    this.worker.on("message", (letter: Letter) => this.hear(letter));
    this.worker.on("error", (error: Error) => {
      this.failure =
        "code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY"
          ? { kind: "exhausted" }
          : { kind: "panicked", message: `the task's thread failed: ${error.message}` };
    });
    this.worker.on("exit", () => this.bury());
    workers.set(this.number, this);
  }

  /** A worker holds the process only from a letter until it says that it has nothing left to do. */
  write(letter: Letter): void {
    this.sent++;
    this.release ??= heldWhileAwaited(this.worker);
    this.worker.postMessage(letter);
  }

  take(entries: readonly Entry[]): void {
    const isFresh = this.live.size === 0 && !entries[0].job.captures.some((parcel) => this.kept.has(parcel));
    if (isFresh) this.kept.clear();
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

  /** Its tasks end at once. A read of the input cannot be interrupted, and holds a lock, so the thread outlives that. */
  stop(): void {
    this.isStopping = true;
    this.release?.();
    for (const entry of this.live.values()) end(entry, { kind: "cancelled" });
    if (Atomics.compareExchange(this.progress, 1, 1, 2) === 0) void this.worker.terminate();
    else setTimeout(() => this.stop(), GRACE_MILLISECONDS).unref();
    this.worker.unref();
  }

  private hear(letter: Letter): void {
    const { kind, to, body } = letter;
    if (to !== 0) post.deliver(letter);
    else if (kind === "done") {
      const [id, ending] = body as [number, Ending<Parcel>];
      this.finish(id, ending);
    } else if (kind === "timed") {
      const [id, deadline] = body as [number, number];
      const entry = this.live.get(id);
      if (entry) entry.stopTimer = at(deadline, entry.job.limits.background, () => cancel(entry, true));
    } else if (kind === "ready") this.ready(Number(body));
    else if (kind === "idle") {
      if (body !== this.sent) return;
      this.release?.();
      this.release = undefined;
      this.worker.unref();
    } else if (kind === "log" || kind === "error") {
      console[kind](String(body));
      Atomics.add(this.progress, 2, 1);
      Atomics.notify(this.progress, 2);
    } else receiveLetter(letter);
  }

  private finish(id: number, ending: Ending<Parcel>): void {
    const entry = this.live.get(id);
    this.live.delete(id);
    if (entry) end(entry, ending);
    if (this.batch.length === 0) dispatch();
  }

  /** A worker that finds its batch slow starts only a part of it, and the rest goes back to the queue. */
  private ready(started: number): void {
    const isQuick = started === this.batch.length && this.live.size === 0;
    this.batchSize = isQuick ? Math.min(LARGEST_BATCH, this.batchSize * 2) : 1;
    this.giveBack(this.batch.slice(started));
    dispatch();
  }

  private giveBack(entries: readonly Entry[]): void {
    this.batch = [];
    for (const entry of entries) {
      this.live.delete(entry.id);
      entry.thread = undefined;
      if (entry.isCancelled) end(entry, { kind: "cancelled" });
    }
    if (entries.length > 0) queue.restore(entries);
  }

  private bury(): void {
    this.release?.();
    workers.delete(this.number);
    // One that never started anything would fail the same way again, so its first job fails with it.
    const started = this.batch.findIndex(({ id }) => id === Atomics.load(this.progress, 0)) + 1;
    this.giveBack(this.batch.slice(Atomics.load(this.progress, 0) === 0 ? 1 : started));
    for (const entry of this.live.values()) end(entry, this.isStopping ? { kind: "cancelled" } : this.failure);
    for (const to of [0, ...workers.keys()]) tell(to, "gone", this.number);
    dispatch();
  }
}

function end(entry: Entry, ending: Ending<Parcel>): void {
  if (entry.isOver) return;
  entry.isOver = true;
  entry.stopTimer?.();
  entry.done(ending);
}

/** Whether a job with this program can go to a worker. */
export function hasWorkersFor(program: Program | undefined): boolean {
  return hasPool() && (post.self !== 0 || program !== undefined || workerUrl() !== undefined);
}

export function hasPool(): boolean {
  size ??= poolSize();
  return size > 0;
}

/** The least busy worker that may take the job, a new one, or none for now. */
function workerFor({ program, job }: Entry): Thread | undefined {
  const all = [...workers.values()].filter((thread) => !thread.isStopping && thread.program === program);
  const suited = all.filter((thread) => thread.live.size === 0 || thread.domain === job.limits.domain);
  const [best] = suited.filter((thread) => thread.batch.length === 0).sort((a, b) => a.live.size - b.live.size);
  const limit = size ?? 0;
  const start = threads()?.Worker;
  const hasRoom = all.length < limit || (suited.length === 0 && all.length < limit + SPARE_WORKERS);
  if (best?.live.size !== 0 && hasRoom && start) return new Thread(program, start);
  if (best) return suited.filter((thread) => thread.batch.length > 0).length < limit ? best : undefined;
  // With no spare left, to wait might be to wait for ever, so the job shares a worker after all.
  return suited.length === 0 ? all.find((thread) => thread.batch.length === 0) : undefined;
}

function dispatch(): void {
  for (let first = queue.peek(); first; first = queue.peek()) {
    if (first.isOver) {
      queue.take();
      continue;
    }
    const thread = workerFor(first);
    if (!thread) return;
    // A task that can be cancelled may spin until a later one fails, so it never has others queued behind it.
    const count =
      first.job.limits.domain === "" ? Math.min(thread.batchSize, Math.ceil(queue.length / (4 * (size ?? 1)))) : 1;
    const entries = [queue.take()];
    for (
      let next = queue.peek();
      next &&
      entries.length < count &&
      !next.isOver &&
      next.job.limits === first.job.limits &&
      next.program === first.program;
      next = queue.peek()
    )
      entries.push(queue.take());
    thread.take(entries);
  }
}

function cancel(entry: Entry, evenIfStarted: boolean): void {
  const { thread } = entry;
  if (entry.isOver || entry.isCancelled || (thread && !evenIfStarted)) return;
  entry.isCancelled = true;
  if (!thread) {
    end(entry, { kind: "cancelled" });
    return;
  }
  tell(thread.number, "cancel", entry.id);
  const stop = (): void => {
    if (!thread.live.has(entry.id) || thread.isStopping) return;
    if ([...thread.live.values()].every(({ isCancelled }) => isCancelled)) thread.stop();
    else setTimeout(stop, GRACE_MILLISECONDS).unref();
  };
  setTimeout(stop, GRACE_MILLISECONDS).unref();
}

let isOpen = false;
let isDispatchDue = false;

function openPool(): void {
  isOpen = true;
  post.deliver = (letter) => {
    const thread = workers.get(letter.to);
    if (thread) thread.write(letter);
    else if (letter.to === 0) receiveLetter(letter);
    else if (letter.id !== undefined && letter.kind !== "reply" && letter.kind !== "withdraw")
      queueMicrotask(() => tell(letter.from, "reply", undefined, letter.id));
  };
  handle<Job>("job", (job, reply, from) => {
    const cancelJob = submit(job, workers.get(from)?.program, reply);
    return (isGone) => cancelJob(!(isGone && job.limits.background));
  });
}

/** Starts as many workers as so many tasks could use, and waits until the new ones have loaded the module. */
export async function warmUp({ id, program: given }: Home, tasks: number): Promise<void> {
  const program = given?.modules ? given : undefined;
  const start = threads()?.Worker;
  if (post.self !== 0 || !start || !hasWorkersFor(program)) return;
  if (!isOpen) openPool();
  const missing =
    Math.min(tasks, size ?? 0) -
    [...workers.values()].filter((one) => one.program === program && !one.isStopping).length;
  const loaded = ({ number }: Thread): Promise<unknown> =>
    wait((resolve) => {
      ask(number, "load", id, resolve);
      return () => false;
    });
  await Promise.all(Array.from({ length: missing }, () => loaded(new Thread(program, start))));
}

/** Gives the function that cancels the job. `done` is always called, and never before this returns. */
export function submit(job: Job, program: Program | undefined, done: Done): (evenIfStarted: boolean) => void {
  if (post.self !== 0) {
    const withdraw = ask<Ending<Parcel>>(0, "job", job, (ending) => done(ending ?? { kind: "cancelled" }));
    return (evenIfStarted) => evenIfStarted && withdraw();
  }
  if (!isOpen) openPool();
  const entry: Entry = { id: ++lastId, job, program, done };
  queue.push(entry);
  if (!isDispatchDue) {
    isDispatchDue = true;
    queueMicrotask(() => {
      isDispatchDue = false;
      dispatch();
    });
  }
  return (evenIfStarted) => cancel(entry, evenIfStarted);
}
