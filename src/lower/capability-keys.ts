import type { TraitDef } from "../check/index.ts";
import { baseName, fingerprint, textOf } from "../diagnostics/index.ts";
import { type Module, outlineOf } from "../resolve/index.ts";

/** The same from any folder and in any thread, and different for two traits of one name. */
export function capabilityKey({ name, symbol: { module } }: TraitDef): string {
  return module.standardName ? name : `${name}#${signatureOf(module)}`;
}

const signatures = new WeakMap<Module, string>();

/** Stands for a module's interface and `def impl`s, and those of its imports. Other bodies change without a rebuild of importers. */
function signatureOf(module: Module): string {
  const known = signatures.get(module);
  if (known) return known;
  const defaults = module.declarations.flatMap(({ kind, span }) => (kind === "defaultImpl" ? [textOf(span)] : []));
  const imported = module.imports.filter(({ standardName }) => !standardName).map(signatureOf);
  const signature = fingerprint([baseName(module.file), outlineOf(module), ...defaults, ...imported].join("\0"));
  signatures.set(module, signature);
  return signature;
}
