/** Reads package.json files. They are only ever parsed, so no code of a dependency runs. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decode } from "../base/encoding.ts";
import { foldersUpFrom, realPath } from "../base/files.ts";
import { MARK } from "../base/mark.ts";

export type Fields = Readonly<Record<string, unknown>>;

export interface Manifest {
  /** A real path. */
  readonly folder: string;
  readonly path: string;
  /** Empty if there is a `fault`. */
  readonly fields: Fields;
  readonly fault?: string;
  /** What `"ori": { "entry" }` says. */
  readonly entry?: string;
}

export function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? { ...value } : {};
}

export function readManifest(place: string): Manifest | undefined {
  if (!existsSync(join(place, "package.json"))) return undefined;
  const folder = realPath(place);
  const path = join(folder, "package.json");
  try {
    const fields = fieldsOf(JSON.parse(decode(readFileSync(path)).text));
    const { entry } = fieldsOf(fields.ori);
    return { folder, path, fields, entry: typeof entry === "string" ? entry : undefined };
  } catch (error) {
    return { folder, path, fields: {}, fault: error instanceof Error ? error.message : String(error) };
  }
}

/** A package's other entries: the file for each subpath, such as "./extra". `pack` moves them from `exports` to `ori.exports`. */
export function subpathEntries({ fields }: Manifest): Map<string, string> {
  const all = Object.entries({ ...fieldsOf(fields.exports), ...fieldsOf(fieldsOf(fields.ori).exports) });
  return new Map(
    all.flatMap(([subpath, file]) =>
      /^\.\/[^*]+$/.test(subpath) && typeof file === "string" && file.endsWith(".ori")
        ? [[subpath, file] as const]
        : [],
    ),
  );
}

/** The package.json that governs a file. */
export function manifestAbove(file: string): Manifest | undefined {
  for (const folder of foldersUpFrom(dirname(file))) {
    const manifest = readManifest(folder);
    if (manifest) return manifest;
  }
  return undefined;
}

/** The copy of a package that code in this folder gets. */
export function installedCopy(name: string, from: string): Manifest | undefined {
  for (const folder of foldersUpFrom(from)) {
    const manifest = readManifest(join(folder, "node_modules", name));
    if (manifest) return manifest;
  }
  return undefined;
}

/** The Ori package that a file belongs to. */
export function packageHolding(file: string): Manifest | undefined {
  for (const folder of foldersUpFrom(dirname(file))) {
    const manifest = readManifest(folder);
    if (manifest?.entry !== undefined) return manifest;
  }
  return undefined;
}

/** The package that a bare specifier names: "@scope/name" of "@scope/name/part". Undefined for a path or a URL. */
export function packageNameOf(specifier: string): string | undefined {
  return /^(?:@[\w-][\w.-]*\/)?[\w-][\w.-]*(?=\/|$)/.exec(specifier)?.[0];
}

/** Whether `ori2js pack` wrote this folder. */
export function isPacked(folder: string): boolean {
  return readManifest(folder)?.fields.x_comment === MARK;
}
