/** The file system, as the language server sees it. */
import { type FSWatcher, readFileSync, watch } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Environment } from "../lsp/index.ts";
import {
  candidatesFor,
  decode,
  isFolder,
  isRelative,
  realFolder,
  resolveImport,
  searchSources,
} from "../project/index.ts";
import { type Configuration, STANDARD_MODULES } from "../resolve/index.ts";

/** How long the disk must be quiet, in milliseconds, since a checkout writes many files. */
const QUIET = 50;

/** The build writes each standard module's source here, so that any editor can open it. */
function standardFile(name: string): string {
  return fileURLToPath(new URL(`std/${name}.ori`, import.meta.url));
}

/** An editor's new buffer has a URI that names no file. */
function fileOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export function diskEnvironment(configuration: Configuration): Environment {
  const standard = new Map(STANDARD_MODULES.map((name) => [realFolder(standardFile(name)), name]));
  const watcher = new FolderWatcher();
  // Modules go by their real paths, but an editor knows a folder by the link through which it was opened.
  let roots: (readonly [real: string, given: string])[] = [];
  return {
    configuration,
    pathOf(uri) {
      const file = fileOf(uri);
      const path = file === undefined ? uri : realFolder(file);
      return standard.get(path) ?? path;
    },
    uriOf(path) {
      if (STANDARD_MODULES.includes(path)) return pathToFileURL(standardFile(path)).href;
      const [real, given] = roots.find(([folder]) => path.startsWith(folder + sep)) ?? ["", ""];
      return isAbsolute(path) ? pathToFileURL(given + path.slice(real.length)).href : path;
    },
    list(uris) {
      const given = uris.flatMap((uri) => fileOf(uri) ?? []).filter(isFolder);
      roots = given.map((folder) => [realFolder(folder), join(dirname(folder), basename(folder))]);
      const { files, folders } = searchSources(given);
      for (const folder of folders) watcher.add(folder);
      return files.filter((file) => !standard.has(file));
    },
    read(path) {
      try {
        const bytes = readFileSync(path);
        watcher.add(dirname(path));
        return decode(bytes);
      } catch {
        return undefined;
      }
    },
    resolve(importer, specifier, isOpen) {
      if (!isAbsolute(importer))
        return { message: `cannot find module \`${specifier}\``, help: "save this file first" };
      const found = resolveImport(importer, specifier, (tried) => watcher.add(dirname(tried)));
      if (typeof found === "string" || !isRelative(specifier)) return found;
      return (
        candidatesFor(specifier)
          .map((one) => realFolder(join(dirname(importer), one)))
          .find(isOpen) ?? found
      );
    },
    onChange(listener) {
      watcher.listener = listener;
    },
    pause: () => new Promise((resume) => setImmediate(resume)),
  };
}

/** Many editors do not tell a server of changes on disk, so it looks for itself. */
class FolderWatcher {
  listener?: () => void;
  private readonly watchers = new Map<string, FSWatcher>();
  private timer?: NodeJS.Timeout;

  add(folder: string): void {
    if (this.watchers.has(folder)) return;
    try {
      const watcher = watch(folder, { persistent: false }, (_, name) => this.notice(folder, name));
      watcher.on("error", () => this.drop(folder));
      this.watchers.set(folder, watcher);
    } catch {
      // It does not exist, or the system has no watches left. A save still makes the server look.
    }
  }

  private drop(folder: string): void {
    this.watchers.get(folder)?.close();
    this.watchers.delete(folder);
  }

  private notice(folder: string, name: string | null): void {
    const path = join(folder, name ?? "");
    const isOwn = name === basename(folder);
    if (name && !isOwn && !/(?:\.ori|^package\.json)$/.test(name) && !this.watchers.has(path) && !isFolder(path))
      return;
    // A watch follows a folder that was removed, not the one that takes its name.
    this.drop(isOwn ? folder : path);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      for (const again of [folder, path].filter(isFolder)) this.add(again);
      this.listener?.();
    }, QUIET);
  }
}
