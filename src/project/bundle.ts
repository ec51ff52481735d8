import { dirname } from "node:path";
import type { Message } from "esbuild";
import type { Configuration, Module } from "../resolve/index.ts";
import { type BuildOptions, type Built, layoutFor } from "./build.ts";
import { esbuildPlugin } from "./esbuild-plugin.ts";
import { specifierBetween } from "./layout.ts";
import { BODY, Loader, RUNTIME_SCHEME } from "./loader.ts";
import { displayPath } from "./messages.ts";
import { MARK, type OutputFile } from "./output.ts";
import { mainExport } from "./run.ts";
import { findSources, ProjectError } from "./sources.ts";

export interface BundleOptions extends BuildOptions {
  readonly minify: boolean;
  readonly platform: "node" | "browser";
}

/** Each call gives one file for each entry, which runs `@main` if there is one. */
export function bundleBuilder(configuration: Configuration, options: BundleOptions): () => Promise<Built> {
  const loader = new Loader({ configuration, optimize: options.optimize });
  const layout = layoutFor(options);
  return async () => {
    const entries = findSources(options.paths);
    loader.refresh();
    const { diagnostics, inputs, modules } = loader.compile(entries);
    if (!modules) return { diagnostics, inputs };
    const files: OutputFile[] = [];
    for (const { module } of modules)
      if (entries.includes(module.file.path))
        files.push({ path: `${layout.stemOf(module)}.mjs`, text: await bundle(module, loader, options) });
    return { diagnostics, inputs, files };
  };
}

async function bundle(entry: Module, loader: Loader, { minify, platform }: BundleOptions): Promise<string> {
  const { build } = await import("esbuild");
  const { path } = entry.file;
  const main = mainExport(entry);
  const body = JSON.stringify(specifierBetween(path, path) + BODY);
  const start = `import { ${main} } from ${body}; import { start } from "${RUNTIME_SCHEME}main"; start(${main});`;
  const { outputFiles } = await build({
    stdin: {
      contents: `export * from ${JSON.stringify(path)}; ${main ? start : ""}`,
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
