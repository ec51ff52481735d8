/** What a checked expression assigns to, or passes as `mut`. */

import { writesSelf } from "../items/signatures.ts";
import type { FunctionDef } from "../model/definitions.ts";
import type { Operand } from "../model/sugar.ts";
import type { Expr, Local } from "../model/typed.ts";
import { childrenOf } from "../model/typed.ts";

export interface Change {
  readonly place: Expr;
  readonly by: "assignment" | "call";
  /** The place is a receiver, and changes only if this method changes its `self`. */
  readonly through?: FunctionDef;
}

/** A lambda can change only its own variables, so its body is left out. */
export function changesIn(roots: readonly Expr[]): Change[] {
  const changes: Change[] = [];
  const all = [...roots];
  for (const expr of all) {
    if (expr.kind === "lambda") continue;
    if (expr.kind === "sugar" && expr.sugar.kind === "assignment")
      for (const { place } of expr.sugar.targets) changes.push({ place, by: "assignment" });
    for (const { value: place, passing } of "args" in expr ? expr.args : []) {
      if (!passing?.isPath) continue;
      if (passing.convention === "mut") changes.push({ place, by: "call" });
      else if (passing.isSelf && expr.kind === "call") changes.push({ place, by: "call", through: expr.callee.def });
    }
    for (const child of childrenOf(expr)) all.push(child);
  }
  return changes;
}

export function certainChangesIn(roots: readonly Expr[]): Change[] {
  return changesIn(roots).filter(({ through }) => !through || writesSelf(through));
}

/** The expression that this one is a field, an element or a coercion of; or else itself. */
export function rootOf(expr: Expr): Expr {
  if (expr.kind === "field" || expr.kind === "element") return rootOf(expr.object);
  if (expr.kind === "retype" || expr.kind === "box") return rootOf(expr.value);
  if (expr.kind === "deferred" && expr.cell.expr) return rootOf(expr.cell.expr);
  return expr.kind === "sugar" && expr.sugar.kind === "index" ? rootOf(expr.sugar.object.value) : expr;
}

export function operandUnder(expr: Expr): Operand | undefined {
  const root = rootOf(expr);
  return root.kind === "sugar" && root.sugar.kind === "operand" ? root.sugar.operand : undefined;
}

export function variableUnder(expr: Expr): Local | undefined {
  const root = rootOf(expr);
  const operand = operandUnder(root);
  if (operand) return operand.isPath ? variableUnder(operand.value) : undefined;
  return root.kind === "local" ? root.local : undefined;
}
