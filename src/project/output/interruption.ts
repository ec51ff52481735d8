/** What keeps an interrupted write from leaving a mess. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { namesIn } from "../base/files.ts";

/** Short, so that any name that fits has a temporary one, and with the id of the process that must move it. */
const TEMPORARY = /^\.ori2js-(\d+)-[a-z\d]+\.tmp$/;

export function temporaryName(): string {
  return `.ori2js-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

/** Removes the temporary files of a process that was killed. Those of a build that is under way stay. */
export function removeAbandoned(folder: string): void {
  for (const name of namesIn(folder)) {
    const owner = TEMPORARY.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) rmSync(join(folder, name), { force: true });
  }
}

function isRunning(id: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(id, 0);
  } catch (error) {
    return error instanceof Error && "code" in error && error.code === "EPERM";
  }
}

/** Puts off Ctrl-C and its like until the code that is running has ended. Node calls no listener before that. */
export function holdSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    if (process.listenerCount(signal) > 0) continue;
    // With the listener gone, the signal has its usual effect.
    const raise = (): void => void process.kill(process.pid, signal);
    process.once(signal, raise);
    // The event loop must have looked for signals once, which it does between two rounds of immediates.
    setImmediate(() => setImmediate(() => process.off(signal, raise)));
  }
}
