/** `pre(...)` and `post(...)` on a function, and `pre_check:` and `post_check:` in `run(...)`. */

import { textOf } from "../../../diagnostics/index.ts";
import { type Ast, blockOfArguments, splitMessage } from "../../../syntax/index.ts";
import type { Expr } from "../../model/typed.ts";
import { BOOL, functionOf, isVoid, STR } from "../../model/types.ts";
import { inferStatements } from "../blocks.ts";
import { callPrelude } from "../calls/callees.ts";
import { callValue } from "../calls/calls.ts";
import { type Context, fail, nested } from "../context.ts";
import { check, infer } from "../expressions.ts";
import type { Form } from "../forms/special-forms.ts";
import { hold, literal, sequence } from "../nodes.ts";

/** A body between its conditions. `checkBody` is told whether anything follows it. */
export function withContracts(
  cx: Context,
  contracts: readonly Ast.Contract[],
  node: Ast.Expression,
  checkBody: (isFollowed: boolean) => Expr,
): Expr {
  const enforce = ({ kind, condition, message }: Ast.Contract, holds: Expr): Expr => {
    const text = literal(message ?? `${kind}-condition failed: ${textOf(condition.span)}`, STR, condition.span);
    return callPrelude(cx, "enforce", [holds, text], { span: condition.span });
  };
  const statements = contracts
    .filter(({ kind }) => kind === "pre")
    .map((contract) => enforce(contract, check(cx, contract.condition, BOOL)));
  const posts = contracts.filter(({ kind }) => kind === "post");
  if (posts.length === 0) return sequence(statements, checkBody(false), node.span);
  const result = hold(cx, "result", checkBody(true), statements);
  for (const contract of posts) {
    if (isVoid(result.type))
      fail(
        cx,
        "mismatch",
        contract.condition.span,
        "type mismatch: a post-condition tests a result, and this one is `void`",
        { help: "remove it" },
      );
    const test = check(cx, contract.condition, functionOf([result.type], BOOL));
    const args = [{ value: node, spread: false, checked: result }];
    statements.push(enforce(contract, callValue(cx, test, { args, span: test.span })));
  }
  return sequence(statements, result, node.span);
}

export const run: Form = (cx, { span, args }, expected) => {
  const isContract = ({ label }: Ast.Argument): boolean => label?.text === "pre_check" || label?.text === "post_check";
  const contracts = args.filter(isContract).map(
    ({ label, value }): Ast.Contract => ({
      kind: label?.text === "pre_check" ? "pre" : "post",
      ...splitMessage(value),
    }),
  );
  const block = blockOfArguments(
    span,
    args.filter((arg) => !isContract(arg)),
  );
  // A `post_check` sees the variables of the body.
  const inner = nested(cx);
  return withContracts(inner, contracts, block, () =>
    block.kind === "block" ? inferStatements(inner, block, expected) : infer(inner, block, expected),
  );
};
