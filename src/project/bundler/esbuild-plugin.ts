import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Location, OnResolveResult, PartialMessage, Plugin } from "esbuild";
import { type Diagnostic, isError, lineIndex, lineStarts, type Span } from "../../diagnostics/index.ts";
import { type Loader, PART, PUBLIC_RUNTIME, RUNTIME_SCHEME, WORKER, withInlineMap } from "./loader.ts";
import { bundledRuntime, NO_WORKER_PROGRAM, workerProgram } from "./worker-program.ts";

/** esbuild names each module in a comment. With a namespace, that does not say where ori2js is installed. */
const RUNTIME = RUNTIME_SCHEME.slice(0, -1);

/** Whoever reuses the loader refreshes it between builds. */
export function esbuildPlugin(loader: Loader, isWorker = false): Plugin {
  return {
    name: "ori",
    setup(bundler) {
      const { bundle, sourcemap, platform = "browser" } = bundler.initialOptions;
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
        return { path: join(resolveDir, decodeURIComponent(file)), suffix: `?${query}`, sideEffects: false };
      });
      bundler.onLoad({ filter: /\.ori$/, namespace: "file" }, async ({ path, suffix }) => {
        if (!bundle)
          return { errors: [{ text: "the plugin needs `bundle: true`; for separate modules, use `ori2js build`" }] };
        const real = realpathSync(path);
        if (suffix === WORKER) {
          if (isWorker || platform === "browser") return { contents: NO_WORKER_PROGRAM, loader: "js" };
          const plugin = esbuildPlugin(loader, true);
          const { code, warning } = await workerProgram(real, loader.programOf(real), plugin, bundler.initialOptions);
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
