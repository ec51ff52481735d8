/** Checks everything that a module declares. */

import { CompilerFailure } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import { checkConstants } from "./flow/constants.ts";
import { checkTailRecursion } from "./flow/tail-recursion.ts";
import { checkTasks } from "./flow/tasks/index.ts";
import { warnOfLosses } from "./flow/warnings/index.ts";
import { contentsOf } from "./items/contents.ts";
import type { Checker } from "./model/checker.ts";
import type { TraitDef } from "./model/definitions.ts";
import { checkDeclarations } from "./rules/declarations.ts";
import { checkForeignUses } from "./rules/foreign-uses.ts";

export function checkModule(checker: Checker, module: Module): void {
  const contents = contentsOf(checker, module);
  checkDeclarations(checker, module, contents);
  for (const def of [...contents.constants, ...contents.functions, ...contents.tests]) {
    try {
      checker.body(def);
      if (!module.standardName) warnOfLosses(checker, def);
    } catch (error) {
      const { name } = def.kind === "function" ? def.clauses[0] : def.symbol;
      const { diagnostic } = new CompilerFailure(error, name.span);
      checker.diagnostics.push(diagnostic);
    }
  }
  if (!module.standardName) checkConstants(checker, contents.constants);
  checkTailRecursion(checker, contents.functions);
  checkForeignUses(checker, module, contents);
  checkTasks(checker, contents);
}

/** Any trait can be a capability. This goes by what a public trait's own module does with it. */
export function isCapability(checker: Checker, trait: TraitDef): boolean {
  const { module, declaration } = trait.symbol;
  const isUsed = (): boolean =>
    contentsOf(checker, module).functions.some((def) => def.signature().uses.includes(trait));
  return declaration.public && (module.defaults.has(trait.symbol) || isUsed());
}
