import type { Checker } from "../check/index.ts";
import { workingOn } from "../diagnostics/index.ts";
import { type EmitOptions, type Emitted, emitDeclarations, emitUnit, globalsUsedBy } from "../emit/index.ts";
import { type Global, Globals, type LowerOptions, type Unit, withPortableClosures } from "../lower/index.ts";
import { buildUnit, type OptimizeOptions } from "../optimize/index.ts";
import type { Module } from "../resolve/index.ts";
import { type Analysis, startOf } from "./analyse.ts";

/** Where things are, as seen from one module's output. */
export interface Layout {
  moduleSpecifier(from: Module, to: Module): string;
  /** `name` is "core", or a standard module's, such as "std.prelude". */
  runtimeSpecifier(from: Module, name: string): string;
  foreignSpecifier(from: Module, path: string): string;
  /** A source's path in the source map of `from`, or undefined for no map. */
  sourcePath(source: Module, from: Module): string | undefined;
  /** In a bundle, what exports the program that tasks run in. Otherwise a worker imports each module by its URL. */
  workerProgram?(from: Module): string;
}

export interface GenerateOptions extends OptimizeOptions {
  readonly layout: Layout;
  /** The module whose tests are included. */
  readonly testing?: Module;
  readonly faultOf?: LowerOptions["faultOf"];
  /** Exports the private declarations too, for when the modules that will import this one are not known. */
  readonly exportAll?: boolean;
  readonly language?: EmitOptions["language"];
  /** Where the imports of each module's declarations point. With none, no declarations are made. */
  readonly declarations?: Layout;
  /** Is shown each module's finished IR. The tests verify it. */
  readonly inspect?: (unit: Unit) => void;
}

export interface GeneratedModule extends Emitted {
  readonly module: Module;
  /** The names that JavaScript may import. */
  readonly publicNames: readonly string[];
  readonly borrows: Unit["borrows"];
  /** The names of the runtime's modules that it imports. */
  readonly runtime: ReadonlySet<string>;
  /** The text of its `.d.mts`. */
  readonly declarations?: string;
  /** The names of the runtime's modules that the declarations import. */
  readonly typeRuntime: ReadonlySet<string>;
}

export interface Job {
  readonly checker: Checker;
  readonly globals: Globals;
  readonly options: GenerateOptions;
}

/** The analysis must have no errors, unless `faultOf` accounts for them. */
export function generate(analysis: Analysis, options: GenerateOptions): GeneratedModule[] {
  const job = { checker: analysis.checker, globals: new Globals(analysis.checker), options };
  return importersFirst(analysis, (module, wanted) => {
    const unit = unitOf(job, module);
    return { generated: emitModule(job, unit, wanted), privateImports: privateImportsOf(unit) };
  });
}

export function unitOf({ checker, globals, options }: Job, module: Module): Unit {
  const { layout, testing, faultOf, optimize } = options;
  return workingOn(startOf(module), () => {
    const unit = buildUnit(checker, globals, module, { tests: module === testing, faultOf, optimize });
    const finished = withPortableClosures(unit, checker, layout.workerProgram?.(module));
    options.inspect?.(finished);
    return finished;
  });
}

/** The private declarations of other modules that a unit needs. */
export function privateImportsOf({ module, declarations, reexports }: Unit): Global[] {
  const used = new Set([
    ...declarations.flatMap((declaration) => [...globalsUsedBy(declaration)]),
    ...reexports.flatMap(({ source }) => ("file" in source ? [] : [source])),
  ]);
  return [...used].filter((global) => global.module !== module && !global.public);
}

/**
 * Makes each module after those that import it, which is when it is known what private names it must export.
 * So only one module's IR is alive at a time. The results come in the usual order, imports first.
 */
export function importersFirst(
  { graph, modules }: Analysis,
  make: (
    module: Module,
    wanted: ReadonlySet<string>,
  ) => Readonly<{ generated: GeneratedModule; privateImports: readonly Global[] }>,
): GeneratedModule[] {
  const wanted = new Map(
    modules.map((module) => [module.file.path, new Set(graph.entries.includes(module) ? ["main"] : [])]),
  );
  const made = modules.toReversed().map((module) => {
    const { generated, privateImports } = make(module, wanted.get(module.file.path) ?? new Set());
    for (const { name, module: owner } of privateImports) wanted.get(owner.file.path)?.add(name);
    return generated;
  });
  return made.reverse();
}

/** With `use "./m" { ::Secret }`, one module's signatures may mention the private types of another. */
function importsPrivately({ graph }: Checker): boolean {
  return graph.modules.some(
    ({ standardName, declarations }) =>
      !standardName && declarations.some((one) => one.kind === "use" && one.names?.some((name) => name.private)),
  );
}

export function emitModule(
  { checker, globals, options }: Job,
  unit: Unit,
  wanted?: ReadonlySet<string>,
): GeneratedModule {
  const { language, exportAll = false } = options;
  const { module } = unit;
  const optionsFor = (layout: Layout, used: Set<string>): EmitOptions => {
    const runtimeSpecifier = (name: string): string => used.add(name) && layout.runtimeSpecifier(module, name);
    return {
      checker,
      language,
      runtimeSpecifier,
      moduleSpecifier: (other) =>
        other.standardName ? runtimeSpecifier(other.standardName) : layout.moduleSpecifier(module, other),
      foreignSpecifier: (path) => layout.foreignSpecifier(module, path),
      isWanted: (global) => (exportAll || wanted?.has(global.name) === true) && globals.isDeclared(global),
      sourcePath: (source) => layout.sourcePath(source, module),
    };
  };
  const [runtime, typeRuntime] = [new Set<string>(), new Set<string>()];
  return workingOn(startOf(module), () => {
    const emitted = emitUnit(unit, optionsFor(options.layout, runtime));
    const declarations =
      options.declarations &&
      emitDeclarations(unit, optionsFor(options.declarations, typeRuntime), exportAll || importsPrivately(checker));
    // A name that starts with `$` is for workers or for the test runner.
    const own = unit.declarations.flatMap(({ global }) =>
      global.public && !global.name.startsWith("$") ? [global.name] : [],
    );
    const publicNames = [...own, ...unit.reexports.map(({ name }) => name)];
    return { ...emitted, module, publicNames, borrows: unit.borrows, runtime, declarations, typeRuntime };
  });
}
