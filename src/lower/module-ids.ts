import { baseName, fingerprint } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";

/** What a bundle's worker program calls the module. Its imports count, since two modules may have one text. */
export function moduleId(module: Module): string {
  const known =
    ids.get(module) ??
    fingerprint([baseName(module.file), module.file.text, ...module.imports.map(moduleId)].join("\0"));
  ids.set(module, known);
  return known;
}

const ids = new WeakMap<Module, string>();
