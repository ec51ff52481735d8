/** Chains that are too long to recurse down. Their typed trees are flat too, for the sake of later phases. */
import type { Span } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Expr } from "../model/typed.ts";
import type { Type } from "../model/types.ts";
import type { Context } from "./context.ts";
import { inferMatch } from "./control/matches.ts";
import { infer } from "./expressions.ts";
import { hold, sequence } from "./nodes.ts";

export function inferChain(outer: Context, { runs, span }: Ast.ExpressionOf<"chain">, expected?: Type): Expr {
  const statements: Expr[] = [];
  let cx = outer;
  for (const node of runs.slice(0, -1))
    cx = { ...outer, piped: { value: hold(outer, "partial", infer(cx, node), statements), node } };
  return sequence(statements, infer(cx, runs[runs.length - 1], expected), span);
}

/** Checked as a `match` whose arms are all guards. */
export function inferLadder(cx: Context, node: Ast.ExpressionOf<"ladder">, expected?: Type): Expr {
  const { branches, alternate, span } = node;
  const anything = (at: Span): Ast.Pattern => ({ kind: "name", span: at, name: { text: "_", span: at }, sigil: false });
  const arms: Ast.Arm[] = [
    ...branches.map((one) => ({ pattern: anything(one.span), guard: one.condition, body: one.consequent })),
    { pattern: anything(alternate.span), body: alternate },
  ];
  return inferMatch(cx, { kind: "match", span, subject: { kind: "tuple", span, items: [] }, arms }, expected);
}
