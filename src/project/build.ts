import { realpathSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { type Analysis, type GeneratedModule, generate } from "../compile/index.ts";
import type { Diagnostic } from "../diagnostics/index.ts";
import type { Configuration } from "../resolve/index.ts";
import { commonFolder, type FolderLayout, folderLayout } from "./layout.ts";
import { MARK, type OutputFile } from "./output.ts";
import { runtimeClosure } from "./runtime-files.ts";
import { findSources, isFolder, ProjectError } from "./sources.ts";
import { Workspace } from "./workspace.ts";

export interface BuildOptions {
  /** The files and folders that were asked for. Their common folder is mirrored in `outDir`. */
  readonly paths: readonly string[];
  readonly outDir: string;
  readonly optimize: boolean;
}

export interface Built {
  readonly diagnostics: readonly Diagnostic[];
  readonly inputs: readonly string[];
  /** Undefined if there are errors. */
  readonly files?: readonly OutputFile[];
}

export function layoutFor({ paths, outDir }: BuildOptions): FolderLayout {
  const folders = paths.map((path) => (isFolder(path) ? realpathSync(path) : dirname(realpathSync(path))));
  return folderLayout(commonFolder(folders), resolve(outDir));
}

/** A module and its source map. */
export function moduleFiles({ code, map }: GeneratedModule, path: string): OutputFile[] {
  const text = `// ${MARK}. Edit the .ori source, not this file.\n${code}`;
  if (!map) return [{ path, text }];
  return [
    { path, text: `${text}//# sourceMappingURL=${encodeURIComponent(basename(path))}.map\n` },
    {
      path: `${path}.map`,
      text: JSON.stringify({ x_comment: MARK, file: basename(path), ...map, mappings: `;${map.mappings}` }),
    },
  ];
}

/** Everything that `ori2js build` writes. */
export function buildFiles(analysis: Analysis, options: BuildOptions): OutputFile[] {
  const layout = layoutFor(options);
  return filesOf(generate(analysis, { ...options, layout }), layout);
}

/** Each call looks for the sources afresh, and compiles what has changed since the last. */
export function moduleBuilder(configuration: Configuration, options: BuildOptions): () => Built {
  const layout = layoutFor(options);
  const workspace = new Workspace(configuration, { ...options, layout });
  return () => {
    const { diagnostics, inputs, modules } = workspace.compile(findSources(options.paths));
    return { diagnostics, inputs, files: modules && filesOf(modules, layout) };
  };
}

export function filesOf(modules: readonly GeneratedModule[], layout: FolderLayout): OutputFile[] {
  const runtime = [...runtimeClosure(modules.flatMap((module) => [...module.runtime]))];
  const files = [
    ...runtime.map(([name, text]) => ({ path: `${layout.runtimeStem(name)}.mjs`, text })),
    ...modules.flatMap((module) => moduleFiles(module, `${layout.stemOf(module.module)}.mjs`)),
  ];
  const paths = new Set<string>();
  for (const { path } of files) {
    if (paths.has(path)) throw new ProjectError(`two modules would both be written to ${path}; rename one`);
    paths.add(path);
  }
  return files;
}
