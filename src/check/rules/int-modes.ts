/** `--int number`: an int is a `number` to JavaScript if the module that wrote its type has that setting. */
import type { Module } from "../../resolve/index.ts";
import { evaluateConst } from "../consts/const-eval.ts";

import type { Checker } from "../model/checker.ts";
import type { ConstantDef, FunctionDef } from "../model/definitions.ts";
import { childrenOf, type Expr } from "../model/typed.ts";

/** How many steps to spend on learning a constant's value. */
const PATIENCE = 10_000;

export function givesNumbers({ graph }: Checker, module: Module | undefined): boolean {
  return module !== undefined && !module.standardName && (graph.configuration.int ?? module.file.int) === "number";
}

function isLarge(value: unknown): boolean {
  return typeof value === "bigint" && !Number.isSafeInteger(Number(value));
}

function mentionsLarge(expr: Expr): boolean {
  return (expr.kind === "literal" && isLarge(expr.value)) || childrenOf(expr).some(mentionsLarge);
}

/** What is bound to be large keeps all its bits: a hash, and a constant that would otherwise panic as its module loads. */
export function isExportedAsNumbers(checker: Checker, def: FunctionDef | ConstantDef): boolean {
  if (!givesNumbers(checker, def.module)) return false;
  if (def.kind === "function")
    return def.owner?.kind !== "traitImpl" || def.owner.trait?.trait !== checker.preludeTrait("Hashable");
  const body = checker.body(def)?.body;
  const value = body && evaluateConst(checker, body, PATIENCE);
  return typeof value === "bigint" ? !isLarge(value) : !body || !mentionsLarge(body);
}
