import { type Analysis, analyse } from "../compile/index.ts";
import { CompilerFailure, type Diagnostic, isError } from "../diagnostics/index.ts";
import {
  diagnosticOf,
  displayPath,
  FILE_HOST,
  findSources,
  ProjectError,
  renderAll,
  UsageError,
} from "../project/index.ts";
import type { Configuration } from "../resolve/index.ts";

export { displayPath };

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const colour = process.stderr.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  process.stderr.write(`${renderAll(diagnostics, colour)}\n`);
}

export function printFailure(error: unknown): undefined {
  if (error instanceof CompilerFailure) return void printDiagnostics([diagnosticOf(error)]);
  const isExpected = error instanceof UsageError || error instanceof ProjectError;
  const text = error instanceof Error ? (process.env.ORI_DEBUG ? error.stack : error.message) : String(error);
  console.error(
    isExpected
      ? `error: ${error.message}`
      : `internal error: ${text}\nThis is a fault in ori2js, not in your program; please report it.`,
  );
}

/** Checks a program and prints its diagnostics. Undefined if it has errors. */
export function analyseAloud(paths: readonly string[], configuration: Configuration): Analysis | undefined {
  const analysis = analyse(findSources(paths), FILE_HOST, configuration);
  printDiagnostics(analysis.diagnostics);
  return analysis.diagnostics.some(isError) ? undefined : analysis;
}

/** A reader that has gone, as in `ori2js test | head`, leaves the exit code as it is. Output that is lost otherwise fails the command. */
export function guardStreams(): void {
  let isLost = false;
  for (const stream of [process.stdout, process.stderr])
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "EPIPE" || isLost) return;
      isLost = true;
      if (stream === process.stdout) console.error(`error: cannot write to stdout: ${error.message}`);
      process.on("exit", () => {
        process.exitCode ||= 1;
      });
    });
}

export function printRemark(remark: string): void {
  console.error(`warning: ${remark}`);
}

/** A program's own text, with the control characters that would command the terminal spelt out. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, (control) => `\\u{${control.charCodeAt(0).toString(16)}}`);
}
