import type { Ast } from "../syntax/index.ts";
import type { Entry, Module, TypeLevelSymbol, TypeSymbol, ValueSymbol } from "./symbols.ts";

/** Code that the compiler writes names the prelude this way, whatever the module shadows. */
export const PRELUDE_ALIAS = "__prelude";
/** Likewise `std.json`, in a module that derives its traits. */
export const JSON_ALIAS = "__json";

/** Through these aliases, private items are in reach too. */
export function isCompilerAlias(name: string): boolean {
  return name === PRELUDE_ALIAS || name === JSON_ALIAS;
}

function publicOnly<Symbol>(entry: Entry<Symbol> | undefined, from: Module): Symbol | undefined {
  return entry && (entry.public || from.standardName !== undefined) ? entry.symbol : undefined;
}

export function lookupValue(module: Module, name: string): ValueSymbol | undefined {
  return module.values.get(name)?.symbol ?? publicOnly(module.prelude?.values.get(name), module);
}

export function lookupType(module: Module, name: string): TypeLevelSymbol | undefined {
  return module.types.get(name)?.symbol ?? publicOnly(module.prelude?.types.get(name), module);
}

/** The sum types that have a variant of this name: the module's own and imported ones, then the prelude's. */
export function lookupVariant(module: Module, name: string): readonly TypeSymbol[] {
  const owners = module.variants.get(name)?.map((entry) => entry.symbol) ?? [];
  for (const entry of module.prelude?.variants.get(name) ?? [])
    if (publicOnly(entry, module) && !owners.includes(entry.symbol)) owners.push(entry.symbol);
  return owners;
}

/** Resolves `Name` or `alias.Name`. */
export function lookupTypePath(module: Module, path: Ast.Path): TypeLevelSymbol | undefined {
  const head = lookupType(module, path[0].text);
  if (path.length === 1 || head?.kind === "lost") return head;
  if (path.length > 2 || head?.kind !== "alias") return undefined;
  const entry = head.target.types.get(path[1].text);
  return entry && (entry.public || isCompilerAlias(path[0].text)) ? entry.symbol : undefined;
}

export function visibleNames(module: Module, namespace: "values" | "types" | "variants"): string[] {
  const isPublic = (entry: Entry<unknown> | Entry<unknown>[]): boolean => [entry].flat().some((one) => one.public);
  const inherited = [...(module.prelude?.[namespace] ?? [])].filter(([, entry]) => isPublic(entry));
  return [...module[namespace].keys(), ...inherited.map(([name]) => name)];
}
