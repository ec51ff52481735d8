// A snapshot is one file: Ori source, a rule, and what the compiler makes of that source.
// A line `//// name.ori` in the source starts another module.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { analyseText, compileText, renderAll, root } from "./programs.js";

const RULE = `\n${"-".repeat(40)}\n\n`;

/** By the folder under snapshots/. */
const OUTPUTS = {
  diagnostics: (sources) => renderAll(analyseText(sources).diagnostics),
  emit: (sources) => compileText(sources).at(-1).code,
};

function modulesOf(source) {
  const [main, ...rest] = source.split(/^\/\/\/\/ (.+)\n/m);
  const others = rest.flatMap((name, at) => (at % 2 === 0 ? [[name, rest[at + 1]]] : []));
  return Object.fromEntries([["main.ori", main], ...others]);
}

export function snapshots() {
  return Object.entries(OUTPUTS).flatMap(([folder, outputOf]) =>
    readdirSync(join(root, "snapshots", folder)).map((name) => {
      const path = join(root, "snapshots", folder, name);
      const stored = readFileSync(path, "utf8");
      const [source] = stored.split(RULE);
      return { name: `${folder}/${name}`, path, stored, current: () => source + RULE + outputOf(modulesOf(source)) };
    }),
  );
}
