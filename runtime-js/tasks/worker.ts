/** A thread of the pool. */
import { host, type Provided } from "../core.ts";
import { parentThread } from "../node-threads.ts";
import { becomeWorker } from "./holds.ts";
import { type Ending, endingOf, inTime, runHere } from "./jobs.ts";
import { handle, post, receiveLetter, tell } from "./mail.ts";
import { type Parcel, pack, tables, unpack, unpackClosure } from "./portable.ts";
import { Task } from "./task.ts";
import { type Batch, LAST_STARTED, type Order, READING, WRITTEN } from "./thread.ts";
import { divertOutput } from "./worker-output.ts";

/** A batch that has taken this long gives the rest of its jobs back. */
const BATCH_MILLISECONDS = 4;

/** Once the microtasks have run out. Until then, a task that only awaits other Ori code is still computing. */
function soon(action: () => void): void {
  (globalThis.setImmediate ?? setTimeout)(action);
}

function packed(ending: Ending): Ending<Parcel> {
  if (ending.kind === "returned") return { ...ending, value: pack(ending.value, new Set()) };
  return ending.kind === "panicked" ? { kind: "panicked", message: ending.message } : ending;
}

/** `load` gives the `$portable` list of a module. */
export function serve(load: (id: string) => readonly unknown[] | Promise<readonly unknown[]>): void {
  const parent = parentThread();
  if (!parent) throw new Error("only a worker can serve tasks");
  const running = new Map<number, Task>();
  const kept = new Map<number, unknown>();
  let progress: Int32Array;
  let heard = 0;

  /** False, and the pool is told, if the module cannot be loaded on this thread. */
  const loadTable = async (id: string): Promise<boolean> => {
    try {
      const table = await load(id);
      if (table) tables.set(id, table);
    } catch {}
    if (!tables.has(id)) tell(0, "unfit", id);
    return tables.has(id);
  };

  const reportIdle = (): void => tell(0, "idle", heard);
  const reportIfEmpty = (): void => {
    if (!parent.noticesIdle && running.size === 0) soon(() => running.size === 0 && reportIdle());
  };

  const finish = (id: number, ending: Ending): void => {
    running.delete(id);
    try {
      tell(0, "done", [id, packed(ending)]);
    } catch (error) {
      tell(0, "done", [id, packed(endingOf(error))]);
    }
    reportIfEmpty();
  };

  const start = ({ id, outline, provided, allowance }: Order, captures: unknown[]): void => {
    const task = running.get(id);
    Atomics.store(progress, LAST_STARTED, id);
    if (!task?.begin(allowance)) {
      finish(id, { kind: "cancelled" });
      return;
    }
    if (allowance !== undefined) tell(0, "timed", [id, task.limits.deadline]);
    runHere(unpackClosure(outline, captures), task, provided && (unpack(provided) as Provided), (ending) =>
      finish(id, inTime(ending, task.limits)),
    );
  };

  const runBatch = async ({ orders, isFresh }: Batch): Promise<void> => {
    for (const { id, limits } of orders) running.set(id, new Task(limits));
    let isLoaded = true;
    for (const id of new Set(orders.flatMap(({ modules }) => modules)))
      if (!tables.has(id) && !(await loadTable(id))) isLoaded = false;
    if (isFresh) kept.clear();
    let started = 0;
    if (isLoaded) {
      // The pool counts a capture as kept once it is sent, whether or not its job starts.
      const captures = orders.map((order) =>
        order.captures.map(([number, parcel]) => {
          const value = parcel ? unpack(parcel) : kept.get(number);
          if (number >= 0) kept.set(number, value);
          return value;
        }),
      );
      const began = performance.now();
      for (; started < orders.length && (started === 0 || performance.now() - began < BATCH_MILLISECONDS); started++)
        start(orders[started], captures[started]);
    }
    for (const { id } of orders.slice(started)) running.delete(id);
    soon(() => {
      tell(0, "ready", started);
      if (started === 0) reportIfEmpty();
    });
  };

  /** A task that is cleaning up, or has yet to hear what became of its `send`, must not be stopped with its worker. */
  const cancel = (id: number): void => {
    running.get(id)?.cancel();
    if (isAnswerDue) return;
    isAnswerDue = true;
    soon(() => {
      isAnswerDue = false;
      const isCleaning = (task: Task): boolean => task.isCancelled && (task.isUnwinding || task.waits.length > 0);
      if ([...running.values()].some(isCleaning)) tell(0, "cleaning");
    });
  };
  let isAnswerDue = false;

  becomeWorker();
  handle<string>("load", (id, reply) => void loadTable(id).then(reply));
  post.deliver = parent.post;
  parent.listen((letter) => {
    heard++;
    if (letter.kind === "batch") void runBatch(letter.body as Batch);
    else if (letter.kind === "cancel") cancel(Number(letter.body));
    else if (letter.kind === "start") {
      progress = letter.body as Int32Array;
      post.self = letter.to;
      host.reading = progress.subarray(READING);
      divertOutput(parent, progress.subarray(WRITTEN));
      tell(0, "up");
    } else receiveLetter(letter);
    reportIfEmpty();
  }, reportIdle);
}
