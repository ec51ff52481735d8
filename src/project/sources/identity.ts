import { dirname, relative, sep } from "node:path";
import { foldersUpFrom } from "../base/files.ts";
import { fieldsOf, type Manifest, readManifest } from "./manifests.ts";

const owners = new Map<string, Manifest | undefined>();

function nearestManifest(start: string): Manifest | undefined {
  for (const folder of foldersUpFrom(start)) {
    const manifest = readManifest(folder);
    if (manifest) return manifest;
  }
  return undefined;
}

function ownerOf(path: string): Manifest | undefined {
  const folder = dirname(path);
  if (!owners.has(folder)) owners.set(folder, nearestManifest(folder));
  return owners.get(folder);
}

/** What the file's package says in `"ori": { "int" }`. */
export function intModeOf(path: string): unknown {
  return fieldsOf(ownerOf(path)?.fields.ori).int;
}

/** Such as `shop@1.0.0/src/cart.ori`. Undefined for a file in no package. */
export function identityOf(path: string): string | undefined {
  const owner = ownerOf(path);
  if (!owner) return undefined;
  const { name = "", version = "" } = owner.fields;
  return `${name}@${version}/${relative(owner.folder, path).split(sep).join("/")}`;
}
