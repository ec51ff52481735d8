import { type Analysis, analyse, faultFinder } from "../../compile/index.ts";
import { type Diagnostic, isError } from "../../diagnostics/index.ts";
import { type Configuration, type FunctionSymbol, findAttribute, type Module } from "../../resolve/index.ts";
import type { Ast, ParsedFile } from "../../syntax/index.ts";
import { ProgramThread } from "../run/program.ts";
import { type Frame, oriFrames } from "../run/stack-traces.ts";
import { Staging } from "../run/staging.ts";
import { resolveImport } from "../sources/imports.ts";
import { parseBytes, readSource } from "../sources/reading.ts";
import { judgeCompileFail, judgeEarlyFailure, skipReason, type Verdict, withExpectedFailure } from "./expectations.ts";

export interface TestOptions {
  readonly configuration: Configuration;
  readonly optimize: boolean;
  /** Runs only the tests whose names contain it. */
  readonly filter?: string;
  /** Or are it. */
  readonly exact?: boolean;
  readonly seconds: number;
  /** Drops what the tests print. */
  readonly silent?: boolean;
  /** Sources to take in place of the files at these paths, which need not exist. */
  readonly texts?: ReadonlyMap<string, string>;
}

export interface TestResult {
  readonly file: string;
  readonly name: string;
  readonly status: "passed" | "failed" | "skipped";
  readonly message?: string;
  readonly frames?: readonly Frame[];
}

export interface TestListener {
  /** Called for each file before its tests run, with the diagnostics that no test expects. */
  compiled(analysis: Analysis, unexpected: readonly Diagnostic[]): void;
  finished(result: TestResult): void;
}

/** Each file is a program of its own, so that what one declares cannot affect another. */
export async function runTests(paths: readonly string[], options: TestOptions, listener: TestListener): Promise<void> {
  const staging = new Staging();
  const thread = new ProgramThread(options.silent);
  const parsed = new Map<string, ParsedFile>();
  const load = (path: string): ParsedFile => {
    const text = options.texts?.get(path);
    const file = parsed.get(path) ?? (text === undefined ? readSource(path) : parseBytes(path, Buffer.from(text)));
    parsed.set(path, file);
    return file;
  };
  try {
    for (const path of paths)
      await runFile(analyse([path], { resolve: resolveImport, load }, options.configuration), {
        thread,
        staging,
        options,
        listener,
      });
  } finally {
    staging.remove();
    await thread.stop();
  }
}

interface Session {
  readonly thread: ProgramThread;
  readonly staging: Staging;
  readonly options: TestOptions;
  readonly listener: TestListener;
}

async function runFile(analysis: Analysis, { thread, staging, options, listener }: Session): Promise<void> {
  const [module] = analysis.graph.entries;
  const file = module.file.path;
  const judge = (clause: Ast.FunctionDeclaration): Verdict | undefined =>
    findAttribute(clause, "compile_fail") ? judgeCompileFail(clause, analysis) : judgeEarlyFailure(clause, analysis);
  const verdicts = new Map(module.tests.map((test) => [test, judge(test.clauses[0])]));
  const claimed = module.hasSyntaxErrors ? [] : [...verdicts.values()].flatMap((verdict) => verdict?.claimed ?? []);
  const { filter, exact } = options;
  const selected = module.tests.filter(({ name }) =>
    exact && filter ? name.text === filter : name.text.includes(filter ?? ""),
  );
  listener.compiled(
    analysis,
    selected.length > 0 || module.hasSyntaxErrors ? analysis.diagnostics.filter((one) => !claimed.includes(one)) : [],
  );
  if (module.hasSyntaxErrors && selected.length === 0)
    listener.finished({ file, name: "(file)", status: "failed", message: "the file does not parse" });

  let url: string | undefined;
  const run = async (test: FunctionSymbol): Promise<Pick<TestResult, "message" | "frames">> => {
    if (module.hasSyntaxErrors) return { message: "the file does not parse" };
    const [clause] = test.clauses;
    const verdict = verdicts.get(test);
    if (verdict) return { message: withExpectedFailure(clause, verdict.failure) };
    url ??= stage(analysis, module, staging, options);
    const outcome = await thread.call({ url, index: module.tests.indexOf(test) }, options.seconds);
    if (outcome.kind === "returned")
      return {
        message: withExpectedFailure(clause, outcome.value === undefined ? undefined : failureIn(outcome.value)),
      };
    // `#fail` speaks of the program's own failures. It does not excuse code that never ran, or never ended.
    const isOwn = outcome.name !== "CompileError" && outcome.name !== "TimeLimit";
    const message = staging.explain(outcome.message);
    const failure = isOwn ? withExpectedFailure(clause, message) : message;
    return {
      message: failure !== undefined && outcome.note ? `${failure}\nnote: ${outcome.note}` : failure,
      frames: oriFrames(outcome.stack, staging.byUrl),
    };
  };
  for (const test of selected) {
    const skipped = skipReason(test.clauses[0]);
    const { message, frames } = skipped === undefined ? await run(test) : { message: skipped, frames: undefined };
    listener.finished({
      file,
      name: test.name.text,
      status: skipped !== undefined ? "skipped" : message === undefined ? "passed" : "failed",
      message,
      frames,
    });
  }
  staging.byUrl.clear();
}

function stage(analysis: Analysis, testing: Module, staging: Staging, { optimize }: TestOptions): string {
  const faultOf = [...analysis.diagnostics, ...analysis.excused].some(isError) ? faultFinder(analysis) : undefined;
  return staging.stage(analysis, { optimize, testing, faultOf }).get(testing) ?? "";
}

/** A test gives `void`. If it gives a number, it ended its thread instead; an `Err` is a failure too. */
function failureIn(value: unknown): string | undefined {
  if (typeof value === "number") return `the test exited with status ${value}`;
  return typeof value === "object" && value !== null && "$tag" in value && value.$tag === "Err"
    ? "the test returned an `Err`"
    : undefined;
}
