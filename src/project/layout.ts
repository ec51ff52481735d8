/** Where each module's output goes under an output folder. */
import { dirname, join, relative, resolve, sep } from "node:path";
import type { Layout } from "../compile/index.ts";
import type { Module } from "../resolve/index.ts";

const RUNTIME_FOLDER = "ori-runtime";

export interface FolderLayout extends Layout {
  /** Without an extension. */
  stemOf(module: Module): string;
  runtimeStem(name: string): string;
}

export function commonFolder(folders: readonly string[]): string {
  let common = folders[0];
  while (folders.some((folder) => relative(common, folder).split(sep)[0] === "..") && dirname(common) !== common)
    common = dirname(common);
  return common;
}

/** A relative URL, in which `#`, `?` and `%` would otherwise mean something. */
export function specifierBetween(fromFile: string, toFile: string): string {
  const path = relative(dirname(fromFile), toFile)
    .split(sep)
    .join("/")
    .replace(/[%#?\\\n\t]/g, encodeURIComponent);
  return path.startsWith("../") ? path : `./${path}`;
}

/** The output mirrors the sources under `root`. A module above `root` goes under `_parent`, never outside `outDir`. */
export function folderLayout(root: string, outDir: string): FolderLayout {
  const stemOf = ({ file }: Module): string => {
    const steps = relative(root, file.path).split(sep);
    return join(outDir, ...steps.map((step) => (step === ".." ? "_parent" : step))).replace(/\.ori$/, "");
  };
  const runtimeStem = (name: string): string => join(outDir, RUNTIME_FOLDER, name);
  return {
    stemOf,
    runtimeStem,
    moduleSpecifier: (from, to) => specifierBetween(stemOf(from), `${stemOf(to)}.mjs`),
    runtimeSpecifier: (from, name) => specifierBetween(stemOf(from), `${runtimeStem(name)}.mjs`),
    foreignSpecifier: (from, path) =>
      path.startsWith(".") ? specifierBetween(stemOf(from), resolve(dirname(from.file.path), path)) : path,
    sourcePath: (module) => specifierBetween(stemOf(module), module.file.path).replace(/^\.\//, ""),
  };
}
