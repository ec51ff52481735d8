// The far end of program.ts.
import { writeSync } from "node:fs";
import { format } from "node:util";
import { parentPort, workerData } from "node:worker_threads";
import type { Outcome, Request } from "./program.ts";

/** How often a program may fall idle, and be woken by its runtime, before it counts as stuck. */
const IDLE_CHANCES = 1000;

/** A worker's own `console` goes through the main thread, late, and not at all from a loop that is then stopped. */
function writer(descriptor: number): (...parts: unknown[]) => void {
  return (...parts) => {
    if (workerData.silent) return;
    const bytes = Buffer.from(`${format(...parts)}\n`);
    for (let done = 0; done < bytes.length; ) {
      try {
        done += writeSync(descriptor, bytes, done);
      } catch (error) {
        const code = error instanceof Error && "code" in error ? error.code : undefined;
        if (code === "EPIPE") process.exit(0);
        if (code !== "EAGAIN") throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  };
}

console.log = writer(1);
console.error = writer(2);
Error.stackTraceLimit = 64;

async function perform({ url, name, index, args, argv }: Request): Promise<Outcome> {
  if (argv) process.argv = [process.execPath, ...argv];
  try {
    const exported = (await import(url))[name];
    return { kind: "returned", value: await (index === undefined ? exported : exported[index])(...args) };
  } catch (error) {
    if (!(error instanceof Error)) return { kind: "failed", name: "Panic", message: String(error), stack: "" };
    const overflows = error instanceof RangeError && error.message.includes("call stack");
    return {
      kind: "failed",
      name: error.name,
      message: overflows ? "stack overflow" : error.message,
      stack: error.stack ?? "",
    };
  }
}

parentPort?.on("message", async (request: Request) => {
  let isAnswered = false;
  const reply = (outcome: Outcome): void => {
    if (isAnswered) return;
    isAnswered = true;
    process.off("beforeExit", idle);
    parentPort?.ref();
    parentPort?.postMessage(outcome);
  };
  const message = "deadlock: every task is waiting, and nothing can wake one";
  const stuck = (): void => reply({ kind: "failed", name: "Panic", message, stack: "" });
  // The runtime hears of an idle thread too. It goes first, since it can wake the tasks or say which one waits.
  let chances = IDLE_CHANCES;
  const idle = (): void => {
    if (chances-- > 0) setImmediate(() => {});
    else stuck();
  };
  process.on("beforeExit", idle);
  // While a call is under way, only the program's own work keeps this thread alive.
  parentPort?.unref();
  reply(await perform(request));
});
