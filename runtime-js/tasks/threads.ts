/** What this platform offers for threads. */
import { coreCount, threads } from "../node-threads.ts";

const host: NodeJS.Process | undefined = globalThis.process;

export function threadId(): number {
  return (threads()?.threadId ?? 0) + 1;
}

/** How many workers the pool may have. With none, every task runs on the event loop. */
export function poolSize(): number {
  if (!threads()) return 0;
  const given = host?.env.ORI_WORKERS?.trim();
  if (!given) return coreCount() ?? 0;
  if (!/^\d+$/.test(given)) throw new RangeError(`ORI_WORKERS must be a whole number, not "${given}"`);
  return Number(given);
}

/** Calls `listener` whenever this thread has nothing left that could wake it. */
export function onIdle(listener: () => void): void {
  host?.on?.("beforeExit", listener);
}

/** Counters that every thread sees. A browser page may have no shared memory, and then has no threads either. */
export function sharedInts(length: number): Int32Array {
  return typeof SharedArrayBuffer === "function"
    ? new Int32Array(new SharedArrayBuffer(4 * length))
    : new Int32Array(length);
}
