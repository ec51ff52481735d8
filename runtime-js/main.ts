import type { Int } from "./core/values.ts";

type Main = (args: readonly string[]) => Int | undefined | Promise<Int | undefined>;

/** How a bundle starts its `@main`. In a browser there are no arguments, and a panic is left to the page. */
export async function start(main: Main): Promise<void> {
  const host: NodeJS.Process | undefined = globalThis.process;
  try {
    const status = await main(host?.argv.slice(2) ?? []);
    if (host) host.exitCode = Number(BigInt(status ?? 0) & 255n);
  } catch (error) {
    if (!host) throw error;
    console.error(error instanceof Error ? error.stack?.replace(/^(Panic|Error)/, "panic") : error);
    host.exitCode = 1;
  }
}
