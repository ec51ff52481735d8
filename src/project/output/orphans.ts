/**
 * Finds the output of sources that have been deleted. No list of earlier output is kept: a source map names its
 * sources. So several builds can share a folder, and none takes back what another still needs.
 */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { filesUnder, isInside, kindOf } from "../base/files.ts";
import { isMarked } from "../base/mark.ts";
import { fieldsOf, isPacked } from "../sources/manifests.ts";
import { type FolderLayout, pathFrom } from "./layout.ts";
import type { OutputFile } from "./output.ts";

const MAP = /\.m[jt]s\.map$/;

/** The files in the layout's folder that it would have given to a source which is no longer there. */
export function orphansIn(layout: FolderLayout, files: readonly OutputFile[]): string[] {
  const current = new Set(files.map(({ path }) => path));
  const isOutput = (folder: string, name: string): boolean =>
    !name.startsWith(".") && name !== "node_modules" && !isPacked(folder);
  return filesUnder(layout.folder, isOutput)
    .filter((path) => MAP.test(path) && !current.has(path))
    .flatMap((map) => {
      const stem = map.replace(MAP, "");
      const sources = sourcesOf(map);
      // Where a package's output goes depends on its package.json, which has gone with it.
      const own = isInside(join(layout.folder, "_packages"), map)
        ? sources
        : sources.filter((source) => layout.stemOfPath(source) === stem);
      const isOrphan = own.length > 0 && !own.some((source) => kindOf(source));
      return isOrphan ? [map.slice(0, -".map".length), `${stem}.d.mts`, map] : [];
    });
}

function sourcesOf(map: string): string[] {
  try {
    const content = readFileSync(map);
    const { sources } = fieldsOf(isMarked(content) && JSON.parse(content.toString()));
    return [sources ?? []]
      .flat()
      .map((source) => pathFrom(dirname(map), String(source)))
      .filter((source) => source.endsWith(".ori"));
  } catch {
    // What cannot be read is not known to be ours.
    return [];
  }
}
