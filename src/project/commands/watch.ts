/** Runs a build whenever its files change. */
import { type FSWatcher, statSync, watch as watchFolder } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../base/errors.ts";
import { foldersUpFrom, isFolder, nearestFolder } from "../base/files.ts";
import { searchSources } from "../sources/sources.ts";

/** An editor's save is a burst of events, such as a truncation and then a write. */
const QUIET_MILLISECONDS = 3;

/**
 * `build` gives the files that it depended on. Folders are watched rather than files, because many editors save by
 * replacing the file. Never resolves; it rejects if `build` does.
 */
export async function watch(paths: readonly string[], build: () => Promise<readonly string[]>): Promise<never> {
  let watchers: FSWatcher[] = [];
  let inputs = new Set<string>();
  let isStale = false;
  let foldersChanged = true;
  let wake: (() => void) | undefined;
  const notice = (): void => {
    isStale = true;
    wake?.();
  };

  const noticeFolders = (): void => {
    foldersChanged = true;
    notice();
  };

  const renewWatchers = (): void => {
    foldersChanged = false;
    const folders = foldersToWatch(paths, inputs);
    // A folder that has just gone is no longer searched, but still lies on the way to an input.
    const relevant = new Set([...folders, ...[...inputs].flatMap((path) => [...foldersUpFrom(path)])]);
    const earlier = watchers;
    watchers = [...folders].flatMap((folder) => {
      const onEvent = (event: string, name: string | null): void => {
        const path = join(folder, name ?? "");
        if (event === "change" && inputs.has(path)) notice();
        else if (path.endsWith(".ori") || relevant.has(path) || isSourceFolder(path, name)) noticeFolders();
      };
      try {
        return watchFolder(folder, onEvent).on("error", noticeFolders);
      } catch (error) {
        if (isFolder(folder)) throw error;
        noticeFolders();
        return [];
      }
    });
    for (const watcher of earlier) watcher.close();
  };

  try {
    for (;;) {
      isStale = false;
      const started = Date.now();
      if (foldersChanged) renewWatchers();
      const known = inputs;
      inputs = new Set(await build());
      const added = [...inputs].filter((path) => !known.has(path));
      if (added.length > 0) renewWatchers();
      // No one was watching these while the build read them.
      if (added.some((path) => modifiedAt(path) > started)) notice();
      if (!isStale)
        await new Promise<void>((resume) => {
          wake = resume;
        });
      while (isStale) {
        isStale = false;
        await new Promise((resume) => setTimeout(resume, QUIET_MILLISECONDS));
      }
    }
  } finally {
    for (const watcher of watchers) watcher.close();
  }
}

function isSourceFolder(path: string, name: string | null): boolean {
  return !name?.startsWith(".") && name !== "node_modules" && isFolder(path);
}

function modifiedAt(path: string): number {
  try {
    return statSync(path).mtimeMs;
  } catch {
    return 0;
  }
}

function foldersToWatch(paths: readonly string[], inputs: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  try {
    for (const folder of searchSources(paths).folders) folders.add(folder);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
  }
  // What does not exist yet will appear in the nearest folder that does.
  for (const path of [...paths, ...inputs]) folders.add(nearestFolder(path));
  return folders;
}
