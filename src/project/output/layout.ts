/** Where each module's output goes under an output folder. */
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Layout } from "../../compile/index.ts";
import type { Module } from "../../resolve/index.ts";
import { isInside, kindOf, realFolder } from "../base/files.ts";
import { escapePath, resolveForeign } from "../sources/foreign.ts";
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

/** A relative URL. Between two of Windows's drives there is none, so it is then an absolute one. */
export function specifierBetween(fromFile: string, toFile: string): string {
  const way = relative(dirname(fromFile), toFile);
  const path = escapePath(way.replaceAll(sep, "/"));
  if (isAbsolute(way)) return path.startsWith("//") ? `file:${path}` : `file:///${path}`;
  return path.startsWith("../") ? path : `./${path}`;
}

/** The path that such a URL leads to from a folder. */
export function pathFrom(folder: string, specifier: string): string {
  return resolve(folder, decodeURIComponent(specifier.replace(/^file:(?:\/\/\/)?/, "")));
}

/** The same, as source maps spell it. */
export function sourceBetween(fromFile: string, toFile: string): string {
  return specifierBetween(fromFile, toFile).replace(/^\.\/(?!.*:)/, "");
}

/** A relative path that never leads upwards: what is above `root`, or on another drive, goes under `_parent`. */
export function placeUnder(root: string, path: string): string {
  const way = relative(root, path);
  if (isAbsolute(way)) return join("_parent", way.replace(":", ""));
  return join(...way.split(sep).map((step) => (step === ".." ? "_parent" : step)));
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
  const layout = folderLayout(realFolder(outDir), (path) => {
    const place = placeUnder(root, links.get(path) ?? path);
    const owner = /(?:^|[\\/])(?:_parent|node_modules)[\\/]/.test(place) ? packageHolding(path) : undefined;
    return owner && !isInside(owner.folder, root) ? placeInPackage(owner, path) : place;
  });
  return {
    ...layout,
    foreignSpecifier: (from, specifier) =>
      isRelative(specifier)
        ? layout.foreignSpecifier(from, specifier)
        : packageSpecifier(specifier, from.file.path, layout.stemOf(from), root),
  };
}

/**
 * A package keeps its name, so that the output can move, unless the name would lead elsewhere than it does from
 * the source. It does for `"dep"` in node_modules/mid, if that has a node_modules/dep of its own.
 */
function packageSpecifier(specifier: string, source: string, output: string, root: string): string {
  const meant = resolveForeign(source, specifier);
  if (!meant?.startsWith("file:")) return specifier;
  const found = resolveForeign(output, specifier) ?? resolveForeign(join(root, "module.mjs"), specifier);
  return found === meant ? specifier : specifierBetween(output, fileURLToPath(meant));
}
