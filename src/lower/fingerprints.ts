import { baseName } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";

export function fingerprint(text: string): string {
  let [low, high] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low, 31) + text.charCodeAt(at);
    high = Math.imul(high ^ text.charCodeAt(at), 0x01000193);
  }
  return ((high >>> 12) * 2 ** 32 + (low >>> 0)).toString(36);
}

/** What a bundle's worker program calls the module. Its imports count, since two modules may have one text. */
export function moduleId(module: Module): string {
  const known =
    ids.get(module) ??
    fingerprint([baseName(module.file), module.file.text, ...module.imports.map(moduleId)].join("\0"));
  ids.set(module, known);
  return known;
}

const ids = new WeakMap<Module, string>();
