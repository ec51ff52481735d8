/** Where each module's output goes under an output folder. */
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { Layout } from "../../compile/index.ts";
import type { Module } from "../../resolve/index.ts";
import { isInside, kindOf, realFolder } from "../base/files.ts";
import { isRelative } from "../sources/imports.ts";
import { type Manifest, packageHolding } from "../sources/manifests.ts";

export interface FolderLayout extends Layout {
  readonly folder: string;
  /** Without an extension. */
  stemOf(module: Module): string;
  stemOfPath(source: string): string;
  runtimeStem(name: string): string;
}

export function commonFolder(folders: readonly string[]): string {
  let common = folders[0];
  while (!folders.every((folder) => isInside(common, folder)) && dirname(common) !== common) common = dirname(common);
  return common;
}

/** A relative URL, in which `#`, `?` and `%` would otherwise mean something. */
export function specifierBetween(fromFile: string, toFile: string): string {
  const path = relative(dirname(fromFile), toFile)
    .split(sep)
    .join("/")
    .replace(/[%#?\\\n\r\t]/g, encodeURIComponent);
  return path.startsWith("../") ? path : `./${path}`;
}

/** The same, as source maps spell it. */
export function sourceBetween(fromFile: string, toFile: string): string {
  return specifierBetween(fromFile, toFile).replace(/^\.\/(?!.*:)/, "");
}

/** A relative path that never leads upwards: what is above `root` goes under `_parent`. */
export function placeUnder(root: string, path: string): string {
  return join(
    ...relative(root, path)
      .split(sep)
      .map((step) => (step === ".." ? "_parent" : step)),
  );
}

/** Where the output of an installed package goes. npm would leave a folder named node_modules out of a tarball. */
export function placeInPackage({ fields: { name, version }, folder }: Manifest, path: string): string {
  const label = [name ?? basename(folder), version ?? []].flat().join("-");
  return join("_packages", label.replace(/^\.?$|^\.|[^\w.@-]/g, "_"), placeUnder(folder, path));
}

/** `placeOf` says where under `outDir` a source file is mirrored. */
export function folderLayout(outDir: string, placeOf: (path: string) => string): FolderLayout {
  const stems = new Map<string, string>();
  const stemOfPath = (path: string): string => {
    const stem = stems.get(path) ?? join(outDir, placeOf(path)).replace(/\.ori$/, "");
    stems.set(path, stem);
    return stem;
  };
  const stemOf = ({ file }: Module): string => stemOfPath(file.path);
  const runtimeStem = (name: string): string => join(outDir, "ori-runtime", name);
  return {
    folder: outDir,
    stemOf,
    stemOfPath,
    runtimeStem,
    moduleSpecifier: (from, to) => specifierBetween(stemOf(from), `${stemOf(to)}.mjs`),
    runtimeSpecifier: (from, name) => specifierBetween(stemOf(from), `${runtimeStem(name)}.mjs`),
    foreignSpecifier: (from, path) =>
      isRelative(path) ? specifierBetween(stemOf(from), resolve(dirname(from.file.path), path)) : path,
    sourcePath: (source, from) => sourceBetween(stemOf(from), source.file.path),
  };
}

/**
 * The output of `build` mirrors the common folder of the paths that were asked for. A source that was found through
 * a link goes by the link's name.
 */
export function mirrorLayout(
  paths: readonly string[],
  links: ReadonlyMap<string, string>,
  outDir: string,
): FolderLayout {
  const isFile = (path: string): boolean => (kindOf(path) ?? (path.endsWith(".ori") && "file")) === "file";
  const root = commonFolder(paths.map((path) => realFolder(isFile(path) ? dirname(path) : path)));
  return folderLayout(realFolder(outDir), (path) => {
    const place = placeUnder(root, links.get(path) ?? path);
    const owner = /(?:^|[\\/])(?:_parent|node_modules)[\\/]/.test(place) ? packageHolding(path) : undefined;
    return owner && !isInside(owner.folder, root) ? placeInPackage(owner, path) : place;
  });
}
