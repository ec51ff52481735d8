/**
 * Joins a file's Ori modules into one, without waiting, for a tool that can neither wait nor load a file in parts.
 * The runtime and all JavaScript stay outside, so that the tool loads, shares and mocks them as it does any other.
 */
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { GeneratedModule, GenerateOptions } from "../../compile/index.ts";
import { exportName, type SourceMap } from "../../emit/index.ts";
import type { Module } from "../../resolve/index.ts";
import type { Settings } from "../base/options.ts";
import { commonJsRuntimeUrl, runtimeUrl } from "../base/runtime-files.ts";
import { DECLARATIONS_BESIDE, declarationsBeside } from "../output/declarations.ts";
import { writeOutput } from "../output/output.ts";
import { temporaryFolder } from "../run/staging.ts";
import { resolveForeign } from "../sources/foreign.ts";
import { isRelative } from "../sources/imports.ts";
import { type Compiled, Workspace } from "../sources/workspace.ts";
import { withInlineMap } from "./loader.ts";
import { NO_WORKER_PROGRAM } from "./worker-program.ts";

export interface Linked {
  readonly code: string;
  readonly map: SourceMap;
}

/** What lies outside: a module of the runtime, or what a source imports. */
type Outside = readonly [specifier: string, source?: string];

/** esbuild takes this for a package, and leaves it. */
const OUTSIDE = /"ori-outside\/([\da-f]+)"/g;
const outside = (...what: Outside): string => `ori-outside/${Buffer.from(JSON.stringify(what)).toString("hex")}`;

const WORKER_FILE = "./ori2js-worker-program.mjs";

export class Linker {
  private readonly workspace: Workspace;
  private readonly options: GenerateOptions;
  private readonly numbers = new Map<string, number>();

  constructor(settings: Settings) {
    this.workspace = new Workspace(settings.configuration);
    this.options = {
      optimize: settings.optimize,
      declarations: settings.declarations ? DECLARATIONS_BESIDE : undefined,
      layout: {
        moduleSpecifier: (_, to) => this.nameOf(to),
        runtimeSpecifier: (_, name) => outside(name),
        foreignSpecifier: (from, specifier) =>
          specifier === WORKER_FILE ? specifier : outside(specifier, from.file.path),
        sourcePath: ({ file }) => pathToFileURL(file.path).href,
        workerProgram: () => WORKER_FILE,
      },
    };
  }

  /** `root` is a real path. */
  compile(root: string): Compiled {
    const compiled = this.workspace.compile([root], () => this.options);
    writeOutput(compiled.modules?.flatMap(declarationsBeside) ?? []);
    return compiled;
  }

  /** The module takes the place of the last one, whose public names it exports. */
  link(modules: readonly GeneratedModule[], format: "esm" | "cjs"): Linked {
    const { buildSync }: typeof import("esbuild") = createRequire(import.meta.url)("esbuild");
    const { module: root, publicNames } = modules[modules.length - 1];
    const names = publicNames.map((name) => exportName({ name, public: true }));
    // esbuild takes no plugin unless it may wait, so it reads the modules from files.
    const folder = temporaryFolder();
    try {
      writeFileSync(join(folder, WORKER_FILE), NO_WORKER_PROGRAM);
      for (const { module, code, map } of modules)
        writeFileSync(join(folder, this.nameOf(module)), withInlineMap(code, map));
      const [map, code] = buildSync({
        stdin: { contents: `export { ${names.join(", ")} } from "${this.nameOf(root)}";`, resolveDir: folder },
        absWorkingDir: folder,
        outfile: "linked.js",
        bundle: true,
        packages: "external",
        platform: "node",
        format,
        sourcemap: "external",
        write: false,
        logLevel: "silent",
      }).outputFiles.map(({ text }) => text);
      const parsed: SourceMap = JSON.parse(map);
      const pathOf = (source: string): string =>
        fileURLToPath(new URL(source, pathToFileURL(join(folder, "linked.js"))));
      const place = (_: string, hex: string): string =>
        JSON.stringify(specifierOf(JSON.parse(Buffer.from(hex, "hex").toString()), root, format));
      return {
        code: code.replace(OUTSIDE, place),
        map: { ...parsed, sources: parsed.sources.map((source) => (source.startsWith("<") ? source : pathOf(source))) },
      };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  private nameOf({ file: { path } }: Module): string {
    const number = this.numbers.get(path) ?? this.numbers.size;
    this.numbers.set(path, number);
    return `./${number}.mjs`;
  }
}

function specifierOf([specifier, source]: Outside, root: Module, format: "esm" | "cjs"): string {
  const spelt = (url: URL): string => (format === "esm" ? url.href : fileURLToPath(url));
  if (source === undefined) return spelt(format === "esm" ? runtimeUrl(specifier) : commonJsRuntimeUrl(specifier));
  if (isRelative(specifier)) return spelt(pathToFileURL(resolve(dirname(source), specifier)));
  // An Ori package may have its own copy of what it imports.
  const meant = resolveForeign(source, specifier);
  return meant && meant !== resolveForeign(root.file.path, specifier) ? spelt(new URL(meant)) : specifier;
}
