/** A thread of the pool. */
import { host, type Provided } from "../core.ts";
import { threads } from "../node-threads.ts";
import { becomeWorker } from "./holds.ts";
import { type Ending, endingOf, runHere } from "./jobs.ts";
import { handle, type Letter, post, receiveLetter, tell } from "./mail.ts";
import type { Batch, Order } from "./pool.ts";
import { type Parcel, pack, tables, unpack, unpackClosure } from "./portable.ts";
import { Task, within } from "./task.ts";
import { onIdle } from "./threads.ts";

/** A batch that has taken this long gives the rest of its jobs back. */
const BATCH_MILLISECONDS = 4;

/** `load` gives the `$portable` list of a module. */
export function serve(load: (id: string) => readonly unknown[] | Promise<readonly unknown[]>): void {
  const { parentPort: port, workerData } = threads() ?? {};
  if (!port) throw new Error("only a worker can serve tasks");
  const running = new Map<number, Task>();
  const kept = new Map<number, unknown>();
  let heard = 0;

  const loadTable = async (id: string): Promise<unknown> => tables.set(id, await load(id));

  const finish = (id: number, given: Ending): void => {
    const ending: Ending = Date.now() >= (running.get(id)?.limits.deadline ?? 0) ? { kind: "cancelled" } : given;
    running.delete(id);
    const sent = (one: Ending): Ending<Parcel> =>
      one.kind === "returned"
        ? { kind: "returned", value: pack(one.value, new Set()) }
        : one.kind === "panicked"
          ? { kind: "panicked", message: one.message }
          : one;
    try {
      tell(0, "done", [id, sent(ending)]);
    } catch (error) {
      tell(0, "done", [id, sent(endingOf(error))]);
    }
  };

  const start = ({ id, outline, provided, allowance }: Order, captures: unknown[]): void => {
    const task = running.get(id);
    if (task && allowance !== undefined) {
      task.limits = within(task.limits, allowance);
      tell(0, "timed", [id, task.limits.deadline]);
    }
    Atomics.store(workerData.progress, 0, id);
    if (!task || task.isCancelled) finish(id, { kind: "cancelled" });
    else
      runHere(unpackClosure(outline, captures), task, provided && (unpack(provided) as Provided), (ending) =>
        finish(id, ending),
      );
  };

  const runBatch = async ({ orders, isFresh }: Batch): Promise<void> => {
    for (const { id, limits } of orders) running.set(id, new Task(limits));
    for (const id of new Set(orders.flatMap(({ modules }) => modules))) if (!tables.has(id)) await loadTable(id);
    if (isFresh) kept.clear();
    // The pool counts a capture as kept once it is sent, whether or not its job starts.
    const captures = orders.map((order) =>
      order.captures.map(([number, parcel]) => {
        const value = parcel ? unpack(parcel) : kept.get(number);
        if (number >= 0) kept.set(number, value);
        return value;
      }),
    );
    const began = performance.now();
    let started = 0;
    for (; started < orders.length && (started === 0 || performance.now() - began < BATCH_MILLISECONDS); started++)
      start(orders[started], captures[started]);
    for (const { id } of orders.slice(started)) running.delete(id);
    // A task that only awaits other Ori code is still computing, and goes on until the microtasks run out.
    setImmediate(() => tell(0, "ready", started));
  };

  becomeWorker();
  handle<string>("load", (id, reply) => void loadTable(id).then(() => reply(true)));
  post.self = workerData.oriThread;
  post.deliver = (letter) => port.postMessage(letter);
  const { format } = process.getBuiltinModule("util");
  let printed = 0;
  for (const kind of ["log", "error"] as const) {
    console[kind] = (...parts: unknown[]) => {
      printed++;
      tell(0, kind, format(...parts));
    };
  }
  const written: Int32Array = workerData.progress.subarray(2);
  host.flush = () => {
    for (let seen = Atomics.load(written, 0); seen !== (printed | 0); seen = Atomics.load(written, 0))
      Atomics.wait(written, 0, seen);
  };
  host.reading = workerData.progress.subarray(1);

  // The port holds this thread only once it has said that it is idle, so that `onIdle` can tell when that is.
  port.on("message", (letter: Letter) => {
    heard++;
    port.unref();
    if (letter.kind === "batch") void runBatch(letter.body as Batch);
    else if (letter.kind === "cancel") running.get(Number(letter.body))?.cancel();
    else receiveLetter(letter);
  });
  onIdle(() => {
    port.ref();
    tell(0, "idle", heard);
  });
}
