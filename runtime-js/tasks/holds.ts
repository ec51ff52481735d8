/** What keeps the process alive. */
import type { Waiter } from "./task.ts";

interface Holds {
  /** The waits of code outside any task. While there is one, background work keeps the process alive. */
  readonly waits: Waiter[];
  readonly handles: Set<{ ref(): unknown; unref(): unknown }>;
}

let known: Holds | undefined;

/** Each packed library has its own copy of the runtime, and one may wait for another's tasks, so all copies share these. */
export function holds(): Holds {
  if (known) return known;
  const shared = globalThis as Record<symbol, Holds | undefined>;
  const key = Symbol.for("ori2js.holds");
  shared[key] ??= { waits: [], handles: new Set() };
  known = shared[key];
  return known;
}

let isWorker = false;

export function becomeWorker(): void {
  isWorker = true;
}

/** Lets a timer or a thread hold the process only while something waits. Gives the function that forgets it. */
export function heldWhileAwaited(handle: { ref(): unknown; unref(): unknown }): () => void {
  const { waits, handles } = holds();
  if (isWorker || waits.length > 0) handle.ref();
  else handle.unref();
  handles.add(handle);
  return () => handles.delete(handle);
}
