import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Analysis, type GeneratedModule, generate } from "../compile/index.ts";
import { commonFolder, type FolderLayout, folderLayout, RUNTIME_FOLDER } from "./layout.ts";
import { MARK, type OutputFile } from "./output.ts";
import { runtimeClosure } from "./runtime-files.ts";
import { isFolder, ProjectError } from "./sources.ts";

export interface BuildOptions {
  /** The files and folders that were asked for. Their common folder is mirrored in `outDir`. */
  readonly paths: readonly string[];
  readonly outDir: string;
  readonly optimize: boolean;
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
  const modules = generate(analysis, { layout, optimize: options.optimize });
  const runtime = [...runtimeClosure(modules.flatMap((module) => [...module.runtime]))];
  const files = [
    ...runtime.map(([name, text]) => ({ path: join(resolve(options.outDir), RUNTIME_FOLDER, `${name}.mjs`), text })),
    ...modules.flatMap((module) => moduleFiles(module, `${layout.stemOf(module.module)}.mjs`)),
  ];
  const paths = new Set<string>();
  for (const { path } of files) {
    if (paths.has(path)) throw new ProjectError(`two modules would both be written to ${path}; rename one`);
    paths.add(path);
  }
  return files;
}
