/**
 * Threads in a bundle. A worker must not run the application, and nothing may need to lie beside the bundle, so
 * the Ori modules are bundled a second time, into a script that the bundle carries as a string.
 */
import { dirname } from "node:path";
import type { BuildOptions, Plugin } from "esbuild";
import { moduleId } from "../../lower/index.ts";
import { runtimeText } from "../base/runtime-files.ts";
import { type Program, RUNTIME_SCHEME } from "./loader.ts";

/** The worker program where there are no threads, and as a worker itself sees it. */
export const NO_WORKER_PROGRAM = "export const program = {};\n";

/** A module of the runtime. `import.meta` has no meaning in a bundle, nor have Node's process and threads in a browser. */
export function bundledRuntime(name: string, isBrowser: boolean): string {
  const text = runtimeText(isBrowser && name === "node-threads" ? "web-threads" : name);
  if (name !== "location" && !(isBrowser && name === "node-process")) return text;
  // Each function of these modules gives `undefined` for what the platform lacks.
  const exported = /^export \{([^}]*)\}/m.exec(text)?.[1].match(/\w+/g) ?? [];
  return exported.map((one) => `export function ${one}() {}\n`).join("");
}

/** What the application's build and the worker's must agree on. */
export type WorkerOptions = Pick<BuildOptions, "minify" | "external" | "packages" | "define" | "alias" | "conditions">;

export interface WorkerProgram {
  readonly code: string;
  /** Why there is no program, and tasks will run on the event loop. */
  readonly warning?: string;
}

/** The module that `root`'s path and `WORKER` name. `plugin` serves the program's modules. */
export async function workerProgram(
  root: string,
  { modules, layout }: Program,
  plugin: Plugin,
  options: WorkerOptions = {},
): Promise<WorkerProgram> {
  const all = [...modules.values()].map(({ module }) => module);
  const from = modules.get(root)?.module;
  if (!from) return { code: NO_WORKER_PROGRAM };
  const ids = all.map(moduleId);
  const contents = [
    `import { serve } from "${RUNTIME_SCHEME}tasks";`,
    ...all.map(
      (module, at) =>
        `import { $portable as table${at} } from ${JSON.stringify(layout.moduleSpecifier(from, module))};`,
    ),
    `const tables = { ${ids.map((id, at) => `${JSON.stringify(id)}: table${at}`).join(", ")} };`,
    "serve((id) => tables[id]);",
  ].join("\n");
  const { build } = await import("esbuild");
  const { minify, external, packages, define, alias, conditions } = options;
  try {
    const { outputFiles } = await build({
      ...{ minify, external, packages, define, alias, conditions },
      stdin: { contents, resolveDir: dirname(root), sourcefile: "worker" },
      absWorkingDir: dirname(root),
      bundle: true,
      format: "cjs",
      platform: "node",
      target: "node20",
      plugins: [plugin],
      write: false,
      logLevel: "silent",
    });
    return { code: `export const program = ${JSON.stringify({ source: outputFiles[0].text, modules: ids })};\n` };
  } catch (error) {
    const reason = error instanceof Error ? error.message : error;
    return {
      code: NO_WORKER_PROGRAM,
      warning: `tasks will run on one thread, since their code cannot be bundled alone: ${reason}`,
    };
  }
}
