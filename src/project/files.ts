/** Questions to the file system that never throw. */
import { readdirSync, statSync } from "node:fs";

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
