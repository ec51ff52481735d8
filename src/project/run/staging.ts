import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  type Analysis,
  type GeneratedModule,
  type GenerateOptions,
  generate,
  type Layout,
} from "../../compile/index.ts";
import type { Module } from "../../resolve/index.ts";
import { ProjectError } from "../base/errors.ts";
import { runtimeUrl } from "../base/runtime-files.ts";
import { resolveForeign } from "../sources/foreign.ts";
import { isRelative } from "../sources/imports.ts";

/** What an import beside the source would reach. If that is nothing, Node says so when the program starts. */
function foreignUrl(source: string, specifier: string): string {
  if (isRelative(specifier)) return pathToFileURL(resolve(dirname(source), specifier)).href;
  return resolveForeign(source, specifier) ?? specifier;
}

/** By its real path, which is what Node puts in a stack. On macOS the temporary folder is behind a link. */
export function temporaryFolder(): string {
  try {
    return realpathSync(mkdtempSync(join(tmpdir(), "ori2js-")));
  } catch (error) {
    const reason = error instanceof Error ? error.message : error;
    throw new ProjectError(`cannot make a temporary folder (${reason}); set TMPDIR to a folder that can be written`);
  }
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Compiled modules in a temporary folder. They import the runtime from where it is installed. */
export class Staging {
  private readonly folder = temporaryFolder();
  private count = 0;
  readonly byUrl = new Map<string, GeneratedModule>();

  constructor() {
    process.on("exit", this.remove);
    for (const signal of SIGNALS) process.on(signal, this.removeAndEnd);
  }

  /** Gives the URL of each module. */
  stage(analysis: Analysis, options: Omit<GenerateOptions, "layout">): ReadonlyMap<Module, string> {
    const paths = new Map(analysis.modules.map((module) => [module, join(this.folder, `${this.count++}.mjs`)]));
    const urls = new Map([...paths].map(([module, path]) => [module, pathToFileURL(path).href]));
    const layout: Layout = {
      moduleSpecifier: (_, to) => urls.get(to) ?? "",
      runtimeSpecifier: (_, name) => runtimeUrl(name).href,
      foreignSpecifier: (from, path) => foreignUrl(from.file.path, path),
      sourcePath: (module) => module.file.path,
    };
    for (const generated of generate(analysis, { ...options, layout })) {
      writeFileSync(paths.get(generated.module) ?? "", generated.code);
      this.byUrl.set(urls.get(generated.module) ?? "", generated);
    }
    return urls;
  }

  /** A message of Node's, with each staged module named by its source. */
  explain(message: string): string {
    let text = message;
    for (const [url, { module }] of this.byUrl) text = text.replaceAll(fileURLToPath(url), () => module.file.path);
    const advice = "JavaScript that imports an .ori file needs `build --bundle`, a plugin or `ori2js/register`";
    return text.startsWith('Unknown file extension ".ori"') ? `${text}; ${advice}` : text;
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    for (const signal of SIGNALS) process.off(signal, this.removeAndEnd);
    rmSync(this.folder, { recursive: true, force: true });
  };

  /** With the listener gone, the signal has its usual effect. */
  private readonly removeAndEnd = (signal: NodeJS.Signals): void => {
    this.remove();
    process.kill(process.pid, signal);
  };
}
