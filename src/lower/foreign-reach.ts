/** Which of a module's code may call JavaScript. In a page, a task that does may need what a worker lacks. */
import type { Module } from "../resolve/index.ts";
import type { Declaration, Global, Value } from "./ir.ts";
import { eachValueIn } from "./traverse.ts";

/** Another module is judged by its declarations and its imports, so that its bodies can change without a rebuild here. */
function declaresExterns(root: Module): boolean {
  const seen = new Set([root]);
  for (const module of seen) {
    if (module.standardName) continue;
    if (module.declarations.some(({ kind }) => kind === "extern")) return true;
    for (const imported of module.imports) seen.add(imported);
  }
  return false;
}

/** Gives a test of the globals that `declarations`, all of `module`, declare or name. */
export function foreignReach(module: Module, declarations: readonly Declaration[]): (global: Global) => boolean {
  if (!declaresExterns(module)) return () => false;
  const others = new Map<Module, boolean>();
  const isForeignModule = (other: Module): boolean => {
    if (!others.has(other)) others.set(other, declaresExterns(other));
    return others.get(other) === true;
  };
  const reaching = new Set<Global>();
  const users = new Map(declarations.map(({ global }): [Global, Global[]] => [global, []]));
  const isForeign = (value: Value): boolean =>
    value.kind === "foreign" ||
    (value.kind === "host" && value.name === "globalThis") ||
    (value.kind === "global" && value.global.module !== module && isForeignModule(value.global.module));
  for (const declaration of declarations)
    eachValueIn(declaration, (value) => {
      if (isForeign(value)) reaching.add(declaration.global);
      else if (value.kind === "global") users.get(value.global)?.push(declaration.global);
    });
  for (const global of reaching) for (const user of users.get(global) ?? []) reaching.add(user);
  return (global) => (global.module === module ? reaching.has(global) : isForeignModule(global.module));
}
