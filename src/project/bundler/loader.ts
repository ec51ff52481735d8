/**
 * The core of every plugin: it serves `.ori` files to a tool that asks for one module at a time, in any order.
 *
 * Such a tool may ask for a module before it finds the Ori modules that need its private declarations. So each
 * file is two modules. Its body, `x.ori?body`, exports everything, and is what other bodies import. Its face,
 * `x.ori`, passes on only the public names, and is what JavaScript imports.
 *
 * In a program that uses tasks, every module is compiled for them. So a face with such a program behind it gets
 * bodies of its own, `x.ori?body=ROOT`. Modules have no state, so one that is loaded twice behaves the same.
 */
import { dirname, relative, resolve, sep } from "node:path";
import type { GeneratedModule, GenerateOptions, Layout } from "../../compile/index.ts";
import type { Diagnostic } from "../../diagnostics/index.ts";
import { exportName, type SourceMap } from "../../emit/index.ts";
import { moduleId } from "../../lower/index.ts";
import type { Module } from "../../resolve/index.ts";
import { ProjectError } from "../base/errors.ts";
import { displayPath } from "../base/messages.ts";
import type { Settings } from "../base/options.ts";
import { DECLARATIONS_BESIDE, declarationsBeside } from "../output/declarations.ts";
import { sourceBetween, specifierBetween } from "../output/layout.ts";
import { writeOutput } from "../output/output.ts";
import { launcherOf, mainExport } from "../run/run.ts";
import { type Compiled, Workspace } from "../sources/workspace.ts";

/** Before the name of a module of the runtime. */
export const RUNTIME_SCHEME = "ori-runtime:";
/** What JavaScript imports to reach the runtime's module "index". */
export const PUBLIC_RUNTIME = "ori2js/runtime";
/** After a root's path: the module that exports its worker program. */
export const WORKER = "?worker-program";
/** After a root's path: what that program starts with. */
export const WORKER_ENTRY = "?worker-entry";
/** After a file's path: the module that runs its `@main`. */
export const MAIN = "?main";
/** The end of a specifier that compiled code uses for another part of an `.ori` file. */
export const PART = /\.ori(\?(?:body(?:=[\w-]+)?|worker-program|worker-entry|main))$/;

/** How a tool spells what a module imports. */
export interface Dialect {
  /** If not, a worker imports each module by its URL. */
  readonly isBundled: boolean;
  runtime(name: string, from: Module): string;
  /** `url` is relative, and leads to an `.ori` file. */
  module(url: string): string;
  foreign(specifier: string): string;
}

/** For a tool in which a plugin resolves the runtime and the parts of `.ori` files. */
export const PLUGIN_DIALECT: Dialect = {
  isBundled: true,
  runtime: (name) => RUNTIME_SCHEME + name,
  module: (url) => url,
  foreign: (specifier) => specifier,
};

export interface Loaded {
  /** Undefined if the file, or one that it imports, has errors. */
  readonly code?: string;
  readonly map?: SourceMap;
  readonly diagnostics: readonly Diagnostic[];
  /** Those of `diagnostics` that no earlier load of this build gave. */
  readonly news: readonly Diagnostic[];
  readonly inputs: readonly string[];
}

/** A file and all that it imports. */
export interface Program extends Pick<Compiled, "diagnostics" | "inputs"> {
  readonly layout: Layout;
  /** By path. Empty if there are errors. */
  readonly modules: ReadonlyMap<string, GeneratedModule>;
}

