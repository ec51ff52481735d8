// The far end of program.ts.
import { writeSync } from "node:fs";
import { format } from "node:util";
import { parentPort, workerData } from "node:worker_threads";
import type { Outcome, Request } from "./program.ts";

/** How often a program may fall idle, and be woken by its runtime, before it counts as stuck. */
const IDLE_CHANCES = 1000;

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length && !workerData.silent; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const code = error instanceof Error && "code" in error ? error.code : undefined;
      if (code === "EPIPE") process.exit(0);
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

// A worker's own streams go through the main thread, late, and not at all from a loop that is then stopped.
for (const [at, stream] of [process.stdout, process.stderr].entries()) {
  stream._writev = (pieces, done) => {
    for (const { chunk, encoding } of pieces)
      writeAll(at + 1, typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
    done();
  };
}
// `print` needs none of the work that `console` does on the way to the stream.
console.log = (...parts) => writeAll(1, Buffer.from(`${format(...parts)}\n`));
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
  let outcome: Outcome | undefined;
  const idle = (): void => {
    if (outcome) reply(outcome);
    else if (chances-- > 0) setImmediate(() => {});
    else stuck();
  };
  process.on("beforeExit", idle);
  // While a call is under way, only the program's own work keeps this thread alive.
  parentPort?.unref();
  outcome = await perform(request);
  if (!request.lingers || outcome.kind === "failed") reply(outcome);
  // If the call ended while the thread was idle, `beforeExit` would not come again.
  else setImmediate(() => {});
});
