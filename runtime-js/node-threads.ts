// The threads of Node, Bun and Deno, reached without an `import`, so that the same code loads anywhere.
// For a browser, the bundler plugins put web-threads.ts in this module's place.
import type * as workerThreads from "node:worker_threads";
import { divert } from "./library/streams.ts";
import type { Child, ChildEvents, Parent, Script } from "./tasks/links.ts";

const STACK_MEGABYTES = 256;

function threads(): typeof workerThreads | undefined {
  return globalThis.process?.getBuiltinModule?.("worker_threads");
}

export function hostThreadId(): number | undefined {
  return threads()?.threadId;
}

/** `ORI_WORKERS`, or else the number of cores. */
export function wantedWorkers(): string | number {
  if (!threads()) return 0;
  // Deno would stop to ask for each permission that it lacks, or throw.
  const { Deno } = globalThis as { Deno?: { permissions: { querySync(wanted: object): { state: string } } } };
  if (Deno && Deno.permissions.querySync({ name: "env", variable: "ORI_WORKERS" }).state !== "granted") return 0;
  return process.env.ORI_WORKERS?.trim() || process.getBuiltinModule("os").availableParallelism();
}

/** Deno does not tell a worker when it has nothing left to do, so a deadlock between threads would be a hang. */
export function sharesChannels(): boolean {
  return !("Deno" in globalThis);
}

/** What to add to `performance.now()` for a time that all threads agree on. */
export function clockOrigin(): number {
  // Only Node's `hrtime` counts from one instant in every thread.
  if (!threads() || "Deno" in globalThis || "Bun" in globalThis) return performance.timeOrigin;
  return Number(process.hrtime.bigint()) / 1e6 - performance.now();
}

const MAIN_PROGRAM_FLAG = /^(?:-[epi]|-pe|--(?:eval|print|input-type|interactive))(?:=|$)/;
const LOADING_FLAG = /^(?:-[rC]|--(?:require|conditions|import|loader|experimental-loader))(?:=|$)/;
const LOADING_SWITCH = /^--(?:preserve-symlinks|enable-source-maps|no-warnings|no-deprecation|no-addons)$/;

/** Given none, a worker inherits every flag. That is right unless one is `--eval` or its like. */
function workerFlags(): string[] | undefined {
  const flags = process.execArgv;
  if (!flags.some((flag) => MAIN_PROGRAM_FLAG.test(flag))) return undefined;
  const isValue = (at: number): boolean => at > 0 && LOADING_FLAG.test(flags[at - 1]) && !flags[at - 1].includes("=");
  return flags.filter((flag, at) => LOADING_FLAG.test(flag) || LOADING_SWITCH.test(flag) || isValue(at));
}

/** Throws where a thread is not allowed. */
export function startWorker(script: Script, events: ChildEvents): Child {
  const host = threads() as typeof workerThreads;
  const worker = new host.Worker("source" in script ? script.source : new URL(script.url), {
    eval: "source" in script,
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    execArgv: workerFlags(),
    env: host.SHARE_ENV,
  });
  let failure: (Error & { code?: string }) | undefined;
  worker.on("message", events.hear);
  worker.on("error", (error: Error) => {
    failure = error;
  });
  worker.on("exit", (status) =>
    events.end(
      failure === undefined ? `ended by \`process.exit(${status})\`` : `failed: ${failure?.message ?? failure}`,
      failure?.code === "ERR_WORKER_OUT_OF_MEMORY",
    ),
  );
  return {
    post: (letter) => worker.postMessage(letter),
    stop: () => void worker.terminate(),
    ref: () => worker.ref(),
    unref: () => worker.unref(),
  };
}

export function parentThread(): Parent | undefined {
  const port = threads()?.parentPort;
  if (!port) return undefined;
  const noticesIdle = !("Deno" in globalThis);
  return {
    noticesIdle,
    post: (letter) => port.postMessage(letter),
    listen(hear, onIdle) {
      // The port holds this thread only once it is idle, so that `beforeExit` can tell when that is.
      port.on("message", (letter) => {
        if (noticesIdle) port.unref();
        hear(letter);
      });
      process.on("beforeExit", () => {
        port.ref();
        onIdle();
      });
    },
    format: process.getBuiltinModule("util").format,
    divertStreams(write) {
      for (const name of ["stdout", "stderr"] as const) divert(process[name], (bytes) => write(name, bytes));
    },
  };
}
