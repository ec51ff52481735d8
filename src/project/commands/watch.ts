/** Runs a build whenever its files change. */
import { type FSWatcher, lstatSync, readlinkSync, statSync, watch as watchFolder } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ProjectError, UsageError } from "../base/errors.ts";
import { isFolder, namesIn, nearestFolder, realPath } from "../base/files.ts";
import { displayPath } from "../base/messages.ts";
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
    const { folders, steps } = placesToWatch(paths, inputs);
    const earlier = watchers;
    watchers = [...new Set([...folders, ...[...steps].map(dirname).filter(isFolder)])].flatMap((folder) => {
      const onEvent = (event: string, name: string | null): void => {
        const path = join(folder, name ?? "");
        const isNewSource = (): boolean => path.endsWith(".ori") || isSourceFolder(path, name);
        if (event === "change" && inputs.has(path)) notice();
        else if (folders.has(folder) ? steps.has(path) || isNewSource() : event === "rename" && steps.has(path))
          noticeFolders();
      };
      try {
        return watchFolder(folder, onEvent).on("error", noticeFolders);
      } catch (error) {
        if (!isFolder(folder)) noticeFolders();
        // One that only lies on the way may well be unreadable.
        else if (folders.has(folder)) throw new ProjectError(`cannot watch ${displayPath(folder)}: ${String(error)}`);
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

function targetOf(link: string): string | undefined {
  try {
    return lstatSync(link).isSymbolicLink() ? resolve(realPath(dirname(link)), readlinkSync(link)) : undefined;
  } catch {
    return undefined;
  }
}

interface Places {
  /** Where sources are, or may appear. */
  readonly folders: ReadonlySet<string>;
  /**
   * Each name on the way to those and to the inputs, whether or not it exists, through links too. A watcher stays with
   * a folder that is moved, so only the folder above sees `mv src old; mv new src`.
   */
  readonly steps: ReadonlySet<string>;
}

function placesToWatch(paths: readonly string[], inputs: Iterable<string>): Places {
  const searched = paths.flatMap((path) => {
    try {
      return [...searchSources([path]).folders];
    } catch (error) {
      if (error instanceof UsageError) return [];
      throw error;
    }
  });
  const named = [...paths.map((path) => resolve(path)), ...inputs];
  const links = searched.flatMap((folder) => namesIn(folder).map((name) => join(folder, name))).filter(targetOf);
  const steps = new Set([...searched, ...named, ...links]);
  for (const step of steps) steps.add(dirname(step)).add(targetOf(step) ?? step);
  // What does not exist yet will appear in the nearest folder that does.
  return { folders: new Set([...searched, ...named.map(nearestFolder)]), steps };
}
