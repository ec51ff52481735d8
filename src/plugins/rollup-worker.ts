/** Builds a worker's script from the modules that Rollup, Rolldown or Vite has resolved and transformed. */
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, relative } from "node:path";
import type { Plugin, Loader as Syntax } from "esbuild";
import type { PluginContext } from "rollup";
import {
  esbuildPlugin,
  kindOf,
  type Loader,
  PART,
  PUBLIC_RUNTIME,
  RUNTIME_SCHEME,
  type WorkerProgram,
  workerProgram,
} from "../project/index.ts";

export type Definitions = Readonly<Record<string, string>>;

export function workerThrough(
  host: PluginContext,
  root: string,
  loader: Loader,
  define: Definitions,
  isBrowser: boolean,
): Promise<WorkerProgram> {
  return workerProgram(root, loader.programOf(root), {
    options: { define, plugins: [hostModules(host), esbuildPlugin(loader, true)] },
    isModule: true,
    isBrowser,
    location: "import.meta.url",
    unfinished: /__VITE_(?:PUBLIC_|WORKER_)?ASSET__|ROLLUP_FILE_URL_/,
  });
}

const HOST = "host";
/** The modules that @rollup/plugin-commonjs puts around a file work only inside Rollup. */
const COMMONJS_WRAPPER = /^\0(.*)\?commonjs-[\w-]+$/;

function hostModules(host: PluginContext): Plugin {
  return {
    name: HOST,
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, async ({ path, importer, namespace, kind, pluginData }) => {
        const isOurs = path === PUBLIC_RUNTIME || PART.test(path) || `${namespace}:` === RUNTIME_SCHEME;
        if (isOurs || path.startsWith(RUNTIME_SCHEME) || isBuiltin(path)) return undefined;
        const found = await host.resolve(path, pluginData?.id ?? importer.replace(PART, ".ori"), { skipSelf: false });
        if (found?.external && isAbsolute(found.id)) return { errors: [{ text: `\`${path}\` is an external file` }] };
        if (found?.external) return { path: found.id, external: true };
        // Rollup leaves out a package that no plugin finds.
        if (!found) return /^[./]/.test(path) || kind === "require-call" ? undefined : { path, external: true };
        if (kind === "require-call") return undefined;
        const id = COMMONJS_WRAPPER.exec(found.id)?.[1] ?? found.id;
        const { code, meta } = id.endsWith(".ori") ? { code: null, meta: {} } : await host.load({ id });
        if (code === null || meta?.commonjs?.isCommonJS) return { path: id };
        // A file's own path would put this machine's folders in the output.
        const name = kindOf(id) ? relative(bundler.initialOptions.absWorkingDir ?? "", id) : id.replace("\0", "");
        return { path: name, namespace: HOST, pluginData: { id, code } };
      });
      bundler.onLoad({ filter: /./, namespace: HOST }, ({ pluginData: { id, code } }) => ({
        contents: code,
        loader: syntaxOf(id, code),
        resolveDir: kindOf(id) ? dirname(id) : undefined,
        pluginData: { id },
      }));
    },
  };
}

/** Rolldown reads TypeScript and JSON by itself, after the plugins. */
function syntaxOf(id: string, code: string): Syntax {
  if (id.endsWith(".json") && /^\s*[[{]/.test(code)) return "json";
  return /\.[cm]?ts$/.test(id) ? "ts" : "js";
}
