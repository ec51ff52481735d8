/** What modules offer, and how one names another. */
import { type Checker, variantNamed } from "../check/index.ts";
import { type Module, STANDARD_MODULES } from "../resolve/index.ts";
import { type Entity, typeEntity, valueEntity, variantEntity } from "./entities.ts";

/** By name. */
export function exportsOf(checker: Checker, module: Module): Map<string, Entity | undefined> {
  const found = new Map<string, Entity | undefined>();
  for (const [name, entries] of module.variants) {
    const owner = entries.find((entry) => entry.public);
    const variant = owner && variantNamed(checker.typeDef(owner.symbol), name);
    if (variant) found.set(name, variantEntity(variant));
  }
  for (const [name, entry] of module.values) if (entry.public) found.set(name, valueEntity(checker, entry.symbol));
  for (const [name, entry] of module.types) if (entry.public) found.set(name, typeEntity(entry.symbol));
  return found;
}

/** The path that a `use` in one file gives for another, without its quotes. */
export function specifierOf(importer: string, path: string): string {
  if (STANDARD_MODULES.includes(path)) return path;
  const [from, to] = [importer, path.replace(/\.ori$/, "")].map((one) => one.split(/[\\/]/));
  let shared = 0;
  while (shared < from.length - 1 && shared < to.length - 1 && from[shared] === to[shared]) shared++;
  return ("../".repeat(from.length - 1 - shared) || "./") + to.slice(shared).join("/");
}
