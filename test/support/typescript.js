// Writes what the compiler makes of Ori files into one folder, and has tsc check all of it at once.
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import { analyse, configurationFor, FILE_HOST, faultFinder, generate } from "../../dist/internals.js";
import { folderWith, node, root } from "./programs.js";

const STRICT = {
  strict: true,
  target: "es2023",
  lib: ["es2023"],
  module: "nodenext",
  types: [],
  verbatimModuleSyntax: true,
  noEmit: true,
};

/** A folder that holds the runtime, as `ori-runtime/`. */
export function typescriptFolder(files) {
  const folder = folderWith(files);
  cpSync(join(root, "dist/runtime"), join(folder, "ori-runtime"), { recursive: true });
  return folder;
}

export function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

export function analyseFile(path) {
  return analyse([path], FILE_HOST, configurationFor({ os: "linux", arch: "x86_64" }));
}

/** Writes a program and its tests to `folder/name/`. Gives the entry's path, with no extension. */
export function writeProgram(analysis, folder, name, options) {
  const stems = analysis.modules.map(({ file }) => basename(file.path, ".ori"));
  const stem = (module, at = analysis.modules.indexOf(module)) =>
    stems.indexOf(stems[at]) === at ? stems[at] : `${stems[at]}-${at}`;
  const layout = {
    moduleSpecifier: (_, to) => `./${stem(to)}.mjs`,
    runtimeSpecifier: (_, module) => `${posix.relative(name, "ori-runtime")}/${module}.mjs`,
    foreignSpecifier: (from, path) => (path.startsWith(".") ? join(dirname(from.file.path), path) : path),
    sourcePath: () => undefined,
  };
  const [testing] = analysis.graph.entries;
  const isTyped = options.language === "ts";
  const all = {
    layout,
    testing,
    faultOf: faultFinder(analysis),
    declarations: isTyped ? undefined : layout,
    ...options,
  };
  for (const { module, code, declarations } of generate(analysis, all)) {
    write(join(folder, name, `${stem(module)}.${isTyped ? "mts" : "mjs"}`), code);
    if (declarations) write(join(folder, name, `${stem(module)}.d.mts`), declarations);
  }
  return join(folder, name, stem(testing));
}

/** What tsc says of every TypeScript file under the folder. `ORI_TSC` names the script of another version. */
export function typeErrors(folder) {
  write(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions: STRICT }));
  const tsc = process.env.ORI_TSC ?? join(root, "node_modules/typescript/bin/tsc");
  const { status, stdout, stderr } = node([tsc, "--pretty", "false"], { cwd: folder });
  return status === 0 ? "" : `${stdout}${stderr}` || `tsc ended with ${status}`;
}
