/** The one writer of files. Whatever fails, and whenever it is stopped, no file is lost or left half written. */
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { ProjectError } from "../base/errors.ts";
import { foldersUpFrom, isInside, realPath } from "../base/files.ts";
import { isMarked } from "../base/mark.ts";
import { displayPath } from "../base/messages.ts";
import { holdSignals, removeAbandoned, temporaryName } from "./interruption.ts";

export interface OutputFile {
  readonly path: string;
  readonly text: string | Buffer;
  readonly executable?: boolean;
}

/** Whether ori2js wrote the file that is at this path. */
export type Ownership = (content: Buffer, path: string) => boolean;

export interface WriteOptions {
  /** What the output was made from. None is replaced or removed, by whatever path it is reached. */
  readonly inputs?: Iterable<string>;
  /** Earlier output. Each that is still ours, and is not among the files, is removed. */
  readonly stale?: Iterable<string>;
  /** The folders under this one that the removals leave empty go too. */
  readonly root?: string;
  /** By default, a file is ours if it starts with the mark. */
  readonly isOurs?: Ownership;
  /** Moved in before anything else changes, and replaced by one of the files: it tells a later run what a killed one did. */
  readonly journal?: OutputFile;
}

interface Present {
  /** Undefined for a folder or a link. */
  readonly content?: Buffer;
  /** The same for each spelling of the path, as on a system that ignores letter case. */
  readonly identity: string;
}

function presentAt(path: string): Present | undefined {
  const status = lstatSync(path, { throwIfNoEntry: false, bigint: true });
  return (
    status && { content: status.isFile() ? readFileSync(path) : undefined, identity: `${status.dev}:${status.ino}` }
  );
}

/**
 * Writes all the files beside their places first, and only then moves them in, so a failure leaves the old output.
 * If one would replace an input, or a file that is not ours, it changes nothing. A file that is right already is left.
 */
export function writeOutput(files: readonly OutputFile[], options: WriteOptions = {}): void {
  explained(() => {
    const { changed, removed } = plan(files, options);
    for (const folder of new Set([...files.map(({ path }) => path), ...removed].map(dirname))) removeAbandoned(folder);
    if (changed.length + removed.length === 0) return;
    commit(changed, removed, changed.some(({ path }) => path === options.journal?.path) ? options.journal : undefined);
    const { root } = options;
    if (root) for (const folder of new Set(removed.map(dirname))) removeEmptyFolders(folder, root);
  });
}

/** Replaces a file that the user has asked to have edited. It keeps its permissions, and a link to it stays a link. */
export function rewriteFile(path: string, text: string | Buffer): void {
  explained(() => {
    const real = realPath(path);
    removeAbandoned(dirname(real));
    commit([{ path: real, text, mode: statSync(real).mode }], []);
  });
}

type Plan = Readonly<{ changed: readonly OutputFile[]; removed: readonly string[] }>;

function plan(files: readonly OutputFile[], { inputs = [], stale = [], isOurs = isMarked }: WriteOptions): Plan {
  let sources: ReadonlySet<string> | undefined;
  const isInput = (path: string): boolean => {
    sources ??= new Set([...inputs].map(realPath));
    return sources.has(realPath(path));
  };
  const wanted = new Set(files.map(({ path }) => path));
  const removed = new Map<string, string>();
  for (const path of stale) {
    const old = wanted.has(path) ? undefined : presentAt(path);
    if (old?.content && isOurs(old.content, path) && !isInput(path)) removed.set(path, old.identity);
  }
  const leaving = new Set(removed.values());
  const changed = files.filter(({ path, text }) => {
    const old = presentAt(path);
    if (!old) return true;
    // Where letter case is ignored, the stale `Util.mjs` is also what lies at `util.mjs`.
    if (leaving.has(old.identity)) return true;
    if (old.content?.equals(Buffer.from(text))) return false;
    const name = displayPath(path);
    if (!old.content || !isOurs(old.content, path))
      throw new ProjectError(`${name} was not written by ori2js, so it is left alone; move it, or write elsewhere`);
    if (isInput(path)) throw new ProjectError(`${name} is one of the inputs, so it is left alone; write elsewhere`);
    return true;
  });
  return { changed, removed: [...removed.keys()] };
}

type Staged = OutputFile & Readonly<{ mode?: number }>;

function commit(changed: readonly Staged[], removed: readonly string[], journal?: OutputFile): void {
  holdSignals();
  const temporaries: string[] = [];
  const stage = ({ path, text, executable, mode }: Staged): (() => void) => {
    const temporary = join(dirname(path), temporaryName());
    mkdirSync(dirname(path), { recursive: true });
    // A name that the system refuses must fail now, while nothing has moved.
    lstatSync(path, { throwIfNoEntry: false });
    temporaries.push(temporary);
    writeFileSync(temporary, text, { flag: "wx", mode: executable ? 0o777 : 0o666 });
    if (mode !== undefined) chmodSync(temporary, mode);
    return () => renameSync(temporary, path);
  };
  try {
    const steps = [
      ...(journal ? [stage(journal)] : []),
      ...removed.map((path) => () => rmSync(path, { force: true })),
      ...changed.map(stage),
    ];
    for (const step of steps) step();
  } catch (error) {
    for (const temporary of temporaries) rmSync(temporary, { force: true });
    throw error;
  }
}

function removeEmptyFolders(first: string, root: string): void {
  try {
    for (const folder of foldersUpFrom(first)) {
      if (folder === root || !isInside(root, folder)) return;
      rmdirSync(folder);
    }
  } catch {
    // It holds something.
  }
}

function explained(write: () => void): void {
  try {
    write();
  } catch (error) {
    throw error instanceof Error && "code" in error
      ? new ProjectError(`cannot write the output: ${error.message}`)
      : error;
  }
}
