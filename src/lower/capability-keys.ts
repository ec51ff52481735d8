import type { TraitDef } from "../check/index.ts";
import { baseName, textOf } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";
import { fingerprint } from "./fingerprints.ts";

/** The same from any folder and in any thread, whatever the bodies of functions, and different for two traits of one name. */
export function capabilityKey({ name, symbol: { module } }: TraitDef): string {
  return module.standardName ? name : `${name}#${signatureOf(module)}`;
}

const signatures = new WeakMap<Module, string>();

/** Stands for the types and traits that a module declares or can name. */
function signatureOf(module: Module): string {
  const known = signatures.get(module);
  if (known) return known;
  const heads = module.declarations.flatMap((one) => {
    if (one.kind !== "trait") return one.kind === "type" ? [textOf(one.span)] : [];
    const headOf = (member: Ast.Member): string => {
      const end = (member.kind === "function" && member.body?.span.start) || member.span.end;
      return textOf({ ...member.span, end }).trimEnd();
    };
    return [one.name.text, ...one.members.map(headOf)];
  });
  const imported = module.imports.filter(({ standardName }) => !standardName).map(signatureOf);
  const signature = fingerprint([baseName(module.file), ...heads, ...imported].join("\0"));
  signatures.set(module, signature);
  return signature;
}
