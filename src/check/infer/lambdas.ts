import { count, type Span } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { resolveConvention } from "../items/annotations.ts";
import type { Expr, Frame } from "../model/typed.ts";
import {
  ERROR,
  type FunctionType,
  freshVariable,
  functionOf,
  isUnsolved,
  partsOf,
  resolved,
  type Type,
  typeKey,
  VOID,
} from "../model/types.ts";
import { lambdaArity } from "./advice.ts";
import {
  annotation,
  type Context,
  declare,
  fail,
  faulty,
  frozen,
  nested,
  newLocal,
  read,
  recordVariable,
} from "./context.ts";
import { destructure } from "./control/matches.ts";
import { check, infer } from "./expressions.ts";
import { mismatch } from "./mismatches.ts";
import { sequence } from "./nodes.ts";

const MOST_INSTANCES = 5000;

/** The context inside a new function or lambda. */
export function enterFrame(cx: Context, result: Type): Context {
  const frame: Frame = { parent: cx.frame, captures: new Set() };
  return { ...nested(cx), frame, targets: [], exit: { kind: "function", type: result, left: false } };
}

export function inferLambda(outer: Context, node: Ast.ExpressionOf<"lambda">, expected?: Type): Expr {
  const { span } = node;
  const target = expected && outer.inference.settle(expected);
  const wanted = target?.kind === "function" ? target : undefined;
  const written = asTupleParameter(outer, node, wanted) ?? node.params;
  const fits = wanted?.params.length === written.length;
  const unknown = (): Type => (target?.kind === "error" || (wanted && !fits) ? ERROR : freshVariable());
  const types = written.map((param, at) =>
    param.type ? annotation(outer, param.type) : fits ? wanted.params[at] : unknown(),
  );
  const result = node.result ? annotation(outer, node.result) : fits ? wanted.result : unknown();
  const conventions = written.map(
    (param, at) =>
      resolveConvention(outer.checker, param.convention, param.span, outer.module) ??
      (fits ? wanted.conventions?.[at] : undefined),
  );
  const type = functionOf(types, result, conventions);
  const isWrong = fits && !node.result && !outer.inference.unify(type, wanted);

  const cx = enterFrame(outer, result);
  const statements: Expr[] = [];
  const params = written.map(({ pattern }, at) => {
    const local = newLocal(
      cx,
      pattern.kind === "name" ? pattern.name.text : "parts",
      types[at],
      pattern.span,
      conventions[at] ? "mutable" : "parameter",
    );
    if (pattern.kind !== "name") statements.push(destructure(cx, pattern, read(cx, local, pattern.span), "parameter"));
    else if (local.name !== "_" && cx.variables.names.has(local.name))
      fail(cx, "duplicate", pattern.span, `the parameter \`${local.name}\` is declared twice`);
    return pattern.kind === "name" && local.name !== "_" ? declare(cx, local) : local;
  });
  const body = sequence(statements, check(cx, node.body, result), span);
  if (wanted && !fits)
    return fail(
      cx,
      "mismatch",
      span,
      `type mismatch: this lambda takes ${count(written.length, "parameter")}, where one that takes ${wanted.params.length} is expected`,
      { help: lambdaArity(cx, written.length, wanted) },
    );
  return isWrong
    ? mismatch(cx, span, wanted, type)
    : { kind: "lambda", params, body, frame: cx.frame, exit: cx.exit, type, span };
}

/** `pairs.map((a, b) -> a + b)` takes one tuple apart. */
function asTupleParameter(
  cx: Context,
  { params, span }: Ast.ExpressionOf<"lambda">,
  wanted: FunctionType | undefined,
): Ast.Parameter[] | undefined {
  if (wanted?.params.length !== 1 || params.length < 2 || params.some((param) => param.type)) return undefined;
  const only = cx.inference.settle(wanted.params[0]);
  return only.kind === "tuple" && only.items.length === params.length
    ? [{ span, pattern: { kind: "tuple", span, items: params.map((param) => param.pattern) } }]
    : undefined;
}

