/** One plugin for Vite, Rollup and Rolldown. */
import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, resolve, sep } from "node:path";
import type { InputOptions, Plugin } from "rollup";
import type declared from "../../types/rollup.js";
import { type Diagnostic, isError, locate } from "../diagnostics/index.ts";
import {
  AS_COMMON_JS,
  AS_MODULE,
  bundledRuntime,
  checkOptions,
  kindOf,
  Loader,
  MAIN,
  NO_WORKER_PROGRAM,
  PART,
  PUBLIC_RUNTIME,
  pathFrom,
  RULES,
  RUNTIME_SCHEME,
  reachOf,
  realPath,
  renderAll,
  settingsOf,
  WORKER,
} from "../project/index.ts";
import { type Definitions, workerThrough } from "./rollup-worker.ts";

/** A leading NUL tells other plugins that there is no such file. */
const RUNTIME = `\0${RUNTIME_SCHEME}`;

/** Tools go by the extension, and would parse "std.json" as JSON. */
const runtimeId = (name: string): string => `${RUNTIME}${name}.mjs`;

/** What the plugin reads of Vite's configuration. */
interface ViteConfig {
  readonly command: "build" | "serve";
  readonly isProduction: boolean;
  readonly isWorker: boolean;
  readonly env: Readonly<Record<string, unknown>>;
  readonly define?: Readonly<Record<string, unknown>>;
}

interface ViteServer {
  readonly middlewares: { use(handle: (request: { url?: string }, response: unknown, next: () => void) => void): void };
  readonly watcher: { on(event: "add", listener: (path: string) => void): void };
  readonly ws: { send(message: { type: "full-reload" }): void };
}

interface VitePlugin extends Plugin {
  readonly enforce: "pre";
  config(): object;
  configResolved(config: ViteConfig): void;
  configureServer(server: ViteServer): void;
}

/** What Vite's server asks for to start `app.ori?worker`. */
const WEB_WORKER = /\.ori(\?worker_file\b.*)$/;

/** Undefined for another kind of file, for another plugin's virtual one, and for another's query, such as `?raw`. */
function oriFile(id: string): Readonly<{ path: string; query: string }> | undefined {
  const query = id.endsWith(".ori") ? "" : (PART.exec(id) ?? WEB_WORKER.exec(id))?.[1];
  if (query === undefined) return undefined;
  const path = id.slice(0, id.length - query.length);
  if (!isAbsolute(path) || (query === "" && !kindOf(path))) return undefined;
  return { path: realPath(path), query: WEB_WORKER.test(id) ? MAIN : query };
}

/** What Vite replaces in the code. */
function definitionsOf({ env, define }: ViteConfig, own: ViteConfig["define"], isBrowser: boolean): Definitions {
  const given = Object.entries({ ...define, ...own }).map(([name, value]) => [
    name,
    typeof value === "string" ? value : (JSON.stringify(value) ?? "undefined"),
  ]);
  return { "import.meta.env": JSON.stringify({ ...env, SSR: !isBrowser }), ...Object.fromEntries(given) };
}

function logOf(diagnostics: readonly Diagnostic[]) {
  const { file, line, column, code } = locate(diagnostics[0]);
  return { message: renderAll(diagnostics), pluginCode: code, id: file, loc: { file, line, column: column - 1 } };
}

