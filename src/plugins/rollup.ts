/** One plugin for Vite, Rollup and Rolldown. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Plugin } from "rollup";
import type declared from "../../types/rollup.js";
import { type Diagnostic, isError, locate } from "../diagnostics/index.ts";
import {
  BODY,
  checkOptions,
  Loader,
  RULES,
  RUNTIME_SCHEME,
  renderAll,
  runtimeText,
  settingsOf,
} from "../project/index.ts";

/** A leading NUL tells other plugins that there is no such file. */
const RUNTIME = `\0${RUNTIME_SCHEME}`;
const ORI_ID = /^([^\0]*\.ori)(\?body)?$/;

function logOf(diagnostics: readonly Diagnostic[]) {
  const { file, line, column, code } = locate(diagnostics[0]);
  return { message: renderAll(diagnostics), pluginCode: code, id: file, loc: { file, line, column: column - 1 } };
}

const ori: typeof declared = (options = {}) => {
  checkOptions(options, RULES);
  const loader = new Loader(settingsOf(options));
  const plugin: Plugin & { readonly enforce: "pre" } = {
    name: "ori",
    enforce: "pre",
    buildStart: () => loader.refresh(),
    watchChange: () => loader.refresh(),

    resolveId(source, importer) {
      if (source.startsWith(RUNTIME_SCHEME)) return `\0${source}`;
      if (importer?.startsWith(RUNTIME))
        return source.startsWith("./") ? RUNTIME + source.slice(2, -4) : { id: source, external: true };
      const from = importer && ORI_ID.exec(importer)?.[1];
      if (!from || !source.endsWith(BODY)) return undefined;
      const path = join(dirname(realpathSync(from)), decodeURIComponent(source));
      // Vite's ids have forward slashes on every system.
      return importer.includes("\\") ? path : path.replaceAll("\\", "/");
    },

    load(id) {
      if (id.startsWith(RUNTIME)) return { code: runtimeText(id.slice(RUNTIME.length)), moduleSideEffects: false };
      const [, path, suffix] = ORI_ID.exec(id) ?? [];
      if (!path) return undefined;
      const { code, map, diagnostics, news, inputs } = loader.load(realpathSync(path), suffix === BODY);
      for (const input of inputs) if (code === undefined || existsSync(input)) this.addWatchFile(input);
      for (const warning of news) if (!isError(warning)) this.warn(logOf([warning]));
      if (code === undefined) return this.error(logOf(diagnostics.filter(isError)));
      return {
        code,
        map: map ? JSON.stringify({ ...map, sources: [path] }) : { mappings: "" },
        moduleSideEffects: false,
      };
    },
  };
  return plugin;
};

export default ori;
