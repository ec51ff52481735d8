/** The sources at one moment, and what they mean. Each part is worked out when a request first needs it. */
import {
  type Checker,
  type ConstantDef,
  checkModule,
  contentsOf,
  type FunctionDef,
  ProgramChecker,
} from "../check/index.ts";
import { testsExpectingErrors } from "../compile/index.ts";
import { CompilerFailure, type Diagnostic, sortDiagnostics, spanContains } from "../diagnostics/index.ts";
import { type Configuration, type Host, loadGraph, type Module, type ModuleGraph } from "../resolve/index.ts";
import { type Ast, followsFromSyntaxError } from "../syntax/index.ts";
import type { Steps } from "./steps.ts";
import { Table } from "./table.ts";

export class Program {
  readonly table = new Table();
  readonly graph: ModuleGraph;
  readonly checker: Checker;
  private readonly byPath: ReadonlyMap<string, Module>;
  private readonly checked = new Map<Module, readonly Diagnostic[]>();

  constructor(
    entries: readonly string[],
    private readonly host: Host,
    configuration: Configuration,
  ) {
    this.graph = loadGraph(entries, host, configuration);
    this.checker = new ProgramChecker(this.graph, this.table);
    this.byPath = new Map(this.graph.modules.map((module) => [module.file.path, module]));
  }

  module(path: string): Module | undefined {
    return this.byPath.get(path);
  }

  /** The module that a `use` names. */
  sourceOf(importer: Module, { kind, path }: Ast.ModulePath): Module | undefined {
    const found = kind === "file" ? this.host.resolve(importer.file.path, path) : path;
    return found === "std.testing" ? this.graph.prelude : typeof found === "string" ? this.module(found) : undefined;
  }

  get ownModules(): Module[] {
    return this.graph.modules.filter(({ standardName }) => standardName === undefined);
  }

  definitionsIn(module: Module): (FunctionDef | ConstantDef)[] {
    const { constants, functions, tests } = contentsOf(this.checker, module);
    const isWritten = ({ owner }: FunctionDef): boolean => !owner || owner.kind === "trait" || !owner.derived;
    return [...constants, ...functions.filter(isWritten), ...tests];
  }

  /** What `ori2js check` says of the module. Its imports go first, as they do there. */
  *check(module: Module): Steps<readonly Diagnostic[]> {
    if (!this.checked.has(module))
      for (const other of module.imports) if (!other.standardName) yield* this.check(other);
    const known = this.checked.get(module);
    if (known) return known;
    const found = this.checkAlone(module);
    yield;
    return found;
  }

  /** Checks the module, and of its imports only what it needs. */
  checkAlone(module: Module): readonly Diagnostic[] {
    const known = this.checked.get(module);
    if (known) return known;
    const { file } = module;
    const failures: Diagnostic[] = [];
    try {
      checkModule(this.checker, module);
    } catch (error) {
      const failure = error instanceof CompilerFailure ? error : new CompilerFailure(error, { file, start: 0, end: 0 });
      failures.push(failure.diagnostic);
    }
    const own = [...module.diagnostics, ...this.checker.diagnostics, ...failures].filter(
      ({ span }) => span.file === file,
    );
    const expecting = testsExpectingErrors(module);
    const isTold = (one: Diagnostic): boolean =>
      module.parsed.diagnostics.includes(one) ||
      !(followsFromSyntaxError(module.parsed, one) || expecting.some((test) => spanContains(test, one.span)));
    const found = sortDiagnostics(own.filter(isTold));
    this.checked.set(module, found);
    return found;
  }

  /** These modules, and all that import one of them, however indirectly. */
  withImporters(isSeed: (module: Module) => boolean): Module[] {
    const reached = new Set<Module>();
    for (const module of this.ownModules)
      if (isSeed(module) || module.imports.some((other) => reached.has(other))) reached.add(module);
    return [...reached];
  }
}
