import { dirname, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { type Analysis, type GeneratedModule, generate, type Layout } from "../compile/index.ts";
import { type BuildOptions, layoutFor } from "./build.ts";
import { MARK, type OutputFile } from "./output.ts";
import { mainExport } from "./run.ts";
import { runtimePath } from "./runtime-files.ts";
import { ProjectError } from "./sources.ts";

export interface BundleOptions extends BuildOptions {
  readonly minify: boolean;
  readonly platform: "node" | "browser";
}

/** Each module is imported by the path of its source, which the plugin below answers with its JavaScript. */
const IN_PLACE: Layout = {
  moduleSpecifier: (_, to) => to.file.path,
  runtimeSpecifier: (_, name) => runtimePath(name),
  foreignSpecifier: (_, path) => path,
  sourcePath: (module) => module.file.path,
};

function compiled(modules: readonly GeneratedModule[]): Plugin {
  const byPath = new Map(modules.map((module) => [module.module.file.path, module]));
  return {
    name: "ori",
    setup(bundler) {
      bundler.onLoad({ filter: /./ }, ({ path }) => {
        const found = byPath.get(path);
        const map = found && Buffer.from(JSON.stringify(found.map)).toString("base64");
        return (
          found && { contents: `${found.code}//# sourceMappingURL=data:application/json;base64,${map}`, loader: "js" }
        );
      });
    },
  };
}

/** One file for each entry, which runs `@main` if there is one. */
export async function bundleFiles(analysis: Analysis, options: BundleOptions): Promise<OutputFile[]> {
  const { build } = await import("esbuild");
  const modules = generate(analysis, { layout: IN_PLACE, optimize: options.optimize });
  const layout = layoutFor(options);
  const files: OutputFile[] = [];
  for (const entry of analysis.graph.entries) {
    const source = JSON.stringify(entry.file.path);
    const main = mainExport(entry);
    const exported =
      [...entry.values].some(([, { public: isPublic }]) => isPublic) || !main ? `export * from ${source};` : "";
    const start = main
      ? `import { ${main} } from ${source}; import { start } from ${JSON.stringify(runtimePath("main"))}; start(${main});`
      : "";
    const outfile = `${layout.stemOf(entry)}.mjs`;
    const result = await build({
      stdin: { contents: exported + start, resolveDir: dirname(entry.file.path), sourcefile: "start" },
      absWorkingDir: dirname(entry.file.path),
      outfile: resolve(outfile),
      bundle: true,
      format: "esm",
      platform: options.platform,
      minify: options.minify,
      banner: { js: `// ${MARK}` },
      plugins: [compiled(modules)],
      write: false,
      logLevel: "silent",
    }).catch((error: Error) => {
      throw new ProjectError(error.message);
    });
    files.push(...result.outputFiles.map(({ path, text }) => ({ path, text })));
  }
  return files;
}
