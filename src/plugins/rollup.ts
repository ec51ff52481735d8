/** One plugin for Vite, Rollup and Rolldown. */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import type { Plugin } from "rollup";
import type declared from "../../types/rollup.js";
import { type Diagnostic, isError, locate } from "../diagnostics/index.ts";
import {
  bundledRuntime,
  checkOptions,
  esbuildPlugin,
  Loader,
  NO_WORKER_PROGRAM,
  PART,
  PUBLIC_RUNTIME,
  RULES,
  RUNTIME_SCHEME,
  renderAll,
  settingsOf,
  WORKER,
  workerProgram,
} from "../project/index.ts";

/** A leading NUL tells other plugins that there is no such file. */
const RUNTIME = `\0${RUNTIME_SCHEME}`;

/** Tools go by the extension, and would parse "std.json" as JSON. */
const runtimeId = (name: string): string => `${RUNTIME}${name}.mjs`;

interface VitePlugin extends Plugin {
  readonly enforce: "pre";
  config(): object;
}

/** Undefined for another kind of file, and for a query that is another plugin's, such as `?raw`. */
function oriFile(id: string): Readonly<{ path: string; query: string }> | undefined {
  const query = id.endsWith(".ori") ? "" : PART.exec(id)?.[1];
  if (query === undefined || id.startsWith("\0")) return undefined;
  return { path: realpathSync(id.slice(0, id.length - query.length)), query };
}

function logOf(diagnostics: readonly Diagnostic[]) {
  const { file, line, column, code } = locate(diagnostics[0]);
  return { message: renderAll(diagnostics), pluginCode: code, id: file, loc: { file, line, column: column - 1 } };
}

const ori: typeof declared = (options = {}) => {
  checkOptions(options, RULES);
  const loader = new Loader(settingsOf(options));
  let isVite = false;
  const plugin: VitePlugin = {
    name: "ori",
    enforce: "pre",
    config() {
      isVite = true;
      // Otherwise the application would get a second copy of the runtime, with a `Panic` of its own.
      return { optimizeDeps: { exclude: ["ori2js"] }, ssr: { noExternal: ["ori2js"] } };
    },
    buildStart: () => loader.refresh(),
    watchChange: () => loader.refresh(),

    resolveId(source, importer = "") {
      if (source === PUBLIC_RUNTIME) return runtimeId("index");
      if (source.startsWith(RUNTIME_SCHEME)) return runtimeId(source.slice(RUNTIME_SCHEME.length));
      if (importer.startsWith(RUNTIME))
        return source.startsWith("./") ? runtimeId(basename(source, ".mjs")) : { id: source, external: true };
      const from = source.startsWith(".") && PART.test(source) && oriFile(importer);
      if (!from) return undefined;
      const path = join(dirname(from.path), decodeURIComponent(source));
      // Vite's ids have forward slashes on every system.
      return isVite ? path.replaceAll(sep, "/") : path;
    },

    async load(id, target?: Readonly<{ ssr?: boolean }>) {
      const unmapped = { map: { mappings: "" }, moduleSideEffects: false } as const;
      const isBrowser = isVite && !target?.ssr;
      if (id.startsWith(RUNTIME))
        return { ...unmapped, code: bundledRuntime(basename(id.slice(RUNTIME.length), ".mjs"), isBrowser) };
      const file = oriFile(id);
      if (!file) return undefined;
      const { path, query } = file;
      const { code, map, diagnostics, news, inputs } = loader.load(path, query);
      for (const input of inputs) if (code === undefined || existsSync(input)) this.addWatchFile(input);
      for (const warning of news) if (!isError(warning)) this.warn(logOf([warning]));
      if (code === undefined) return this.error(logOf(diagnostics.filter(isError)));
      if (query !== WORKER)
        return {
          ...unmapped,
          code,
          ...(map && {
            map: JSON.stringify({
              ...map,
              sources: map.sources.map((source) => join(dirname(path), decodeURIComponent(source))),
            }),
          }),
        };
      if (isBrowser) return { ...unmapped, code: NO_WORKER_PROGRAM };
      const worker = await workerProgram(path, loader.programOf(path), esbuildPlugin(loader, true));
      if (worker.warning) this.warn(worker.warning);
      return { ...unmapped, code: worker.code };
    },
  };
  return plugin;
};

export default ori;
