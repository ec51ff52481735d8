import { isAbsolute, relative } from "node:path";
import { type Diagnostic, render } from "../diagnostics/index.ts";

/** Relative to the working directory, where the file is under it. */
export function displayPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near.startsWith("..") ? path : near;
}

export function renderAll(diagnostics: readonly Diagnostic[], colour = false): string {
  return diagnostics.map((one) => render(one, { colour, displayPath })).join("\n");
}
