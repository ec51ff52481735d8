/** A transform for Jest. */
import { createRequire } from "node:module";
import type { Options } from "../../types/options.js";
import type { GeneratedModule } from "../compile/index.ts";
import { isError } from "../diagnostics/index.ts";
import { checkOptions, type Linked, Linker, RULES, realPath, renderAll, settingsOf } from "../project/index.ts";

interface Request {
  readonly configString?: string;
  readonly instrument?: boolean;
  readonly supportsStaticESM?: boolean;
}

export interface Transformer {
  getCacheKey(text: string, path: string, request: Request): string;
  process(text: string, path: string, request: Request): Linked;
}

export function createTransformer(options: Options = {}): Transformer {
  checkOptions(options, RULES);
  const linker = new Linker(settingsOf(options));
  const modulesOf = (path: string, warns: boolean): readonly GeneratedModule[] => {
    const { modules, diagnostics } = linker.compile(realPath(path));
    if (modules && warns && diagnostics.length > 0) process.stderr.write(`${renderAll(diagnostics)}\n`);
    if (modules) return modules;
    const error = new Error(`Ori code does not compile\n${renderAll(diagnostics.filter(isError))}`);
    // The compiler's own frames would only bury the message.
    throw Object.assign(error, { stack: String(error) });
  };
  return {
    // The output depends on each file that this one imports, and only compiling finds those.
    getCacheKey(_, path, { configString, instrument, supportsStaticESM }) {
      const { createHash }: typeof import("node:crypto") = createRequire(import.meta.url)("node:crypto");
      const parts = modulesOf(path, false).map(({ code, map }) => [code, map]);
      const all = [import.meta.url, path, configString, instrument, supportsStaticESM, parts];
      return createHash("sha256").update(JSON.stringify(all)).digest("hex").slice(0, 32);
    },
    process: (_, path, { supportsStaticESM }) => linker.link(modulesOf(path, true), supportsStaticESM ? "esm" : "cjs"),
  };
}
