import { baseName } from "../diagnostics/index.ts";
import type { Module } from "./symbols.ts";

/**
 * Names each module by its package and path, or where it has no package by its file's name. Modules that would share
 * a name get as much of their paths as tells them apart: `east/config.ori` and `west/config.ori`.
 */
export function identifyModules(modules: readonly Module[]): Map<Module, string> {
  const namesakes = new Map<string, Module[]>();
  for (const module of modules) {
    const name = module.standardName ?? module.file.identity ?? baseName(module.file);
    namesakes.set(name, [...(namesakes.get(name) ?? []), module]);
  }
  const ids = new Map<Module, string>();
  for (const [name, group] of namesakes) {
    const paths = group.map(({ file }) => file.path.split(/[\\/]/));
    const shared = paths[0].findIndex((step, at) => paths.some((other) => other[at] !== step));
    for (const [at, module] of group.entries())
      ids.set(module, group.length === 1 ? name : `${name}(${paths[at].slice(shared).join("/")})`);
  }
  return ids;
}
