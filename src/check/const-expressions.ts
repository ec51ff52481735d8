/** An expression that stands in a type, a pattern or a compile-time condition is checked as any other is, and then run. */
import { type Report, spanContains } from "../diagnostics/index.ts";
import { type Ast, findAll } from "../syntax/index.ts";
import { evaluateConst, Faulty } from "./consts/const-eval.ts";
import { asType, NotConstant } from "./consts/const-values.ts";
import { desugarAlone } from "./desugar/bodies.ts";
import { contextFor } from "./infer/bodies.ts";
import { type Context, fail } from "./infer/context.ts";
import { infer } from "./infer/expressions.ts";
import { literal } from "./infer/nodes.ts";
import type { Checker } from "./model/checker.ts";
import { INT_MAX, INT_MIN } from "./model/const-arithmetic.ts";
import type { TypeScope } from "./model/definitions.ts";
import type { Expr } from "./model/typed.ts";
import { BOOL, BYTE, ERROR, INT, isType, type Type } from "./model/types.ts";

export function constantIn(checker: Checker, node: Ast.Expression, scope: TypeScope, isTrial: boolean): Type {
  // Nearly all are `3` or `N`, which are not worth an inference.
  if (node.kind === "int" && node.value >= INT_MIN && node.value <= INT_MAX)
    return { kind: "const", value: node.value };
  const param =
    node.kind === "name" && !scope.variable?.(node.name)
      ? scope.params.findLast(({ name }) => name === node.name)
      : undefined;
  if (param?.constType) return param;

  const reported = checker.diagnostics.length;
  const expr = checkAlone(checker, node, scope);
  const outcome = expr ? evaluateConst(checker, expr) : new Faulty();
  if (isTrial) {
    const others = checker.diagnostics.splice(reported).filter(({ span }) => !spanContains(node.span, span));
    checker.diagnostics.push(...others);
  }
  const report: Report = isTrial ? () => {} : checker.report;
  if (outcome instanceof NotConstant) {
    const note =
      outcome.span.start === node.span.start ? undefined : { span: outcome.span, message: "because of this" };
    report("notConstant", node.span, outcome.reason, { note });
  } else if (!(outcome instanceof Faulty)) {
    const value = isType(expr?.type, INT, BOOL, BYTE) ? asType(outcome) : undefined;
    if (value) return value;
    report("notConstant", node.span, "expected a compile-time constant, which is an `int` or a `bool`");
  }
  return ERROR;
}

/** Undefined once a fault has been reported. */
function checkAlone(checker: Checker, node: Ast.Expression, scope: TypeScope): Expr | undefined {
  const { module } = scope;
  const { span } = node;
  const name = { text: "this constant", span };
  const declaration = {
    kind: "constant",
    span,
    name,
    sigil: true,
    value: node,
    attributes: [],
    public: false,
  } as const;
  const def = checker.constantDef({ kind: "constant", name, module, declaration });
  const cx = contextFor(checker, def, { ...scope, variable: undefined });
  for (const { name: text } of findAll(node, "name")) {
    const variable = scope.variable?.(text);
    if (!variable) continue;
    const { known } = variable;
    const use = (inner: Context, at: typeof span): Expr =>
      known === undefined
        ? fail(inner, "notConstant", at, "expected a compile-time constant")
        : literal(known, typeof known === "boolean" ? BOOL : INT, at);
    cx.variables.names.set(text, { kind: "generic", use });
  }
  const typed = infer(cx, node);
  cx.inference.finish();
  for (const finisher of cx.body.finishers) finisher();
  const expr = cx.inference.poisoned ? undefined : desugarAlone(cx, typed);
  return cx.inference.poisoned ? undefined : expr;
}
