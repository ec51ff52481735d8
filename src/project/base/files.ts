/** Questions to the file system that never throw. */
import { readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

export function kindOf(path: string): "file" | "folder" | undefined {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    return status && (status.isDirectory() ? "folder" : "file");
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return kindOf(path) === "folder";
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The folder itself, then each one above it. */
export function* foldersUpFrom(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* foldersUpFrom(dirname(folder));
}

/** The path itself if it is a folder, or else the nearest folder above it that exists. */
export function nearestFolder(path: string): string {
  for (const folder of foldersUpFrom(resolve(path))) if (isFolder(folder)) return folder;
  return resolve(path);
}

/** The files at any depth, without following links. */
export function filesUnder(folder: string, enters: (folder: string, name: string) => boolean = () => true): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      return !entry.isDirectory() ? path : enters(path, entry.name) ? filesUnder(path, enters) : [];
    });
  } catch {
    return [];
  }
}

/**
 * The one name of a file. Only the system's own call corrects letter case, where that is ignored.
 * A file may vanish at any moment, and is then reported by whoever tries to read it.
 */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** The real path of a folder that need not exist yet. Node follows links before it resolves a relative import. */
export function realFolder(path: string): string {
  const existing = nearestFolder(path);
  return join(realPath(existing), relative(existing, resolve(path)));
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  // No relative path leads to another of Windows's drives.
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
