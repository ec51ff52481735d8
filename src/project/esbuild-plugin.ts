import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Location, PartialMessage, Plugin } from "esbuild";
import { type Diagnostic, isError, lineIndex, lineStarts, type Span } from "../diagnostics/index.ts";
import { BODY, type Loader, RUNTIME_SCHEME, withInlineMap } from "./loader.ts";
import { runtimeText } from "./runtime-files.ts";

/** esbuild names each module in a comment. With a namespace, that does not say where ori2js is installed. */
const RUNTIME = RUNTIME_SCHEME.slice(0, -1);

/** Whoever reuses the loader refreshes it between builds. */
export function esbuildPlugin(loader: Loader): Plugin {
  return {
    name: "ori",
    setup(bundler) {
      bundler.onResolve({ filter: /^ori-runtime:/ }, ({ path }) => ({
        path: path.slice(RUNTIME_SCHEME.length),
        namespace: RUNTIME,
        sideEffects: false,
      }));
      bundler.onResolve({ filter: /^\.\/.*\.mjs$/, namespace: RUNTIME }, ({ path }) => ({
        path: path.slice(2, -4),
        namespace: RUNTIME,
        sideEffects: false,
      }));
      bundler.onLoad({ filter: /./, namespace: RUNTIME }, ({ path }) => ({
        contents: runtimeText(path),
        loader: "js",
      }));

      bundler.onResolve({ filter: /\.ori\?body$/ }, ({ path, resolveDir }) => ({
        path: join(resolveDir, decodeURIComponent(path.slice(0, -BODY.length))),
        suffix: BODY,
        sideEffects: false,
      }));
      bundler.onLoad({ filter: /\.ori$/, namespace: "file" }, ({ path, suffix }) => {
        const real = realpathSync(path);
        const { code = "", map, news, inputs } = loader.load(real, suffix === BODY);
        return {
          contents: withInlineMap(code, bundler.initialOptions.sourcemap ? map : undefined),
          loader: "js",
          resolveDir: dirname(real),
          errors: news.filter(isError).map(messageOf),
          warnings: news.filter((one) => !isError(one)).map(messageOf),
          watchFiles: suffix === BODY ? [] : [...inputs],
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
