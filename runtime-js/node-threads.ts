// Node's threads, reached without an `import`, so that the same code loads in a browser and in any bundle.
// For a browser, the bundler plugins replace this module with one whose functions give nothing.
import type * as workerThreads from "node:worker_threads";

export function threads(): typeof workerThreads | undefined {
  return globalThis.process?.getBuiltinModule?.("worker_threads");
}

export function coreCount(): number | undefined {
  return process.getBuiltinModule("os").availableParallelism();
}

/** A worker needs the hooks that load `.ori` files, but `--eval` and its like are for the main program alone. */
export function workerFlags(): string[] {
  const flags = process.execArgv;
  const isHook = (flag: string | undefined): boolean =>
    /^--(?:import|loader|experimental-loader|conditions)(?:=|$)/.test(flag ?? "");
  return flags.filter((flag, at) => isHook(flag) || (isHook(flags[at - 1]) && !flags[at - 1].includes("=")));
}
