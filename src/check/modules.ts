/** Checks everything that a module declares. */
import { CompilerFailure } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Checker } from "./checker.ts";
import { checkConstants } from "./flow/constants.ts";
import { checkTailRecursion } from "./flow/tail-recursion.ts";
import { checkTasks } from "./flow/tasks/index.ts";
import type { ConstantDef, FunctionDef, TraitDef, TypeDef } from "./model/definitions.ts";
import { checkDeclarations } from "./rules/declarations.ts";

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

export function checkModule(checker: Checker, module: Module): void {
  const contents = contentsOf(checker, module);
  checkDeclarations(checker, module, contents);
  for (const def of [...contents.constants, ...contents.functions, ...contents.tests]) {
    try {
      checker.body(def);
    } catch (error) {
      const { name } = def.kind === "function" ? def.clauses[0] : def.symbol;
      const { diagnostic } = new CompilerFailure(error, name.span);
      checker.diagnostics.push(diagnostic);
    }
  }
  if (!module.standardName) checkConstants(checker, contents.constants);
  checkTailRecursion(checker, contents.functions);
  checkTasks(checker, contents);
}

/** Any trait can be a capability. This goes by what a public trait's own module does with it. */
export function isCapability(checker: Checker, trait: TraitDef): boolean {
  const { module, declaration } = trait.symbol;
  const isUsed = (): boolean =>
    contentsOf(checker, module).functions.some((def) => def.signature().uses.includes(trait));
  return declaration.public && (module.defaults.has(trait.symbol) || isUsed());
}
