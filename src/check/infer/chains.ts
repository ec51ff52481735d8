/** Chains that are too long to recurse down. Their typed trees are flat too, for the sake of later phases. */

import type { Ast } from "../../syntax/index.ts";
import type { Operand } from "../model/sugar.ts";
import type { Expr } from "../model/typed.ts";
import type { Type } from "../model/types.ts";
import type { Context } from "./context.ts";
import { inferMatch } from "./control/matches.ts";
import { infer } from "./expressions.ts";
import { sharing } from "./nodes.ts";
import { wildcard } from "./patterns.ts";

export function inferChain(outer: Context, { runs, span }: Ast.ExpressionOf<"chain">, expected?: Type): Expr {
  const operands: Operand[] = [];
  const checkRun = (node: Ast.Expression, type?: Type): Expr =>
    infer(operands.length > 0 ? { ...outer, piped: operands.at(-1) } : outer, node, type);
  for (const node of runs.slice(0, -1)) operands.push({ name: "partial", value: checkRun(node) });
  return sharing(operands, checkRun(runs[runs.length - 1], expected), span);
}

/** Checked as a `match` whose arms are all guards. */
export function inferLadder(cx: Context, node: Ast.ExpressionOf<"ladder">, expected?: Type): Expr {
  const { branches, alternate, span } = node;
  const arms: Ast.Arm[] = [
    ...branches.map((one) => ({ pattern: wildcard(one.span), guard: one.condition, body: one.consequent })),
    { pattern: wildcard(alternate.span), body: alternate },
  ];
  return inferMatch(cx, { kind: "match", span, subject: { kind: "tuple", span, items: [] }, arms }, expected);
}
