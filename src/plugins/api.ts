import { relative, sep } from "node:path";
import type { CompileOptions, CompileResult, compile as declared } from "../../types/index.js";
import { analyse, generate } from "../compile/index.ts";
import { type Diagnostic, isError, locate } from "../diagnostics/index.ts";
import {
  checkOptions,
  diagnosticOf,
  displayPath,
  filesOf,
  generateOptionsFor,
  mirrorLayout,
  Overlay,
  RULES,
  type Rules,
  realFolder,
  renderAll,
  settingsOf,
  TEXT,
} from "../project/index.ts";

const COMPILE_RULES: Rules<CompileOptions> = {
  ...RULES,
  sources: [
    "an object of source texts by path",
    (value) =>
      typeof value === "object" && value !== null && !(Symbol.iterator in value) && Object.values(value).every(TEXT[1]),
  ],
  outDir: TEXT,
  emit: ['"js" or "ts"', (value) => value === "js" || value === "ts"],
};

export const compile: typeof declared = (wanted, options = {}) => {
  const paths = [wanted].flat();
  if (paths.length === 0 || !paths.every(TEXT[1]))
    throw new TypeError("ori2js: `compile` takes a path, or an array of paths, and then its options");
  checkOptions(options, COMPILE_RULES);
  const { configuration, optimize, declarations } = settingsOf(options);
  const overlay = new Overlay(options.sources ?? {});
  const found = overlay.search(paths);
  const outDir = realFolder(options.outDir ?? ".");
  const layout = mirrorLayout(paths, found.links, outDir);
  const form = { optimize, declarations, language: options.emit };
  try {
    const analysis = analyse(found.files, overlay, configuration);
    if (analysis.diagnostics.some(isError)) return resultOf(analysis.diagnostics, []);
    const files = filesOf(generate(analysis, generateOptionsFor(layout, form)), layout, form);
    return resultOf(
      analysis.diagnostics,
      files.map(({ path, text }) => ({ path: relative(outDir, path).replaceAll(sep, "/"), text: String(text) })),
    );
  } catch (error) {
    return resultOf([diagnosticOf(error)], []);
  }
};

function resultOf(found: readonly Diagnostic[], files: CompileResult["files"]): CompileResult {
  const diagnostics = found.map((one) => ({
    ...locate(one),
    file: displayPath(one.span.file.path),
    rendered: renderAll([one]),
  }));
  return { ok: !found.some(isError), diagnostics, files };
}
