import { basename, sep } from "node:path";
import type { GeneratedModule, GenerateOptions } from "../../compile/index.ts";
import type { Diagnostic } from "../../diagnostics/index.ts";
import type { Configuration, Module } from "../../resolve/index.ts";
import { ProjectError } from "../base/errors.ts";
import { HEADER, MARK } from "../base/mark.ts";
import { displayPath } from "../base/messages.ts";
import { runtimeClosure, runtimeText } from "../base/runtime-files.ts";
import { foreignFilesOf } from "../sources/foreign.ts";
import { requireSources } from "../sources/sources.ts";
import { Workspace } from "../sources/workspace.ts";
import { type FolderLayout, mirrorLayout } from "./layout.ts";
import { orphansIn } from "./orphans.ts";
import type { OutputFile } from "./output.ts";

export interface BuildOptions {
  /** The files and folders that were asked for. Their common folder is mirrored in `outDir`. */
  readonly paths: readonly string[];
  readonly outDir: string;
  readonly optimize: boolean;
  readonly language?: "js" | "ts";
  /** JavaScript comes with declarations unless this is false. */
  readonly declarations?: boolean;
}

export interface Built {
  readonly diagnostics: readonly Diagnostic[];
  readonly inputs: readonly string[];
  /** Undefined if there are errors. */
  readonly files?: readonly OutputFile[];
  /** Why there are no files, if the diagnostics do not say. */
  readonly failure?: ProjectError;
  /** Earlier output whose source has been deleted. */
  readonly stale?: readonly string[];
  /** Warnings that have no place in an Ori source. */
  readonly remarks?: readonly string[];
}

/** Each call looks for the sources afresh, compiles what has changed, and gives all that `ori2js build` writes. */
export function moduleBuilder(configuration: Configuration, options: BuildOptions): () => Built {
  const workspace = new Workspace(configuration);
  let kept: Readonly<{ links: string; layout: FolderLayout; generating: GenerateOptions }> | undefined;
  return () => {
    const found = requireSources(options.paths);
    const links = JSON.stringify([...found.links]);
    if (kept?.links !== links) {
      const layout = mirrorLayout(options.paths, found.links, options.outDir);
      kept = { links, layout, generating: generateOptionsFor(layout, options) };
    }
    const { layout, generating } = kept;
    const { diagnostics, inputs, modules } = workspace.compile(found.files, () => generating);
    const files = modules && filesOf(modules, layout, options);
    const scripts = modules?.flatMap(({ module }) => foreignFilesOf(module)) ?? [];
    return { diagnostics, inputs: [...inputs, ...scripts], files, stale: files && orphansIn(layout, files) };
  };
}

type Form = Pick<BuildOptions, "language" | "declarations">;

export function generateOptionsFor(
  layout: FolderLayout,
  { optimize, language, declarations = true }: Form & Pick<BuildOptions, "optimize">,
): GenerateOptions {
  return { layout, optimize, language, declarations: declarations && language !== "ts" ? layout : undefined };
}

/** The modules and the runtime that they need, each after those it imports. */
export function filesOf(
  modules: readonly GeneratedModule[],
  layout: FolderLayout,
  { language, declarations = true, moreRuntime = [] }: Form & Readonly<{ moreRuntime?: readonly string[] }>,
): OutputFile[] {
  const imported = ["index", ...moreRuntime, ...modules.flatMap(({ runtime }) => [...runtime])];
  const typed =
    language === "ts"
      ? imported
      : declarations
        ? ["index", ...modules.flatMap(({ typeRuntime }) => [...typeRuntime])]
        : [];
  const runtimeFiles = (names: readonly string[], extension: ".mjs" | ".d.mts"): OutputFile[] =>
    [...runtimeClosure(names, extension)].map((name) => ({
      path: layout.runtimeStem(name) + extension,
      text: runtimeText(name, extension),
    }));
  return distinct([
    ...runtimeFiles(imported, ".mjs"),
    ...runtimeFiles(typed, ".d.mts"),
    ...modules.flatMap((generated) => {
      const files = filed.get(generated) ?? moduleFiles(generated, outputPath(layout, generated.module, language));
      filed.set(generated, files);
      return files;
    }),
  ]);
}

const filed = new WeakMap<GeneratedModule, readonly OutputFile[]>();

export function distinct(files: OutputFile[]): OutputFile[] {
  const paths = new Set<string>();
  for (const { path } of files)
    if (paths.size === paths.add(path).size)
      throw new ProjectError(`two files would both be written to ${displayPath(path)}; rename one`);
  return files;
}

/** Refuses a name that the output's reader would. */
export function outputPath(layout: FolderLayout, module: Module, language?: "js" | "ts"): string {
  const stem = layout.stemOf(module);
  const refusal = (reason: string): Error => new ProjectError(`rename ${displayPath(module.file.path)}: ${reason}`);
  if (sep === "/" && stem.includes("\\", layout.folder.length))
    throw refusal("Node loads no module with a backslash in its path");
  if (language === "ts" && stem.endsWith(".d")) throw refusal("TypeScript takes a `.d.mts` file for declarations");
  return stem + (language === "ts" ? ".mts" : ".mjs");
}

/** A module, its source map and its declarations. */
export function moduleFiles(
  { code, map, declarations }: Pick<GeneratedModule, "code" | "map" | "declarations">,
  path: string,
  header = HEADER,
): OutputFile[] {
  const file = basename(path);
  const skipped = header.replace(/.*\n/g, ";");
  const link = map ? `//# sourceMappingURL=${encodeURIComponent(file)}.map\n` : "";
  return [
    ...(map
      ? [
          {
            path: `${path}.map`,
            text: JSON.stringify({ x_comment: MARK, file, ...map, mappings: skipped + map.mappings }),
          },
        ]
      : []),
    ...(declarations === undefined ? [] : [{ path: path.replace(/\.mjs$/, ".d.mts"), text: HEADER + declarations }]),
    { path, text: header + code + link },
  ];
}
