/** The workers, and the queue of jobs for them. It lives on thread 0; a worker sends its own tasks' jobs here. */
import { workerUrl } from "../location.ts";
import type { Job } from "./jobs.ts";
import { ask, handle, post, receiveLetter, tell } from "./mail.ts";
import type { Home, Program } from "./portable.ts";
import { Queue } from "./queue.ts";
import { type Done, type Entry, end, type Supervisor, Thread } from "./thread.ts";
import { poolSize } from "./threads.ts";
import { wait } from "./waiting.ts";

/** Beyond the pool's size, for when every worker holds waiting tasks that must not share its fate. */
const SPARE_WORKERS = 8;

const queue = /* @__PURE__ */ new Queue<Entry>();
const workers = new Map<number, Thread>();
/** The programs that no worker could be started for, and the ids of the modules that one could not load. */
const unloadable = new Set<Program | string | undefined>();
let lastId = 0;

const supervisor: Supervisor = {
  free(unstarted) {
    if (unstarted.length > 0) queue.restore(unstarted);
    dispatch();
  },
  unfit: (thread, module) => void unloadable.add(module ?? thread.program),
  gone({ number }) {
    workers.delete(number);
    for (const to of [0, ...workers.keys()]) tell(to, "gone", number);
  },
};

export function hasPool(): boolean {
  return poolSize() > 0;
}

/** Whether a job that needs these modules of this program can go to a worker. */
export function hasWorkersFor(program: Program | undefined, modules: readonly string[]): boolean {
  if (post.self !== 0) return true;
  if (!hasPool() || (program === undefined && workerUrl() === undefined)) return false;
  return unloadable.size === 0 || !(unloadable.has(program) || modules.some((id) => unloadable.has(id)));
}

function startThread(program: Program | undefined): Thread | undefined {
  try {
    const thread = new Thread(program, supervisor);
    workers.set(thread.number, thread);
    return thread;
  } catch {
    unloadable.add(program);
    return undefined;
  }
}

function threadsOf(program: Program | undefined): Thread[] {
  return [...workers.values()].filter((thread) => !thread.isStopping && thread.program === program);
}

/** It never gives its thread up, and may have to be stopped with it. */
function needsOwnThread({ job }: Entry): boolean {
  return !job.suspends && job.limits.domain !== "";
}

/** The least busy worker that may take the job, a new one, or none for now. */
function workerFor(entry: Entry): Thread | undefined {
  const { program, job } = entry;
  const [all, size] = [threadsOf(program), poolSize()];
  const holders = all.filter((thread) => thread.live.size > 0 && thread.batch.length === 0);
  const mayHoldMore = !job.suspends || holders.length < size + SPARE_WORKERS;
  const suited = all.filter((thread) => (thread.live.size === 0 ? mayHoldMore : thread.domain === job.limits.domain));
  const [best] = suited.filter((thread) => thread.batch.length === 0).sort((a, b) => a.live.size - b.live.size);
  const hasRoom = all.length < size || (suited.length === 0 && all.length < size + SPARE_WORKERS);
  if (best?.live.size !== 0 && hasRoom) return startThread(program);
  if (best) return suited.filter((thread) => thread.batch.length > 0).length < size ? best : undefined;
  if (suited.length > 0) return undefined;
  // With no spare left, to wait might be to wait for ever, so the job shares a worker after all. Those that would
  // block the tasks there, and their own parents among them, take turns on a worker beyond the limit.
  if (!needsOwnThread(entry)) return holders[0];
  return all.some((thread) => thread.batch.some(needsOwnThread)) ? undefined : startThread(program);
}

function dispatch(): void {
  for (let first = queue.peek(); first; first = queue.peek()) {
    const { program, job } = first;
    const thread = !first.isOver && hasWorkersFor(program, job.modules) ? workerFor(first) : undefined;
    if (!thread) {
      if (!first.isOver && hasWorkersFor(program, job.modules)) return;
      end(queue.take(), { kind: "refused" });
      continue;
    }
    // A task that can be cancelled may spin until a later one fails, so it never has others queued behind it.
    const count = job.limits.domain === "" ? Math.min(thread.batchSize, Math.ceil(queue.length / (4 * poolSize()))) : 1;
    const entries = [queue.take()];
    const fits = (next: Entry | undefined): boolean =>
      next !== undefined &&
      !next.isOver &&
      next.job.limits === job.limits &&
      next.program === program &&
      hasWorkersFor(program, next.job.modules);
    while (entries.length < count && fits(queue.peek())) entries.push(queue.take());
    thread.take(entries);
  }
}

function cancel(entry: Entry, evenIfStarted: boolean): void {
  const { thread } = entry;
  if (entry.isOver || entry.isCancelled || (thread && !evenIfStarted)) return;
  if (thread) thread.cancel(entry);
  else end(entry, { kind: "cancelled" });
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
  if (post.self !== 0 || !hasWorkersFor(program, [id])) return;
  if (!isOpen) openPool();
  const missing = Math.min(tasks, poolSize()) - threadsOf(program).length;
  const loaded = (thread: Thread | undefined): Promise<unknown> | undefined =>
    thread &&
    wait((resolve) => {
      ask(thread.number, "load", id, resolve);
      return () => false;
    });
  await Promise.all(Array.from({ length: missing }, () => loaded(startThread(program))));
}

/** Gives the function that cancels the job. `done` is always called, and never before this returns. */
export function submit(job: Job, program: Program | undefined, done: Done): (evenIfStarted: boolean) => void {
  if (post.self !== 0) {
    const withdraw = ask<Parameters<Done>[0]>(0, "job", job, (ending) => done(ending ?? { kind: "cancelled" }));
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
