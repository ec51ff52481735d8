import { isAbsolute, relative } from "node:path";
import { CompilerFailure, type Diagnostic, render } from "../../diagnostics/index.ts";

/** Relative to the working directory, where the file is under it. */
export function displayPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near.startsWith("..") ? path : near;
}

export function renderAll(diagnostics: readonly Diagnostic[], colour = false): string {
  const stackOf = ({ stack }: Diagnostic): string => (stack && process.env.ORI_DEBUG ? `${stack}\n` : "");
  return diagnostics.map((one) => render(one, { colour, displayPath }) + stackOf(one)).join("\n");
}

/** What stopped the compiler, as a diagnostic at the place that it had reached. Any other error is thrown again. */
export function diagnosticOf(error: unknown): Diagnostic {
  if (!(error instanceof CompilerFailure)) throw error;
  return error.diagnostic;
}
