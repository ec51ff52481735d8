import { dirname, resolve } from "node:path";
import type { Message } from "esbuild";
import type { Configuration, Module } from "../../resolve/index.ts";
import { ProjectError } from "../base/errors.ts";
import { kindOf } from "../base/files.ts";
import { MARK } from "../base/mark.ts";
import { displayPath } from "../base/messages.ts";
import type { BuildOptions, Built } from "../output/build.ts";
import { mirrorLayout } from "../output/layout.ts";
import { requireSources } from "../sources/sources.ts";
import { esbuildPlugin } from "./esbuild-plugin.ts";
import { Loader, PART } from "./loader.ts";

export interface BundleOptions extends BuildOptions {
  readonly minify: boolean;
  readonly platform: "node" | "browser";
}

/** Each call gives one file for each entry, which runs `@main` if there is one. */
export function bundleBuilder(configuration: Configuration, options: BundleOptions): () => Promise<Built> {
  const loader = new Loader({ configuration, optimize: options.optimize });
  return async () => {
    const { files: entries, links } = requireSources(options.paths);
    const layout = mirrorLayout(options.paths, links, options.outDir);
    loader.refresh();
    const programs = entries.map((entry) => loader.programOf(entry));
    const diagnostics = loader.newsIn(programs.flatMap((program) => program.diagnostics));
    const inputs = [...new Set(programs.flatMap((program) => program.inputs))];
    const roots = programs.flatMap(({ modules }, at) => modules.get(entries[at])?.module ?? []);
    if (roots.length < entries.length) return { diagnostics, inputs };
    const bundles = await Promise.all(roots.map((root) => bundle(root, loader, options)));
    return {
      diagnostics,
      inputs: [...inputs, ...bundles.flatMap(({ scripts }) => scripts)],
      files: bundles.map(({ text }, at) => ({ path: `${layout.stemOf(roots[at])}.mjs`, text })),
      remarks: bundles.flatMap(({ remarks }) => remarks),
    };
  };
}

/** A module has no `require`, which a bundled CommonJS package needs to reach Node's own modules. */
const REQUIRE = 'const require = (await import("node:module")).createRequire(import.meta.url);';

type Bundle = Readonly<{ text: string; scripts: readonly string[]; remarks: readonly string[] }>;

async function bundle(entry: Module, loader: Loader, { minify, platform }: BundleOptions): Promise<Bundle> {
  const { build } = await import("esbuild");
  const { path } = entry.file;
  const folder = dirname(path);
  const start = loader.launcherFor(path) ?? "";
  const describe = ({ text, location }: Message): string =>
    location ? `${text} (in ${displayPath(resolve(folder, location.file.replace(PART, ".ori")))})` : text;
  const { outputFiles, metafile, warnings } = await build({
    stdin: { contents: `${start}export * from ${JSON.stringify(path)};`, resolveDir: folder, sourcefile: "start" },
    absWorkingDir: folder,
    bundle: true,
    format: "esm",
    platform,
    minify,
    plugins: [esbuildPlugin(loader)],
    metafile: true,
    write: false,
    logLevel: "silent",
  }).catch(({ errors, message }: Error & { readonly errors?: readonly Message[] }) => {
    throw new ProjectError(`cannot bundle ${displayPath(path)}: ${errors?.map(describe).join("\n") ?? message}`);
  });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
  const requires = platform === "node" && imports.some(({ kind }) => kind === "require-call");
  return {
    text: `// ${MARK}\n${requires ? `${REQUIRE}\n` : ""}${outputFiles[0].text}`,
    scripts: Object.keys(metafile.inputs)
      .map((input) => resolve(folder, input))
      .filter((input) => kindOf(input) === "file"),
    remarks: warnings.map(describe),
  };
}
