import type { Analysis } from "../../compile/index.ts";
import { exportName } from "../../emit/index.ts";
import type { Module } from "../../resolve/index.ts";
import { ProjectError } from "../base/errors.ts";
import type { ProgramThread } from "./program.ts";
import { type Frame, oriFrames } from "./stack-traces.ts";
import { Staging } from "./staging.ts";

export type Ending = Readonly<{ status: number }> | Readonly<{ panic: string; frames: readonly Frame[] }>;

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

export async function runMain(
  analysis: Analysis,
  thread: ProgramThread,
  args: readonly string[],
  optimize: boolean,
): Promise<Ending> {
  const [entry] = analysis.graph.entries;
  const name = mainExport(entry);
  if (!name) throw new ProjectError("this file has no `@main` to run; add `@main () -> void = ...`");
  const staging = new Staging();
  try {
    const url = staging.stage(analysis, { optimize }).get(entry) ?? "";
    const outcome = await thread.call({ url, name, args: [args], argv: [entry.file.path, ...args], lingers: true });
    if (outcome.kind === "failed")
      return { panic: staging.explain(outcome.message), frames: oriFrames(outcome.stack, staging.byUrl) };
    const { value } = outcome;
    return { status: typeof value === "number" || typeof value === "bigint" ? Number(BigInt(value) & 255n) : 0 };
  } finally {
    staging.remove();
  }
}
