/** The definitions that a module declares. */

import type { Module } from "../../resolve/index.ts";
import type { Checker } from "../model/checker.ts";
import type { ConstantDef, FunctionDef, TraitDef, TypeDef } from "../model/definitions.ts";
export interface Contents {
  readonly types: readonly TypeDef[];
  readonly traits: readonly TraitDef[];
  readonly constants: readonly ConstantDef[];
  /** Free functions, then the methods of impls and traits. */
  readonly functions: readonly FunctionDef[];
  readonly tests: readonly FunctionDef[];
}

export function contentsOf(checker: Checker, module: Module): Contents {
  // The prelude gains an impl whenever a new length of tuple is met.
  const known = module.standardName ? undefined : allContents.get(module);
  if (known) return known;
  const found = findContents(checker, module);
  allContents.set(module, found);
  return found;
}

/** A module belongs to one graph, and so to one checker. */
const allContents = new WeakMap<Module, Contents>();

function findContents(checker: Checker, module: Module): Contents {
  const own = [...module.types.values(), ...module.values.values()].flatMap(({ symbol, imported }) =>
    imported ? [] : [symbol],
  );
  const traits = own.flatMap((symbol) => (symbol.kind === "trait" ? [checker.traitDef(symbol)] : []));
  const methods = [...checker.impls.declaredIn(module), ...traits].flatMap((owner) => [...owner.methods.values()]);
  return {
    types: own.flatMap((symbol) => (symbol.kind === "type" ? [checker.typeDef(symbol)] : [])),
    traits,
    constants: own.flatMap((symbol) => (symbol.kind === "constant" ? [checker.constantDef(symbol)] : [])),
    functions: [...module.functions.map(checker.functionDef), ...methods],
    tests: module.tests.map(checker.functionDef),
  };
}
