import { basename, dirname } from "node:path";
import type { BuildOptions, Location, OnResolveResult, PartialMessage, Plugin, PluginBuild } from "esbuild";
import { type Diagnostic, isError, lineIndex, lineStarts, type Span } from "../../diagnostics/index.ts";
import { realPath } from "../base/files.ts";
import { pathFrom } from "../output/layout.ts";
import {
  type Loader,
  MAIN,
  PART,
  PUBLIC_RUNTIME,
  RUNTIME_SCHEME,
  WORKER,
  WORKER_ENTRY,
  withInlineMap,
} from "./loader.ts";
import { bundledRuntime } from "./runtime.ts";
import { FILE_NAME, NO_WORKER_PROGRAM, reachOf, type WorkerBuild, workerProgram } from "./worker-program.ts";

/** esbuild names each module in a comment. With a namespace, that does not say where ori2js is installed. */
const RUNTIME = RUNTIME_SCHEME.slice(0, -1);

/** Whoever reuses the loader refreshes it between builds. */
export function esbuildPlugin(loader: Loader, isWorker = false): Plugin {
  return {
    name: "ori",
    setup(bundler) {
      const { bundle, sourcemap, platform = "browser" } = bundler.initialOptions;
      const disposals: (() => void)[] = [];
      bundler.onDispose(() => {
        for (const dispose of disposals) dispose();
      });
      const runtime = (path: string): OnResolveResult => ({ path, namespace: RUNTIME, sideEffects: false });
      bundler.onResolve({ filter: new RegExp(`^${RUNTIME_SCHEME}`) }, ({ path }) =>
        runtime(path.slice(RUNTIME_SCHEME.length)),
      );
      bundler.onResolve({ filter: new RegExp(`^${PUBLIC_RUNTIME}$`) }, () => runtime("index"));
      bundler.onResolve({ filter: /^\.\//, namespace: RUNTIME }, ({ path }) => runtime(basename(path, ".mjs")));
      bundler.onLoad({ filter: /./, namespace: RUNTIME }, ({ path }) => ({
        contents: bundledRuntime(path, platform === "browser"),
        loader: "js",
      }));

      bundler.onResolve({ filter: PART }, ({ path, resolveDir }) => {
        const [file, query] = path.split("?");
        const suffix = `?${query}`;
        return { path: pathFrom(resolveDir, file), suffix, sideEffects: suffix === WORKER_ENTRY || suffix === MAIN };
      });
      bundler.onLoad({ filter: /\.ori$/, namespace: "file" }, async ({ path, suffix }) => {
        if (!bundle)
          return { errors: [{ text: "the plugin needs `bundle: true`; for separate modules, use `ori2js build`" }] };
        const real = realPath(path);
        if (suffix === WORKER) {
          if (isWorker) return { contents: NO_WORKER_PROGRAM, loader: "js" };
          const program = loader.programOf(real);
          const build = buildLike(bundler, loader, reachOf(program) === "modules", disposals);
          const { code, warning } = await workerProgram(real, program, build);
          return { contents: code, loader: "js", warnings: warning ? [{ text: warning }] : [] };
        }
        const { code = "", map, news, inputs } = loader.load(real, suffix);
        return {
          contents: withInlineMap(code, sourcemap ? map : undefined),
          loader: "js",
          resolveDir: dirname(real),
          errors: news.filter(isError).map(messageOf),
          warnings: news.filter((one) => !isError(one)).map(messageOf),
          watchFiles: map ? [] : [...inputs],
        };
      });
    },
  };
}

/** The options that say what a module is and what it imports. The others shape the application's output. */
const INHERITED =
  `absWorkingDir alias conditions define drop dropLabels external ignoreAnnotations inject jsx jsxDev jsxFactory
  jsxFragment jsxImportSource jsxSideEffects keepNames loader mainFields minify minifyIdentifiers minifySyntax minifyWhitespace
  nodePaths outdir packages platform preserveSymlinks publicPath assetNames pure resolveExtensions tsconfig tsconfigRaw`.split(
    /\s+/,
  );

function buildLike(
  { initialOptions: given }: PluginBuild,
  loader: Loader,
  needsPlugins: boolean,
  disposals: (() => void)[],
): WorkerBuild {
  const { plugins = [], outfile, format = given.platform === "neutral" ? "esm" : "cjs" } = given;
  const inherited: BuildOptions = Object.fromEntries(
    Object.entries(given).filter(([name]) => INHERITED.includes(name)),
  );
  const isBrowser = (given.platform ?? "browser") === "browser";
  const own = esbuildPlugin(loader, true);
  // A plugin hears of the application's end alone, since that is when it copies, reports or shuts down.
  const quiet = ({ name, setup }: Plugin): Plugin => ({
    name,
    setup: (bundler) => setup({ ...bundler, onEnd() {}, onDispose: (dispose) => void disposals.push(dispose) }),
  });
  const place = plugins.findIndex(({ name }) => name === own.name);
  const others = plugins.filter(({ name }) => name !== own.name).map(quiet);
  return {
    options: {
      ...inherited,
      outdir: outfile ? dirname(outfile) : inherited.outdir,
      external: [...(inherited.external ?? []), ...(given.platform === "neutral" ? ["node:*"] : [])],
      plugins: needsPlugins ? others.toSpliced(Math.max(place, 0), 0, own) : [own],
    },
    isModule: format === "esm",
    isBrowser,
    location: format === "esm" ? "import.meta.url" : isBrowser ? "undefined" : FILE_NAME,
  };
}

function messageOf({ code, message, span, note, help }: Diagnostic): PartialMessage {
  const notes = [...(note ? [{ text: note.message, location: locationOf(note.span) }] : []), { text: `help: ${help}` }];
  return { text: `${message} [${code}]`, location: locationOf(span), notes };
}

/** esbuild counts columns from 0, in bytes of UTF-8. */
function locationOf({ file, start, end }: Span): Partial<Location> {
  const line = lineIndex(file, start);
  const [from, next = file.text.length + 1] = lineStarts(file).slice(line, line + 2);
  return {
    file: file.path,
    line: line + 1,
    column: Buffer.byteLength(file.text.slice(from, start)),
    length: Buffer.byteLength(file.text.slice(start, Math.min(end, next - 1))),
    lineText: file.text.slice(from, next - 1),
  };
}
