import { type Checker, checkModule, ProgramChecker } from "../check/index.ts";
import {
  type Diagnostic,
  isError,
  type SourceFile,
  type Span,
  sortDiagnostics,
  spanContains,
  workingOn,
} from "../diagnostics/index.ts";
import {
  type Configuration,
  findAttribute,
  type Host,
  loadGraph,
  type Module,
  type ModuleGraph,
} from "../resolve/index.ts";
import { followsFromSyntaxError } from "../syntax/index.ts";
import { extentOf } from "./isolation.ts";

export interface Analysis {
  readonly graph: ModuleGraph;
  readonly checker: Checker;
  /** The program's own modules, each after those it imports. */
  readonly modules: readonly Module[];
  /** What a user is told. */
  readonly diagnostics: readonly Diagnostic[];
  /** Those inside a test marked `#skip` or `#compile_fail`, where errors are expected. */
  readonly excused: readonly Diagnostic[];
}

/** Parses, resolves and checks the entries and all that they import. */
export function analyse(paths: readonly string[], host: Host, configuration: Configuration): Analysis {
  return analyseWith(new ProgramChecker(loadGraph(paths, host, configuration)), checkModule);
}

/** `check` is given each of the program's own modules, after those it imports. */
export function analyseWith(checker: Checker, check: typeof checkModule): Analysis {
  const { graph } = checker;
  const modules = graph.modules.filter((module) => module.standardName === undefined || graph.entries.includes(module));
  for (const module of modules) workingOn(startOf(module), () => check(checker, module));
  const broken = modules.filter((module) => module.hasSyntaxErrors);
  const all = sortDiagnostics(
    [...graph.modules.flatMap((module) => module.diagnostics), ...checker.diagnostics].filter(
      (one) => !broken.some(({ parsed }) => followsFromSyntaxError(parsed, one)),
    ),
  );
  const expecting = modules.flatMap(testsExpectingErrors);
  const isExpected = (one: Diagnostic): boolean =>
    expecting.some((test) => spanContains(test, one.span)) &&
    !broken.some(({ parsed }) => parsed.diagnostics.includes(one));
  const excused = new Set(all.filter(isExpected));
  // A warning is for whoever can mend the code.
  const isInstalled = ({ path }: SourceFile): boolean => /(?:^|[\\/])node_modules[\\/]/.test(path);
  const isOthers = (one: Diagnostic): boolean =>
    !isError(one) && isInstalled(one.span.file) && !graph.entries.some(({ file }) => isInstalled(file));
  const diagnostics = all.filter((one) => !excused.has(one) && !isOthers(one));
  return { graph, checker, modules, diagnostics, excused: [...excused] };
}

export function testsExpectingErrors({ tests }: Module): Span[] {
  return tests
    .map(({ clauses }) => clauses[0])
    .filter((test) => findAttribute(test, "skip") ?? findAttribute(test, "compile_fail"))
    .map(extentOf);
}

/** Where a failure of the compiler is placed when no nearer place is known. */
export function startOf({ file }: Module): Span {
  return { file, start: 0, end: 0 };
}
