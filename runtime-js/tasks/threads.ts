/** What this platform offers for threads. */
import { hostThreadId, sharesChannels, wantedWorkers } from "../node-threads.ts";
import { post } from "./mail.ts";

export function threadId(): number {
  return (hostThreadId() ?? post.self) + 1;
}

let size: number | undefined;

/** How many workers the pool may have. With none, every task runs on the event loop. */
export function poolSize(): number {
  if (size !== undefined) return size;
  // A worker hands its tasks to the pool that started it.
  const wanted = post.self === 0 ? wantedWorkers() : 1;
  if (!/^\d+$/.test(`${wanted}`)) throw new RangeError(`ORI_WORKERS must be a whole number, not "${wanted}"`);
  size = Number(wanted);
  return size;
}

/** Calls `listener` whenever this thread has nothing left that could wake it. */
export function onIdle(listener: () => void): void {
  globalThis.process?.on?.("beforeExit", listener);
}

/** A page has it only if it is cross-origin isolated. */
export function hasSharedMemory(): boolean {
  const { crossOriginIsolated } = globalThis as { crossOriginIsolated?: boolean };
  return typeof SharedArrayBuffer === "function" && (crossOriginIsolated !== false || hostThreadId() !== undefined);
}

/** Whether a channel's ends must stay on the thread that made it, and with them the tasks that hold one. */
export function pinsChannels(): boolean {
  return !hasSharedMemory() || !sharesChannels();
}

/** Counters that every thread sees. Without shared memory, another thread gets a copy. */
export function sharedInts(length: number): Int32Array {
  return hasSharedMemory() ? new Int32Array(new SharedArrayBuffer(4 * length)) : new Int32Array(length);
}
