import { type Emitted, emitUnit, globalsUsedBy } from "../emit/index.ts";
import { type Global, Globals, type LowerOptions, type Unit } from "../lower/index.ts";
import { buildUnit, type OptimizeOptions } from "../optimize/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Analysis } from "./analyse.ts";

/** Where things are, as seen from one module's output. */
export interface Layout {
  moduleSpecifier(from: Module, to: Module): string;
  /** `name` is "core", or a standard module's, such as "std.prelude". */
  runtimeSpecifier(from: Module, name: string): string;
  foreignSpecifier(from: Module, path: string): string;
  /** The source's path in its source map, or undefined for no map. */
  sourcePath(module: Module): string | undefined;
}

export interface GenerateOptions extends OptimizeOptions {
  readonly layout: Layout;
  /** The module whose tests are included. */
  readonly testing?: Module;
  readonly faultOf?: LowerOptions["faultOf"];
  /** Exports the private declarations too, for when the modules that will import this one are not known. */
  readonly exportAll?: boolean;
}

export interface GeneratedModule extends Emitted {
  readonly module: Module;
  readonly unit: Unit;
  /** The names of the runtime's modules that it imports. */
  readonly runtime: ReadonlySet<string>;
}

/** The analysis must have no errors, unless `faultOf` accounts for them. */
export function generate({ checker, modules, graph }: Analysis, options: GenerateOptions): GeneratedModule[] {
  const { layout, testing, faultOf } = options;
  const globals = new Globals(checker);
  const units = modules.map((module) =>
    buildUnit(checker, globals, module, { tests: module === testing, faultOf, optimize: options.optimize }),
  );
  const wanted = new Set<Global>();
  for (const { module, declarations, reexports } of units) {
    for (const global of declarations.flatMap((declaration) => [...globalsUsedBy(declaration)]))
      if (global.module !== module) wanted.add(global);
    for (const { source } of reexports) if (!("file" in source)) wanted.add(source);
  }
  return units.map((unit) => {
    const { module } = unit;
    const runtime = new Set<string>();
    const runtimeSpecifier = (name: string): string => runtime.add(name) && layout.runtimeSpecifier(module, name);
    const emitted = emitUnit(unit, {
      runtimeSpecifier,
      moduleSpecifier: (other) =>
        other.standardName ? runtimeSpecifier(other.standardName) : layout.moduleSpecifier(module, other),
      foreignSpecifier: (path) => layout.foreignSpecifier(module, path),
      isWanted: (global) =>
        options.exportAll || wanted.has(global) || (global.name === "main" && graph.entries.includes(module)),
      sourcePath: layout.sourcePath(module),
    });
    return { ...emitted, module, unit, runtime };
  });
}
