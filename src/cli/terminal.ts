import { isAbsolute, relative } from "node:path";
import { type Analysis, analyse } from "../compile/index.ts";
import { type Diagnostic, isError, render } from "../diagnostics/index.ts";
import { FILE_HOST, findSources } from "../project/index.ts";
import type { Configuration } from "../resolve/index.ts";

/** Relative to the working directory, where the file is under it. */
export function displayPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near.startsWith("..") ? path : near;
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const colour = process.stderr.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  process.stderr.write(`${diagnostics.map((one) => render(one, { colour, displayPath })).join("\n")}\n`);
}

/** Checks a program and prints its diagnostics. Undefined if it has errors. */
export function analyseAloud(paths: readonly string[], configuration: Configuration): Analysis | undefined {
  const analysis = analyse(findSources(paths), FILE_HOST, configuration);
  printDiagnostics(analysis.diagnostics);
  return analysis.diagnostics.some(isError) ? undefined : analysis;
}
