import { dirname } from "node:path";
import type { Message } from "esbuild";
import type { Configuration, Module } from "../resolve/index.ts";
import type { BuildOptions, Built } from "./build.ts";
import { esbuildPlugin } from "./esbuild-plugin.ts";
import { mirrorLayout } from "./layout.ts";
import { Loader, RUNTIME_SCHEME } from "./loader.ts";
import { MARK } from "./mark.ts";
import { displayPath } from "./messages.ts";
import type { OutputFile } from "./output.ts";
import { launcherOf, mainExport } from "./run.ts";
import { ProjectError, requireSources } from "./sources.ts";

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
    const files: OutputFile[] = [];
    for (const root of roots)
      files.push({ path: `${layout.stemOf(root)}.mjs`, text: await bundle(root, loader, options) });
    return { diagnostics, inputs, files };
  };
}

async function bundle(entry: Module, loader: Loader, { minify, platform }: BundleOptions): Promise<string> {
  const { build } = await import("esbuild");
  const { path } = entry.file;
  const main = mainExport(entry);
  const start = main
    ? launcherOf(main, loader.programOf(path).layout.moduleSpecifier(entry, entry), `${RUNTIME_SCHEME}main`)
    : "";
  const { outputFiles } = await build({
    stdin: {
      contents: `export * from ${JSON.stringify(path)}; ${start}`,
      resolveDir: dirname(path),
      sourcefile: "start",
    },
    absWorkingDir: dirname(path),
    bundle: true,
    format: "esm",
    platform,
    minify,
    banner: { js: `// ${MARK}` },
    plugins: [esbuildPlugin(loader)],
    write: false,
    logLevel: "silent",
  }).catch(({ errors, message }: Error & { readonly errors?: readonly Message[] }) => {
    const reasons = errors?.map(({ text, location }) => `${text} (in ${location?.file ?? "the entry"})`) ?? [message];
    throw new ProjectError(`cannot bundle ${displayPath(path)}: ${reasons.join("\n")}`);
  });
  return outputFiles[0].text;
}
