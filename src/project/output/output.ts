/** Writing files without losing any. */
import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { ProjectError } from "../base/errors.ts";
import { isMarked } from "../base/mark.ts";
import { displayPath } from "../base/messages.ts";

export interface OutputFile {
  readonly path: string;
  readonly text: string | Buffer;
  readonly executable?: boolean;
}

/** Whether ori2js wrote the file that is at this path. */
export type Ownership = (content: Buffer, path: string) => boolean;

/** "other" is a folder or a link. */
function presentAt(path: string): Buffer | "other" | undefined {
  const status = lstatSync(path, { throwIfNoEntry: false });
  return status && (status.isFile() ? readFileSync(path) : "other");
}

/**
 * Writes all the files beside their places first, and only then moves them in, so a failure leaves the old output.
 * If one would replace a file that is not ours, it writes none.
 */
export function writeOutput(files: readonly OutputFile[], isOurs: Ownership = isMarked): void {
  const staged: (readonly [temporary: string, path: string])[] = [];
  try {
    const changed = files.filter(({ path, text }) => {
      const old = presentAt(path);
      if (old !== "other" && old?.equals(Buffer.from(text))) return false;
      if (old === undefined || (old !== "other" && isOurs(old, path))) return true;
      const name = displayPath(path);
      throw new ProjectError(`${name} was not written by ori2js, so it is left alone; move it, or write elsewhere`);
    });
    for (const { path, text, executable } of changed) {
      const temporary = `${path}.${Math.random().toString(36).slice(2)}.tmp`;
      mkdirSync(dirname(path), { recursive: true });
      staged.push([temporary, path]);
      writeFileSync(temporary, text, { flag: "wx", mode: executable ? 0o777 : 0o666 });
    }
    for (const [temporary, path] of staged) renameSync(temporary, path);
  } catch (error) {
    for (const [temporary] of staged) rmSync(temporary, { force: true });
    throw error instanceof Error && "code" in error
      ? new ProjectError(`cannot write the output: ${error.message}`)
      : error;
  }
}

/** Removes those of the files that are still ours. */
export function removeOutput(paths: Iterable<string>, isOurs: Ownership = isMarked): void {
  for (const path of paths) {
    const old = presentAt(path);
    if (old instanceof Buffer && isOurs(old, path)) rmSync(path);
  }
}
