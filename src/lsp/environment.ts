import type { Configuration, Host } from "../resolve/index.ts";

export interface Reading {
  /** With `\n` for every line ending. */
  readonly text: string;
  /** Why it is not Ori text at all. */
  readonly fault?: { readonly offset: number; readonly message: string };
}

/** All that the server needs from where it runs: Node, or a page's worker. */
export interface Environment {
  readonly configuration: Configuration;
  /** A standard module's path is its name, such as "std.math". */
  pathOf(uri: string): string;
  uriOf(path: string): string;
  /** The `.ori` files under these folders. */
  list(folderUris: readonly string[]): readonly string[];
  /** Undefined if there is no such file. */
  read(path: string): Reading | undefined;
  /** A file that is open counts, even if it was never saved. */
  resolve(importer: string, specifier: string, isOpen: (path: string) => boolean): ReturnType<Host["resolve"]>;
  /** Calls back when a file that was listed or read may have changed, or another has arrived beside it. */
  onChange?(listener: () => void): void;
  /** Lets waiting messages in. */
  pause(): Promise<void>;
}

/** Whether the file belongs to a package that is installed, and so is not the user's to change. */
export function isInstalled(path: string): boolean {
  return /(?:^|[\\/])node_modules[\\/]/.test(path);
}
