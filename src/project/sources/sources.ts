/** Finding `.ori` files. */

import { basename, dirname, join } from "node:path";
import { didYouMean } from "../../diagnostics/index.ts";
import { UsageError } from "../base/errors.ts";
import { kindOf, namesIn, realPath } from "../base/files.ts";
import { isPacked } from "./manifests.ts";

export interface Found {
  /** Real paths. */
  readonly files: readonly string[];
  /** For a file that was found only through a link, the path by which it was. */
  readonly links: ReadonlyMap<string, string>;
  /** Those that were searched. */
  readonly folders: ReadonlySet<string>;
}

/** The files named, and the `.ori` files under the folders named. */
export function searchSources(paths: readonly string[]): Found {
  const names = new Map<string, string>();
  const folders = new Set<string>();
  const linked: string[] = [];
  const add = (path: string): void => {
    const real = realPath(path);
    if (real === path || !names.has(real)) names.set(real, path);
  };
  const search = (folder: string): void => {
    if (folders.size === folders.add(realPath(folder)).size) return;
    for (const name of namesIn(folder)) {
      const path = join(folder, name);
      if (name.startsWith(".") || name === "node_modules") continue;
      const kind = kindOf(path);
      if (kind === "file" && name.endsWith(".ori")) add(path);
      // A packed library holds copies of sources, which are no part of the project around it.
      if (kind !== "folder" || isPacked(path)) continue;
      if (realPath(path) === path) search(path);
      else linked.push(path);
    }
  };
  for (const path of paths) {
    const kind = kindOf(path);
    const near = kind ? undefined : didYouMean(basename(path), namesIn(dirname(path)));
    if (!kind) throw new UsageError(`there is no file or folder \`${path}\`${near ? `; ${near}` : ""}`);
    if (kind === "folder") search(realPath(path));
    else add(join(realPath(dirname(path)), basename(path)));
  }
  for (const folder of linked) search(folder);
  return { files: [...names.keys()], links: new Map([...names].filter(([real, path]) => real !== path)), folders };
}

/** The same, but finding nothing is a fault. */
export function requireSources(paths: readonly string[]): Found {
  const found = searchSources(paths);
  if (found.files.length === 0) throw new UsageError(`there is no .ori file in ${paths.join(", ")}`);
  return found;
}

export function findSources(paths: readonly string[]): readonly string[] {
  return requireSources(paths).files;
}