export class Loader {
  private readonly workspace: Workspace;
  /** By the root of a program that uses tasks; the others share one. */
  private readonly options = new Map<string | undefined, GenerateOptions>();
  /** Of this build, by root. */
  private readonly programs = new Map<string, Program>();
  private readonly told = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly dialect = PLUGIN_DIALECT,
  ) {
    this.workspace = new Workspace(settings.configuration, true);
  }

  /** Starts a new build, in which any file may have changed. */
  refresh(): void {
    this.programs.clear();
    this.told.clear();
  }

  /** All paths here are real paths. */
  programOf(root: string): Program {
    const known = this.programs.get(root);
    if (known) return known;
    const compiled = this.workspace.compile([root], (usesTasks) => this.optionsFor(usesTasks ? root : undefined));
    const { diagnostics, inputs, usesTasks } = compiled;
    const modules = new Map(compiled.modules?.map((generated) => [generated.module.file.path, generated]));
    const program = { diagnostics, inputs, modules, layout: this.optionsFor(usesTasks ? root : undefined).layout };
    writeOutput([...modules.values()].flatMap(declarationsBeside));
    for (const path of [root, ...(usesTasks ? [] : modules.keys())])
      if (!this.programs.has(path)) this.programs.set(path, program);
    return program;
  }

  /** `query` is what follows the path in the specifier. One that names no other part gives the face. */
  load(path: string, query: string): Loaded {
    const [isBody, root] = /^\?body(?:=(.+))?$/.exec(query) ?? [];
    const program = this.programOf(root ? resolve(dirname(path), Buffer.from(root, "base64url").toString()) : path);
    const { diagnostics, inputs, modules, layout } = program;
    const generated = modules.get(path);
    const partOf = (found: GeneratedModule): Pick<Loaded, "code" | "map"> => {
      if (isBody) return found;
      if (query === WORKER_ENTRY) return { code: workerEntry(found.module, program) };
      if (query !== MAIN) return { code: faceOf(found, layout) };
      const code = this.launcherFor(path);
      if (code === undefined) throw new ProjectError(`${displayPath(path)} has no \`@main\` to run`);
      return { code };
    };
    const { code, map } = generated ? partOf(generated) : {};
    return { code, map, diagnostics, inputs, news: this.newsIn(diagnostics) };
  }

  /** A module beside the file that runs its `@main`, if it has one. */
  launcherFor(path: string): string | undefined {
    const { modules, layout } = this.programOf(path);
    const module = modules.get(path)?.module;
    const main = module && mainExport(module);
    return main && launcherOf(main, layout.moduleSpecifier(module, module), layout.runtimeSpecifier(module, "main"));
  }

  newsIn(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    return diagnostics.filter(
      ({ span, message }) => this.told.size < this.told.add(`${span.file.path}:${span.start}:${message}`).size,
    );
  }

  private optionsFor(root: string | undefined): GenerateOptions {
    const options = this.options.get(root) ?? {
      layout: inPlace(root, this.dialect),
      declarations: this.settings.declarations ? DECLARATIONS_BESIDE : undefined,
      optimize: this.settings.optimize,
      exportAll: true,
    };
    this.options.set(root, options);
    return options;
  }
}

function inPlace(root: string | undefined, dialect: Dialect): Layout {
  // The root's path is encoded so that it means nothing to the tools that it passes through.
  const queryOf = ({ file }: Module): string =>
    root
      ? `?body=${Buffer.from(relative(dirname(file.path), root).replaceAll(sep, "/")).toString("base64url")}`
      : "?body";
  return {
    moduleSpecifier: (from, to) => dialect.module(specifierBetween(from.file.path, to.file.path)) + queryOf(to),
    runtimeSpecifier: (from, name) => dialect.runtime(name, from),
    // The worker program is imported as if it were JavaScript, and is spelt already.
    foreignSpecifier: (_, path) => (path.endsWith(WORKER) ? path : dialect.foreign(path)),
    sourcePath: (source, from) => sourceBetween(from.file.path, source.file.path),
    workerProgram:
      root && dialect.isBundled ? ({ file }) => dialect.module(specifierBetween(file.path, root)) + WORKER : undefined,
  };
}

function faceOf({ publicNames, module }: GeneratedModule, layout: Layout): string {
  const names = publicNames.map((name) => exportName({ name, public: true }));
  return `export { ${names.join(", ")} } from ${JSON.stringify(layout.moduleSpecifier(module, module))};\n`;
}

function workerEntry(root: Module, { modules, layout }: Program): string {
  const all = [...modules.values()].map(({ module }) => module);
  return [
    `import { serve } from ${JSON.stringify(layout.runtimeSpecifier(root, "tasks"))};`,
    ...all.map(
      (module, at) =>
        `import { $portable as table${at} } from ${JSON.stringify(layout.moduleSpecifier(root, module))};`,
    ),
    `const tables = { ${all.map((module, at) => `"${moduleId(module)}": table${at}`).join(", ")} };`,
    "serve((id) => tables[id]);\n",
  ].join("\n");
}

const inlined = new WeakMap<SourceMap, string>();

export function withInlineMap(code: string, map: SourceMap | undefined): string {
  if (!map) return code;
  const data = inlined.get(map) ?? Buffer.from(JSON.stringify(map)).toString("base64");
  inlined.set(map, data);
  return `${code}//# sourceMappingURL=data:application/json;base64,${data}\n`;
}
