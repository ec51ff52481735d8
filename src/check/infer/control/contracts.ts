/** `pre(...)` and `post(...)` on a function, and `pre_check:` and `post_check:` in `run(...)`. */

import { textOf } from "../../../diagnostics/index.ts";
import { type Ast, blockOfArguments, splitMessage } from "../../../syntax/index.ts";
import type { Expr } from "../../model/typed.ts";
import { BOOL, functionOf, isVoid, STR, type Type, VOID } from "../../model/types.ts";
import { inferStatements } from "../blocks.ts";
import { suppliedArgument } from "../calls/arguments.ts";
import { callPrelude } from "../calls/callees.ts";
import { callValue } from "../calls/calls.ts";
import { type Context, fail, nested } from "../context.ts";
import { check, infer } from "../expressions.ts";
import type { Form } from "../forms/special-forms.ts";
import { literal, refer, sequence, sharing, unit } from "../nodes.ts";

/** A body between its conditions. `checkBody` is told whether anything follows it. */
export function withContracts(
  cx: Context,
  contracts: readonly Ast.Contract[],
  node: Ast.Expression,
  checkBody: (isFollowed: boolean) => Expr,
): Expr {
  const applied = (callee: Ast.Expression, result: Expr, type: Type): Expr => {
    const test = check(cx, callee, functionOf([result.type], type));
    return callValue(cx, test, { args: [suppliedArgument(result)], span: test.span });
  };
  const enforce = ({ kind, condition, message }: Ast.Contract, holds: Expr, result?: Expr): Expr => {
    const { span } = condition;
    if (message?.kind !== "template") {
      const text = literal(message?.value ?? `${kind}-condition failed: ${textOf(span)}`, STR, span);
      return callPrelude(cx, "enforce", [holds, text], { span });
    }
    // A template is filled in only when the condition fails. That of a `post` is under the condition's lambda.
    const text =
      kind === "post" && condition.kind === "lambda" && result
        ? applied({ ...condition, result: undefined, body: message }, result, STR)
        : check(cx, message, STR);
    const alternate = callPrelude(cx, "enforce", [literal(false, BOOL, span), text], { span });
    return { kind: "if", condition: holds, consequent: unit(span), alternate, type: VOID, span };
  };
  const statements = contracts
    .filter(({ kind }) => kind === "pre")
    .map((contract) => enforce(contract, check(cx, contract.condition, BOOL)));
  const posts = contracts.filter(({ kind }) => kind === "post");
  if (posts.length === 0) return sequence(statements, checkBody(false), node.span);
  const operand = { name: "result", value: checkBody(true) };
  const result = refer(operand);
  const tests: Expr[] = [];
  for (const contract of posts) {
    if (isVoid(result.type))
      fail(
        cx,
        "mismatch",
        contract.condition.span,
        "type mismatch: a post-condition tests a result, and this one is `void`",
        { help: "remove it" },
      );
    tests.push(enforce(contract, applied(contract.condition, result, BOOL), result));
  }
  return sequence(statements, sharing([operand], sequence(tests, result, node.span), node.span), node.span);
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
