import { dirname, relative, sep } from "node:path";
import { foldersUpFrom } from "../base/files.ts";
import { type Manifest, readManifest } from "./manifests.ts";

const owners = new Map<string, Manifest | undefined>();

function nearestManifest(start: string): Manifest | undefined {
  for (const folder of foldersUpFrom(start)) {
    const manifest = readManifest(folder);
    if (manifest) return manifest;
  }
  return undefined;
}

/** Such as `shop@1.0.0/src/cart.ori`. Undefined for a file in no package. */
export function identityOf(path: string): string | undefined {
  const folder = dirname(path);
  if (!owners.has(folder)) owners.set(folder, nearestManifest(folder));
  const owner = owners.get(folder);
  if (!owner) return undefined;
  const { name = "", version = "" } = owner.fields;
  return `${name}@${version}/${relative(owner.folder, path).split(sep).join("/")}`;
}
