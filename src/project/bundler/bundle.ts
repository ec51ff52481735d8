import { dirname, resolve } from "node:path";
import type { Location, Message } from "esbuild";
import type { SourceMap } from "../../emit/index.ts";
import type { Configuration, Module } from "../../resolve/index.ts";
import { ProjectError } from "../base/errors.ts";
import { kindOf } from "../base/files.ts";
import { MARK } from "../base/mark.ts";
import { displayPath } from "../base/messages.ts";
import { type BuildOptions, type Built, distinct, moduleFiles, outputPath } from "../output/build.ts";
import { mirrorLayout, pathFrom, sourceBetween } from "../output/layout.ts";
import { orphansIn } from "../output/orphans.ts";
import { foreignFilesOf } from "../sources/foreign.ts";
import { requireSources } from "../sources/sources.ts";
import { esbuildPlugin } from "./esbuild-plugin.ts";
import { Loader, PART, RUNTIME_SCHEME } from "./loader.ts";

export interface BundleOptions extends BuildOptions {
  readonly minify: boolean;
  readonly platform: "node" | "browser";
}

/** Each call gives a file for each entry, which runs `@main` if there is one, and its source map. */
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
    const paths = roots.map((root) => outputPath(layout, root));
    const bundles = await Promise.all(roots.map((root, at) => bundle(root, paths[at], loader, options)));
    const named = programs.flatMap(({ modules }) =>
      [...modules.values()].flatMap(({ module }) => foreignFilesOf(module)),
    );
    const failure = bundles.find((one) => one.failure)?.failure;
    const files = failure ? undefined : distinct(bundles.flatMap((one) => one.files ?? []));
    return {
      diagnostics,
      inputs: [...inputs, ...named, ...bundles.flatMap((one) => one.inputs)],
      files,
      failure,
      stale: files && orphansIn(layout, files),
      remarks: bundles.flatMap(({ remarks = [] }) => remarks),
    };
  };
}

// A module lacks these, and a bundled CommonJS package counts on them.
const REQUIRE = 'const require = (await import("node:module")).createRequire(import.meta.url);\n';
const PATHS = `var __filename = (await import("node:url")).fileURLToPath(import.meta.url), __dirname = (await import("node:path")).dirname(__filename);\n`;

async function bundle(
  entry: Module,
  outfile: string,
  loader: Loader,
  { minify, platform }: BundleOptions,
): Promise<Omit<Built, "diagnostics">> {
  const { build } = await import("esbuild");
  const { path } = entry.file;
  const folder = dirname(path);
  const start = loader.launcherFor(path) ?? "";
  const fileOf = ({ file }: Location): string => resolve(folder, file.replace(PART, ".ori"));
  const describe = ({ text, location }: Message): string =>
    location ? `${text} (in ${displayPath(fileOf(location))})` : text;
  const result = await build({
    // The launcher's imports come first: they set up the process before any constant is worked out.
    stdin: { contents: `${start}export * from ${JSON.stringify(path)};`, resolveDir: folder, sourcefile: "start" },
    absWorkingDir: folder,
    outfile,
    bundle: true,
    format: "esm",
    platform,
    minify,
    sourcemap: "external",
    supported: { "inline-script": true },
    plugins: [esbuildPlugin(loader)],
    metafile: true,
    write: false,
    // The writer refuses that, and says why.
    allowOverwrite: true,
    logLevel: "silent",
  }).catch((error: Error & { readonly errors?: readonly Message[] }) => error);
  if (result instanceof Error) {
    const { errors, message } = result;
    return {
      failure: new ProjectError(`cannot bundle ${displayPath(path)}: ${errors?.map(describe).join("\n") ?? message}`),
      inputs: (errors ?? []).flatMap(({ text, location }) => {
        const missing = /^Could not resolve "(\..*)"/.exec(text)?.slice(1) ?? [];
        return location ? [fileOf(location), ...missing.map((name) => resolve(dirname(fileOf(location)), name))] : [];
      }),
    };
  }
  const { outputFiles, metafile, warnings } = result;
  const textAt = (wanted: string): string => outputFiles.find((file) => file.path === wanted)?.text ?? "";
  const code = textAt(outfile);
  const requires = Object.values(metafile.outputs).some(({ imports }) =>
    imports.some(({ kind }) => kind === "require-call"),
  );
  const locates = /\b__(?:dir|file)name\b/.test(code);
  const globals = platform === "node" ? (requires ? REQUIRE : "") + (locates ? PATHS : "") : "";
  const map = mapFor(entry, outfile, JSON.parse(textAt(`${outfile}.map`)));
  return {
    files: moduleFiles({ code, map }, outfile, `// ${MARK}\n${globals}`),
    inputs: Object.keys(metafile.inputs)
      .map((input) => resolve(folder, input))
      .filter((input) => kindOf(input) === "file"),
    remarks: warnings.map(describe),
  };
}

/** Names each source as its file, the entry among them, and leaves out the text of what ori2js supplied. */
function mapFor({ file }: Module, outfile: string, map: SourceMap): SourceMap {
  const sources = map.sources.map((source) => source.replace(/\.ori\?body(?:=[\w-]+)?$/, ".ori"));
  const contents = sources.map((source, at) =>
    source.startsWith(RUNTIME_SCHEME) || PART.test(source) ? "" : map.sourcesContent[at],
  );
  const hasEntry = sources.some((source) => pathFrom(dirname(outfile), source) === file.path);
  return {
    ...map,
    sources: hasEntry ? sources : [...sources, sourceBetween(outfile, file.path)],
    sourcesContent: hasEntry ? contents : [...contents, file.text],
  };
}
