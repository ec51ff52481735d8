/** Compiles the page's one file, to be read or to be run. */
import { decodedMappings, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import webRuntime from "#web-runtime";
import {
  type Analysis,
  analyse,
  faultFinder,
  type GeneratedModule,
  generate,
  type Layout,
} from "../../src/compile/index.ts";
import {
  CompilerFailure,
  type Diagnostic,
  isError,
  lineIndex,
  positionOf,
  quoted,
  render,
} from "../../src/diagnostics/index.ts";
import { exportName } from "../../src/emit/index.ts";
import {
  judgeCompileFail,
  judgeEarlyFailure,
  skipReason,
  withExpectedFailure,
} from "../../src/project/testing/expectations.ts";
import { type Configuration, findAttribute, type Host, type Module } from "../../src/resolve/index.ts";
import { type Ast, parse } from "../../src/syntax/index.ts";
import {
  type Fault,
  FILE,
  type Generated,
  type Place,
  type Prepared,
  type Requests,
  type Test,
  type Verdict,
} from "./messages.ts";

export const CONFIGURATION: Configuration = {
  os: "browser",
  arch: "unknown",
  family: "unix",
  debug: true,
  features: [],
};
export const NO_IMPORTS: Host["resolve"] = () => ({
  message: "the playground has only this file",
  help: "the standard modules can be imported, as in `use std.math { sqrt }`",
});

function analyseText(text: string): Analysis {
  return analyse([FILE], { resolve: NO_IMPORTS, load: (path) => parse({ path, text }) }, CONFIGURATION);
}

function layoutWith(runtimeFolder: string): Layout {
  return {
    moduleSpecifier: (_, to) => to.file.path,
    runtimeSpecifier: (_, name) => `${runtimeFolder}/${name}.mjs`,
    foreignSpecifier: (_, path) => path,
    sourcePath: ({ file }) => file.path,
  };
}

function traceOf({ map }: GeneratedModule): TraceMap {
  return new TraceMap({
    version: 3,
    names: [...(map?.names ?? [])],
    sources: [...(map?.sources ?? [])],
    mappings: map?.mappings ?? "",
  });
}

export function generateFor({ text, language }: Requests["ori/generate"][0]): Generated | null {
  const analysis = analyseText(text);
  if (analysis.diagnostics.some(isError)) return null;
  const layout = layoutWith("./ori-runtime");
  const isDeclarations = language === "declarations";
  const form = isDeclarations ? { declarations: layout } : { language };
  const [generated] = generate(analysis, { layout, optimize: true, ...form });
  if (isDeclarations) return withOrigins(generated.declarations ?? "", generated.module);
  const trace = traceOf(generated);
  const own = trace.sources.indexOf(FILE);
  const origins = decodedMappings(trace).map((segments) => [
    ...new Set(segments.flatMap(([, source, line]) => (source === own && line !== undefined ? [line + 1] : []))),
  ]);
  // Such a line has no place of its own, and the map repeats the one before.
  const isScaffolding = generated.code
    .split("\n")
    .map((line) => /^[\s})\];]*(?:default:|case .*|else)?[ {]*$/.test(line));
  return { code: generated.code, origins: origins.map((lines, at) => (isScaffolding[at] ? [] : lines)) };
}

/** Declarations have no source map, so each is matched with its source by name. */
function withOrigins(code: string, { declarations, file }: Module): Generated {
  let current: number[] = [];
  const origins = code.split("\n").map((line) => {
    const name = /^(?:export |declare )+\w+ (\w+)/.exec(line)?.[1];
    if (!/^[ })]/.test(line))
      current = declarations.flatMap((one) => {
        if (!("name" in one) || one.name.text !== name) return [];
        const [first, last] = [one.span.start, one.span.end].map((offset) => lineIndex(file, offset) + 1);
        return Array.from({ length: last - first + 1 }, (_, at) => first + at);
      });
    return current;
  });
  return { code, origins };
}

let prepared: GeneratedModule | undefined;

function faultOf(found: Diagnostic): Fault {
  const { file, start } = found.span;
  const text = render(found, { colour: false, displayPath: (path) => path });
  return { text, place: file.path === FILE ? positionOf(file, start) : undefined };
}

export function prepare({ text, testing }: Requests["ori/prepare"][0]): Prepared {
  try {
    const analysis = analyseText(text);
    const [module] = analysis.graph.entries;
    const early = module.tests.map(({ clauses: [clause] }) =>
      findAttribute(clause, "compile_fail") ? judgeCompileFail(clause, analysis) : judgeEarlyFailure(clause, analysis),
    );
    const claimed = testing ? early.flatMap((verdict) => verdict?.claimed ?? []) : [];
    const errors = analysis.diagnostics.filter((one) => isError(one) && !claimed.includes(one));
    if (errors.length > 0) return { faults: errors.map(faultOf) };

    const layout = layoutWith(new URL("runtime", location.href).href);
    const forTests = testing ? { testing: module, faultOf: faultFinder(analysis) } : {};
    [prepared] = generate(analysis, { layout, optimize: true, ...forTests });
    const lacking = [...prepared.runtime].filter((name) => !webRuntime.includes(name));
    if (lacking.length > 0) return { faults: [{ text: `This program needs Node, for ${quoted(lacking)}.` }] };
    const tests = module.tests.map(({ name, clauses: [clause] }, at): Test => {
      const [reason, known] = [skipReason(clause), early[at]];
      const verdict =
        reason === undefined
          ? known && verdictOf(clause, known.failure)
          : ({ status: "skipped", message: reason } as const);
      return { name: name.text, place: positionOf(name.span.file, name.span.start), verdict };
    });
    const entry = module.values.get("main");
    const main = entry?.symbol.kind === "function" ? exportName({ name: "main", public: entry.public }) : undefined;
    return { faults: [], program: { code: prepared.code, main, tests } };
  } catch (error) {
    if (error instanceof CompilerFailure) return { faults: [faultOf(error.diagnostic)] };
    throw error;
  }
}

function verdictOf(test: Ast.FunctionDeclaration | undefined, failure: string | undefined): Verdict {
  const message = test ? withExpectedFailure(test, failure) : failure;
  return { status: message === undefined ? "passed" : "failed", message };
}

export function judge({ outcome, test }: Requests["ori/judge"][0]): Verdict {
  const clause = test === undefined ? undefined : prepared?.module.tests[test].clauses[0];
  if (outcome.kind === "returned") return verdictOf(clause, outcome.isErr ? "the test returned an `Err`" : undefined);
  const trace = prepared && traceOf(prepared);
  const frames = [...outcome.stack.matchAll(/\bblob:\S*?:(\d+):(\d+)\)?$/gm)].flatMap(([, line, column]): Place[] => {
    const found = trace && originalPositionFor(trace, { line: Number(line), column: Number(column) - 1 });
    return found?.source === FILE && found.line ? [{ line: found.line, column: found.column + 1 }] : [];
  });
  return { ...verdictOf(outcome.name === "CompileError" ? undefined : clause, outcome.message), frames };
}