const ori: typeof declared = (options = {}) => {
  checkOptions(options, RULES);
  let loader = new Loader(settingsOf(options));
  let vite: ViteConfig | undefined;
  let replaced: Definitions = {};
  /** The files for lack of which a module has failed. */
  const awaited = new Set<string>();
  const plugin: VitePlugin = {
    name: "ori",
    enforce: "pre",
    config: () => ({
      // Otherwise the application would get a second copy of the runtime, with a `Panic` of its own.
      optimizeDeps: { exclude: ["ori2js"] },
      ssr: { noExternal: ["ori2js"] },
      // Vite builds each Web Worker apart, with only these plugins.
      worker: { plugins: () => [ori(options)] },
    }),
    configResolved(config) {
      vite = config;
      const release = options.release ?? (config.command === "build" && config.isProduction);
      loader = new Loader(settingsOf({ ...options, release }));
    },
    configureServer({ middlewares, watcher, ws }) {
      // The server sends a file of an unknown extension as it is, unless the request is marked as an import.
      middlewares.use((request, _, next) => {
        request.url = request.url?.replace(".ori?worker_file", ".ori?import&worker_file");
        next();
      });
      // A module that failed is in no graph, so Vite does not know what a new file would mend.
      watcher.on("add", (path) => {
        if (!awaited.delete(resolve(path))) return;
        loader.refresh();
        ws.send({ type: "full-reload" });
      });
    },
    options(given: InputOptions & Readonly<{ transform?: { define?: Definitions } }>) {
      replaced = given.transform?.define ?? {};
    },
    buildStart: () => loader.refresh(),
    watchChange: () => loader.refresh(),

    resolveId(source, importer = "", { isEntry }) {
      if (vite?.isWorker && isEntry && oriFile(source)?.query === "") return source + MAIN;
      if (source === PUBLIC_RUNTIME) return runtimeId("index");
      if (source.startsWith(RUNTIME_SCHEME)) return runtimeId(source.slice(RUNTIME_SCHEME.length));
      if (importer.startsWith(RUNTIME))
        return source.startsWith("./") ? runtimeId(basename(source, ".mjs")) : { id: source, external: true };
      const from = oriFile(importer)?.path ?? importer;
      const isPlace = /^(?:\.|file:)/.test(source) || (importer === "" && !source.startsWith("/"));
      if (!PART.test(source) || !(isPlace || (isAbsolute(source) && kindOf(source.replace(PART, ".ori")))))
        return undefined;
      const path = pathFrom(dirname(from), source);
      // Vite's ids have forward slashes on every system.
      return vite ? path.replaceAll(sep, "/") : path;
    },

    async load(id, target?: Readonly<{ ssr?: boolean }>) {
      const unmapped = { map: { mappings: "" }, moduleSideEffects: false } as const;
      const isBrowser = vite !== undefined && !target?.ssr;
      if (id.startsWith(RUNTIME))
        return { ...unmapped, code: bundledRuntime(basename(id.slice(RUNTIME.length), ".mjs"), isBrowser) };
      const file = oriFile(id);
      if (!file) return undefined;
      const { path, query } = file;
      const { code, map, diagnostics, news, inputs } = loader.load(path, query);
      for (const input of inputs) if (code === undefined || existsSync(input)) this.addWatchFile(input);
      if (code === undefined) for (const input of inputs) if (!existsSync(input)) awaited.add(input);
      for (const warning of news) if (!isError(warning)) this.warn(logOf([warning]));
      if (code === undefined) return this.error(logOf(diagnostics.filter(isError)));
      if (query !== WORKER)
        return {
          ...unmapped,
          moduleSideEffects: query === MAIN,
          code,
          ...(map && {
            map: JSON.stringify({
              ...map,
              sources: map.sources.map((source) => pathFrom(dirname(path), source)),
            }),
          }),
        };
      // Under Vite's server, only the main thread has its transforms, and Vitest's mocks.
      const isServed = vite?.command === "serve" && reachOf(loader.programOf(path)) !== "nothing";
      if (isServed) return { ...unmapped, code: NO_WORKER_PROGRAM };
      const own = (this as { environment?: { config: ViteConfig } }).environment?.config.define;
      const define = { ...replaced, ...(vite && definitionsOf(vite, own, isBrowser)) };
      const worker = await workerThrough(this, path, loader, define, isBrowser);
      if (worker.warning) this.warn(worker.warning);
      return { ...unmapped, code: worker.code };
    },

    renderChunk: (code, _, { format }) =>
      format === "cjs" && code.includes(AS_MODULE)
        ? { code: code.replaceAll(AS_MODULE, AS_COMMON_JS), map: null }
        : null,
  };
  return plugin;
};

export default ori;
