// The far end of program.ts.
import { parentPort, workerData } from "node:worker_threads";
import { writeAll } from "../../../runtime-js/library/descriptors.ts";
import { doze } from "../../../runtime-js/library/doze.ts";
import { codeOf } from "../../../runtime-js/library/results.ts";
import type * as Main from "../../../runtime-js/main.ts";
import type * as NodeProcess from "../../../runtime-js/node-process.ts";
import type { Failure, Launch, Outcome, Request, TestRequest } from "./program.ts";

/** The copy of the runtime that the program imports, and not one bundled into this file. */
function runtimeModule<Exports>(name: string): Promise<Exports> {
  return import(new URL(`runtime/${name}.mjs`, import.meta.url).href);
}

// It loads while the program compiles.
const nodeProcess = runtimeModule<typeof NodeProcess>("node-process");

/** What a launcher module does. It sets `process.exitCode`; after a panic it calls `report`, and ends the thread. */
export async function launch({ url, name, argv }: Launch, report: (failure: Failure) => void): Promise<void> {
  process.argv = [process.execPath, ...argv];
  (await nodeProcess).ownProcess({ report, write: (descriptor, bytes) => writeAll(descriptor, bytes, doze) });
  const { start } = await runtimeModule<typeof Main>("main");
  await start(async (args) => (await import(url))[name](args));
}

/** How long a test's timers and requests may outlast it and still be charged to it. */
const AFTERMATH_MILLISECONDS = 500;

function reply(outcome: Outcome): void {
  parentPort?.postMessage(outcome);
}

/** The runtime ends the thread after this, since what threw may have left a test waiting. */
function report(failure: Failure): void {
  reply({ kind: "failed", ...failure, endsThread: true });
}

/** With no reader left the tests go on, so that their status is the true one. */
function write(descriptor: number, bytes: Uint8Array): void {
  try {
    if (!workerData.silent) writeAll(descriptor, bytes, doze);
  } catch (error) {
    if (codeOf(error) !== "EPIPE") throw error;
  }
}

function pendingWork(): number {
  return process.getActiveResourcesInfo?.().length ?? 0;
}

/** A rejection that nothing handles shows only on a later turn, and must fail the test that left it, not the next. */
async function aftermath(pendingBefore: number): Promise<void> {
  const until = performance.now() + AFTERMATH_MILLISECONDS;
  const pause = (schedule: (wake: () => void) => unknown): Promise<void> => new Promise((wake) => void schedule(wake));
  await pause(setImmediate);
  while (pendingWork() > pendingBefore && performance.now() < until) {
    await pause((wake) => setTimeout(wake, 1));
    await pause(setImmediate);
  }
}

async function test({ url, index }: TestRequest): Promise<Outcome> {
  const { failureOf, ownProcess, unlessStuck } = await nodeProcess;
  ownProcess({ report, write });
  let pending = pendingWork();
  const outcome = await unlessStuck(async () => {
    const { $tests } = await import(url);
    pending = Math.max(pending, pendingWork());
    return $tests[index]();
  }).then(
    (value): Outcome => ({ kind: "returned", value }),
    (error): Outcome => ({ kind: "failed", ...failureOf(error) }),
  );
  await aftermath(pending);
  return outcome;
}

parentPort?.on("message", async (request: Request) => {
  await nodeProcess;
  // While a call is under way, only the program's own work keeps this thread alive.
  parentPort?.unref();
  if ("argv" in request) return launch(request, report);
  const outcome = await test(request);
  parentPort?.ref();
  reply(outcome);
});
