/** `for(over: xs, match: pattern -> value, default: d)` gives the value for the first item that fits. */

import type { Ast } from "../../../syntax/index.ts";
import { mapSource } from "../../model/rebuild.ts";
import type { Operand } from "../../model/sugar.ts";
import type { Expr, Target } from "../../model/typed.ts";
import type { Type } from "../../model/types.ts";
import { freshVariable, functionOf, NEVER, VOID } from "../../model/types.ts";
import { suppliedArgument } from "../calls/arguments.ts";
import { callMeaning, callValue } from "../calls/calls.ts";
import type { Context } from "../context.ts";
import { faulty, newLocal, read } from "../context.ts";
import { check, infer } from "../expressions.ts";
import { formArguments } from "../forms/special-forms.ts";
import { meaningOf } from "../names.ts";
import { refer, sequence, sharing, unit } from "../nodes.ts";
import { wildcard } from "../patterns.ts";
import { inferSource } from "./loops.ts";
import type { Row } from "./matches.ts";
import { matchRows } from "./matches.ts";

/** Its loop is no target of the program's jumps: a `continue` in an arm belongs to the loop around the search. */
export function inferSearch(cx: Context, node: Ast.ExpressionOf<"search">, expected?: Type): Expr {
  const { span } = node;
  const [over, transform, fallback] = formArguments(cx, "for", ["over", "map?", "default"], node) ?? [];
  if (!over || !fallback) return faulty(cx, span);
  const [written, itemType] = inferSource(cx, over);
  const item = newLocal(cx, "item", itemType, span, "loop");
  const { subject, callee } = transformed(cx, read(cx, item, span), transform);

  // A `map:` that takes work to make is made once, before or after `over:` as it is written.
  const bounds: Operand[] = [];
  const shared = (value: Expr): Expr => refer(bounds[bounds.push({ name: "source", value }) - 1]);
  const source = callee ? mapSource(written, shared) : written;
  const operands = node.args.flatMap(({ value }) => (value === over ? bounds : (value === transform && callee) || []));

  const found: Target = { kind: "block", name: "found", type: expected ?? freshVariable(), left: true };
  const leave = (value: Expr): Expr => ({ kind: "jump", keyword: "break", target: found, value, type: NEVER, span });
  const rows = node.arms.map(
    ({ pattern, guard, body }): Row => ({
      patterns: [pattern],
      guard,
      span: pattern.span,
      body: (inner) => leave(check(inner, body, found.type)),
    }),
  );
  const skip: Row = { patterns: [wildcard(span)], span, isImplicit: true, body: () => unit(span) };
  const body = matchRows(cx, [subject], [...rows, skip], { type: VOID }, span, "match");
  const loop: Expr = {
    kind: "for",
    target: { kind: "do", type: VOID, left: false },
    item,
    source,
    body,
    type: VOID,
    span,
  };
  const whole = sequence([loop], check(cx, fallback, found.type), span);
  return sharing(operands, { kind: "labelled", target: found, body: whole, type: found.type, span }, span);
}

function transformed(
  cx: Context,
  item: Expr,
  node: Ast.Expression | undefined,
): Readonly<{ subject: Expr; callee?: Operand }> {
  if (!node) return { subject: item };
  const site = { args: [suppliedArgument(item)], span: node.span };
  // A name may be overloaded, or have parameters with defaults.
  const meaning = meaningOf(cx, node);
  if (meaning && meaning.kind !== "value") return { subject: callMeaning(cx, meaning, site, node) };
  if (node.kind === "member" && !meaning) {
    const call: Ast.Expression = {
      kind: "call",
      span: node.span,
      callee: node,
      args: [{ value: { kind: "piped", span: node.span }, spread: false }],
    };
    const piped = { name: "item", value: item };
    return { subject: sharing([piped], infer({ ...cx, piped }, call), node.span) };
  }
  const value =
    meaning?.expr ?? infer(cx, node, node.kind === "lambda" ? functionOf([item.type], freshVariable()) : undefined);
  if (value.kind === "lambda") return { subject: callValue(cx, value, site) };
  const callee = { name: "transform", value };
  return { subject: callValue(cx, refer(callee), site), callee };
}
