/** The subpaths of the author's `exports`. */
import { join } from "node:path";
import { ProjectError } from "../../base/errors.ts";
import { kindOf } from "../../base/files.ts";
import { displayPath } from "../../base/messages.ts";
import { type Fields, fieldsOf, type Manifest, subpathEntries } from "../../sources/manifests.ts";

/** Those that name an Ori file. */
export function oriExports(manifest: Manifest): ReadonlyMap<string, string> {
  const entries = subpathEntries(manifest);
  if (!entries.has("./runtime")) return entries;
  throw new ProjectError(
    `in ${displayPath(manifest.path)}, rename "./runtime": the package exports Ori's runtime there`,
  );
}

/** Those of the others that a package can keep. */
export function otherExports(manifest: Manifest, warn: (remark: string) => void): Fields {
  const entries = subpathEntries(manifest);
  const isCopyable = (path: string): boolean =>
    !path.endsWith(".ori") && kindOf(join(manifest.folder, path)) === "file";
  const kept = Object.entries(fieldsOf(manifest.fields.exports)).filter(([subpath, target]) => {
    if (!subpath.startsWith("./") || subpath === "./package.json" || entries.has(subpath)) return false;
    const missing = targetsOf(target).find((path) => !isCopyable(path));
    const reason =
      subpath === "./runtime"
        ? "Ori's runtime is exported there"
        : subpath.includes("*")
          ? "list each subpath instead of a pattern"
          : missing?.endsWith(".ori")
            ? "name an .ori file directly, under no condition"
            : missing && `there is no file \`${missing}\``;
    if (reason) warn(`"${subpath}" of "exports" is left out of the package: ${reason}`);
    return !reason;
  });
  return Object.fromEntries(kept);
}

/** The paths under any conditions and alternatives. */
export function targetsOf(exported: unknown): string[] {
  if (typeof exported === "string") return [exported];
  return typeof exported === "object" && exported !== null ? Object.values(exported).flatMap(targetsOf) : [];
}

export function withTargets(exported: Fields, move: (path: string) => string): Fields {
  return JSON.parse(JSON.stringify(exported), (_, value) => (typeof value === "string" ? move(value) : value));
}
