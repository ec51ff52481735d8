/**
 * Threads in a bundle. A worker must not run the application, and nothing may need to lie beside the bundle, so
 * the Ori modules are bundled a second time, into a script that the bundle carries as a string.
 */
import { dirname } from "node:path";
import type { Plugin } from "esbuild";
import { moduleId } from "../lower/index.ts";
import type { Module, ModuleGraph } from "../resolve/index.ts";

/** After an entry's path: the module that exports its worker program. */
export const WORKER = "?worker-program";

/** Replaces the runtime's `location` module, whose `import.meta` has no meaning in a bundle. */
export const BUNDLED_LOCATION = "export function workerUrl() {}\n";

/** The worker program where there are no threads, and as a worker itself sees it. */
export const NO_WORKER_PROGRAM = "export const program = {};\n";

function reachOf(root: Module): Module[] {
  const reached = new Set([root]);
  for (const module of reached) for (const other of module.imports) if (!other.standardName) reached.add(other);
  return [...reached];
}

/** The entry whose worker program a module's closures run in. */
export function programRootOf(module: Module, { entries }: ModuleGraph): Module {
  return entries.find((entry) => reachOf(entry).includes(module)) ?? module;
}

export interface WorkerBuild {
  /** Serves Ori modules, by `bodySpecifier`, and the runtime, by `runtimeSpecifier`. */
  readonly plugin: Plugin;
  readonly bodySpecifier: (module: Module) => string;
  readonly runtimeSpecifier: string;
  readonly minify?: boolean;
  /** What the application leaves out of its own bundle. */
  readonly external?: readonly string[];
}

/** The text of the module that `root`'s path and `WORKER` name. */
export async function workerProgram(
  root: Module,
  { plugin, bodySpecifier, runtimeSpecifier, minify, external = [] }: WorkerBuild,
): Promise<string> {
  const { build } = await import("esbuild");
  const modules = reachOf(root);
  const ids = modules.map(moduleId);
  const contents = [
    `import { serve } from ${JSON.stringify(runtimeSpecifier)};`,
    ...modules.map((module, at) => `import { $portable as table${at} } from ${JSON.stringify(bodySpecifier(module))};`),
    `const tables = { ${ids.map((id, at) => `${JSON.stringify(id)}: table${at}`).join(", ")} };`,
    "serve((id) => tables[id]);",
  ].join("\n");
  const withoutPrograms: Plugin = {
    name: "ori-worker",
    setup(bundler) {
      bundler.onResolve({ filter: /\?worker-program$/ }, () => ({ path: "program", namespace: "ori-worker" }));
      bundler.onLoad({ filter: /./, namespace: "ori-worker" }, () => ({ contents: NO_WORKER_PROGRAM }));
    },
  };
  const folder = dirname(root.file.path);
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder, sourcefile: "worker" },
    absWorkingDir: folder,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    minify,
    external: [...external],
    plugins: [withoutPrograms, plugin],
    write: false,
    logLevel: "silent",
  });
  return `export const program = ${JSON.stringify({ source: outputFiles[0].text, modules: ids })};\n`;
}
