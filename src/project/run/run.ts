import { createRequire } from "node:module";
import { panicText } from "../../../runtime-js/library/frames.ts";
import type { Analysis } from "../../compile/index.ts";
import { exportName } from "../../emit/index.ts";
import type { Module } from "../../resolve/index.ts";
import { ProjectError } from "../base/errors.ts";
import { displayPath } from "../base/messages.ts";
import type { Failure, ProgramThread } from "./program.ts";
import type * as FarEnd from "./program-thread.ts";
import { oriFrames, showFrame } from "./stack-traces.ts";
import { Staging } from "./staging.ts";

/** The name under which an entry's output exports its `@main`, if it has one. */
export function mainExport(module: Module): string | undefined {
  const entry = module.values.get("main");
  return entry?.symbol.kind === "function" && !entry.imported
    ? exportName({ name: "main", public: entry.public })
    : undefined;
}

/** A module that runs the export `main` of another. `runtime` is the specifier of the runtime's module "main". */
export function launcherOf(main: string, program: string, runtime: string): string {
  const [from, starter] = [program, runtime].map((specifier) => JSON.stringify(specifier));
  return `import { start } from ${starter};\nimport { ${main} } from ${from};\n\nstart(${main});\n`;
}

/** Gives the program's status. */
export async function runMain(
  analysis: Analysis,
  thread: ProgramThread,
  args: readonly string[],
  optimize: boolean,
): Promise<number> {
  const [entry] = analysis.graph.entries;
  const name = mainExport(entry);
  if (!name) throw new ProjectError("this file has no `@main` to run; add `@main () -> void = ...`");
  const staging = new Staging();
  try {
    const url = staging.stage(analysis, { optimize }).get(entry) ?? "";
    const request = { url, name, argv: [entry.file.path, ...args] };
    const report = ({ message, stack, note }: Failure): void => {
      const frames = oriFrames(stack, staging.byUrl).map((frame) => showFrame(frame, displayPath));
      console.error(panicText(staging.explain(message), note, frames));
    };
    // Deno gives a thread no deeper stack, and neither its exit code nor word that it is idle.
    if ("Deno" in globalThis) {
      await thread.stop();
      const { launch }: typeof FarEnd = createRequire(import.meta.url)("./program-thread.js");
      await launch(request, report);
      return Number(process.exitCode);
    }
    const outcome = await thread.call(request);
    if (outcome.kind === "returned") return Number(outcome.value);
    report(outcome);
    return 1;
  } finally {
    staging.remove();
  }
}