/**
 * `let id = x -> x` may be used at several types, and so may `let id = identity`. The lambda is checked again for each use, and the copies
 * whose types turn out equal are merged, so a lambda that is used at one type is emitted once.
 */
export function bindLambda(
  cx: Context,
  pattern: Extract<Ast.Pattern, { kind: "name" }>,
  node: Ast.ExpressionOf<"lambda" | "name">,
  span: Span,
): Expr {
  const name = pattern.name.text;
  const site = frozen(cx);
  const instance = (): Extract<Expr, { kind: "let" }> => {
    const value = infer(site, node);
    return {
      kind: "let",
      local: newLocal(cx, name, value.type, pattern.span, pattern.sigil ? "immutable" : "mutable"),
      value,
      type: VOID,
      span,
    };
  };
  const first = instance();
  const type = resolved(first.value.type);
  if (type.kind !== "function" || !isGeneric(cx, type, node)) {
    declare(cx, first.local);
    return first;
  }

  const uses: {
    readonly copy: typeof first;
    readonly from: Context;
    readonly span: Span;
    readonly cell: { expr?: Expr };
  }[] = [];
  const isGenericInResult = !type.params.some(isUnsolved);
  let isSettled = false;
  const settle = (at: Span): void => {
    isSettled = true;
    const other = uses.find(({ copy }) => !cx.inference.unify(copy.local.type, type));
    if (other) mismatch(cx, at, type, other.copy.local.type);
  };
  const use = (from: Context, at: Span): Expr => {
    if (cx.inference.isSpeculating) return cx.body.trials++ < MOST_INSTANCES ? instance().value : faulty(cx, at);
    if (++cx.body.instances === MOST_INSTANCES)
      fail(cx, "limit", at, "generic lambdas use each other too many times", {
        help: "annotate the lambdas' parameters",
      });
    const copy = uses.length === 0 || isSettled || cx.body.instances >= MOST_INSTANCES ? first : instance();
    if (copy !== first && isGenericInResult) defaultTo(cx, copy.local.type, type);
    const cell = {};
    uses.push({ copy, from, span: at, cell });
    return { kind: "deferred", cell, type: copy.local.type, span: at };
  };
  cx.variables.names.set(name, { kind: "generic", local: first.local, use, settle });
  recordVariable(cx, pattern.name, first.local);
  const cell: { expr?: Expr } = {};
  cx.body.finishers.push(() => {
    const kept = new Map([[typeKey(first.local.type), first]]);
    for (const one of uses) {
      const key = typeKey(one.copy.local.type);
      const copy = kept.get(key) ?? one.copy;
      kept.set(key, copy);
      one.cell.expr = read(one.from, copy.local, one.span);
    }
    cell.expr = sequence([...kept.values()], undefined, span);
  });
  return { kind: "deferred", cell, type: VOID, span };
}

/** `x -> x` and `() -> []` are. */
function isGeneric(cx: Context, type: FunctionType, node: Ast.ExpressionOf<"lambda" | "name">): boolean {
  if (type.params.some(isUnsolved) && (node.kind === "name" || node.params.some((param) => !param.type))) return true;
  if (!isUnsolved(type.result)) return false;
  cx.inference.advance();
  return !type.params.some(isUnsolved) && isUnsolved(type.result);
}

/** After `let a: [int] = fresh()`, a `fresh()` of which nothing else is known is a list of `int` too. */
function defaultTo(cx: Context, copy: Type, original: Type): void {
  const [own, model] = [resolved(copy), resolved(original)];
  if (own.kind === "variable") cx.inference.byDefault(own, () => model);
  else if (own.kind === model.kind)
    for (const [at, part] of partsOf(own).entries()) defaultTo(cx, part, partsOf(model)[at] ?? part);
}
