// How every program starts: under `ori2js run` and `ori2js/register`, in a bundle, and as a package's command.
import { exitStatus, type Int } from "./core.ts";
import { fail, type Owner, ownProcess, unlessStuck } from "./node-process.ts";

type Main = (args: readonly string[]) => Int | undefined | Promise<Int | undefined>;

// A launcher imports this module before the program, whose constants may print or panic as it loads.
const owner: Owner | undefined = ownProcess();

/** In a browser there are no arguments, and a panic is left to the page. */
export async function start(main: Main): Promise<void> {
  const host: NodeJS.Process | undefined = globalThis.process;
  const run = (): ReturnType<Main> => main(host?.argv?.slice(2) ?? []);
  const status = await (owner ? unlessStuck(run).catch(fail) : run());
  if (host) host.exitCode = exitStatus(status ?? 0);
}
