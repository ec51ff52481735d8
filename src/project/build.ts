import { basename } from "node:path";
import type { GeneratedModule, GenerateOptions } from "../compile/index.ts";
import type { Diagnostic } from "../diagnostics/index.ts";
import type { Configuration } from "../resolve/index.ts";
import { type FolderLayout, mirrorLayout } from "./layout.ts";
import { MARK } from "./mark.ts";
import { displayPath } from "./messages.ts";
import type { OutputFile } from "./output.ts";
import { runtimeClosure } from "./runtime-files.ts";
import { ProjectError, requireSources } from "./sources.ts";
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

/** Each call looks for the sources afresh, compiles what has changed, and gives all that `ori2js build` writes. */
export function moduleBuilder(configuration: Configuration, options: BuildOptions): () => Built {
  const workspace = new Workspace(configuration);
  let kept: (GenerateOptions & Readonly<{ links: string; layout: FolderLayout }>) | undefined;
  return () => {
    const found = requireSources(options.paths);
    const links = JSON.stringify([...found.links]);
    if (kept?.links !== links)
      kept = { ...options, links, layout: mirrorLayout(options.paths, found.links, options.outDir) };
    const { diagnostics, inputs, generate } = workspace.check(found.files);
    const modules = generate(kept);
    return { diagnostics, inputs, files: modules && filesOf(modules, kept.layout) };
  };
}

/** The modules and the runtime that they need, each after those it imports. */
export function filesOf(
  modules: readonly GeneratedModule[],
  layout: FolderLayout,
  moreRuntime: readonly string[] = [],
): OutputFile[] {
  const runtime = [...runtimeClosure(["index", ...moreRuntime, ...modules.flatMap((module) => [...module.runtime])])];
  return distinct([
    ...runtime.map(([name, text]) => ({ path: `${layout.runtimeStem(name)}.mjs`, text })),
    ...modules.flatMap((module) => moduleFiles(module, `${layout.stemOf(module.module)}.mjs`)),
  ]);
}

export function distinct(files: OutputFile[]): OutputFile[] {
  const paths = new Set<string>();
  for (const { path } of files)
    if (paths.size === paths.add(path).size)
      throw new ProjectError(`two files would both be written to ${displayPath(path)}; rename one`);
  return files;
}

/** A module and its source map. */
function moduleFiles({ code, map }: GeneratedModule, path: string): OutputFile[] {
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
