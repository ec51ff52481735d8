import { relative, sep } from "node:path";
import type { CompileOptions, compile as declared } from "../../types/index.js";
import { analyse, generate } from "../compile/index.ts";
import { isError, locate } from "../diagnostics/index.ts";
import {
  checkOptions,
  displayPath,
  filesOf,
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
  const { configuration, optimize } = settingsOf(options);
  const overlay = new Overlay(options.sources ?? {});
  const found = overlay.search(paths);
  const analysis = analyse(found.files, overlay, configuration);
  const diagnostics = analysis.diagnostics.map((one) => ({
    ...locate(one),
    file: displayPath(one.span.file.path),
    rendered: renderAll([one]),
  }));
  if (diagnostics.some(isError)) return { ok: false, diagnostics, files: [] };

  const outDir = realFolder(options.outDir ?? ".");
  const layout = mirrorLayout(paths, found.links, outDir);
  const files = filesOf(generate(analysis, { layout, optimize }), layout).map(({ path, text }) => ({
    path: relative(outDir, path).split(sep).join("/"),
    text: String(text),
  }));
  return { ok: true, diagnostics, files };
};
