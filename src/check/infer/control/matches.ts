/** Choosing between branches: `if`, `match`, clauses, and patterns in `let`. */

import { quoted, type Span } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { variantNamed } from "../../items/type-definitions.ts";
import type { Decision, Test } from "../../model/decisions.ts";
import { quote } from "../../model/show.ts";
import type { Expr, Local, Matching } from "../../model/typed.ts";
import { BOOL, NEVER, type Type, VOID } from "../../model/types.ts";
import { missingExamples, reachedArms } from "../../patterns/coverage.ts";
import { decide, TooComplex } from "../../patterns/decision.ts";
import { missingElse } from "../advice.ts";
import { tryCoerce } from "../coercion.ts";
import { decidedCondition } from "../configuration.ts";
import { type Context, fail, nested } from "../context.ts";
import { check, infer } from "../expressions.ts";
import { Join } from "../join.ts";
import { diverges, unit } from "../nodes.ts";
import { PatternChecker } from "../patterns.ts";

export function inferIf(cx: Context, node: Ast.ExpressionOf<"if">, expected?: Type): Expr {
  const { span } = node;
  const decided = decidedCondition(cx, node);
  if (decided !== undefined) {
    const branch = decided ? node.consequent : node.alternate;
    if (!branch) return unit(span);
    return node.alternate ? infer(nested(cx), branch, expected) : check(nested(cx), branch, VOID);
  }
  const condition = check(cx, node.condition, BOOL);
  if (!node.alternate) {
    const value = infer(nested(cx), node.consequent, VOID);
    const message = `type mismatch: an \`if\` with no \`else\` is \`void\`, but this branch is ${quote(value.type)}`;
    const consequent =
      tryCoerce(cx, value, VOID) ?? fail(cx, "mismatch", span, message, { help: missingElse(cx, value) });
    return consequent.kind === "error" ? consequent : { kind: "if", condition, consequent, type: VOID, span };
  }
  const join = new Join(expected);
  const [consequent, alternate] = [node.consequent, node.alternate].map((branch) => join.add(nested(cx), branch));
  return {
    kind: "if",
    condition,
    consequent,
    alternate,
    type: diverges(consequent) && diverges(alternate) ? NEVER : join.type,
    span,
  };
}

export interface Row {
  readonly patterns: readonly Ast.Pattern[];
  readonly guard?: Ast.Expression;
  readonly span: Span;
  /** The program did not write it, and so is not told if it is never reached. */
  readonly isImplicit?: boolean;
  body(cx: Context): Expr;
}

export function inferMatch(cx: Context, node: Ast.ExpressionOf<"match">, expected?: Type): Expr {
  const subject = infer(cx, node.subject);
  const join = new Join(expected);
  const rows = node.arms.map(
    ({ pattern, guard, body }): Row => ({
      patterns: [pattern],
      guard,
      span: pattern.span,
      body: (inner) => join.add(inner, body),
    }),
  );
  // `match (a, b)` tests the two values without building the tuple.
  const parts = node.arms.map(({ pattern }) => {
    if (subject.kind !== "tuple") return undefined;
    if (pattern.kind === "tuple" && pattern.items.length === subject.items.length) return pattern.items;
    return pattern.kind === "name" && pattern.name.text === "_" ? subject.items.map(() => pattern) : undefined;
  });
  if (subject.kind !== "tuple" || parts.includes(undefined) || subject.items.some(diverges))
    return matchRows(cx, [subject], rows, join, node.span, "match");
  return matchRows(
    cx,
    subject.items,
    rows.map((row, at) => ({ ...row, patterns: parts[at] ?? [] })),
    join,
    node.span,
    "match",
  );
}

export function matchRows(
  outer: Context,
  subjects: readonly Expr[],
  rows: readonly Row[],
  result: { readonly type: Type },
  span: Span,
  what: "match" | "clauses",
): Expr {
  const types = subjects.map((subject) => subject.type);
  const checked = rows.map((row) => {
    const cx = nested(outer);
    const checker = new PatternChecker(cx, what === "match" ? "pattern" : "parameter");
    const patterns = row.patterns.map((pattern, at) => checker.check(pattern, types[at]));
    const locals = checker.declareAll();
    const guard = row.guard && check(cx, row.guard, BOOL);
    return {
      patterns,
      guarded: guard !== undefined,
      isFaulty: checker.isFaulty,
      arm: { locals, guard, body: row.body(cx) },
    };
  });
  const matching = plan(outer, types, checked, span, (decision) => {
    const examples = missingExamples(decision, types).map((example) =>
      subjects.length > 1 || what === "clauses" ? `(${example})` : example,
    );
    const title = what === "match" ? "non-exhaustive match" : "non-exhaustive clauses";
    const help = checked.some(({ guarded }) => guarded)
      ? "add the missing case; one with a guard covers nothing by itself"
      : undefined;
    const place =
      what === "match" && span.end > subjects[0].span.end
        ? { ...span, end: subjects[subjects.length - 1].span.end }
        : span;
    if (examples.length > 0)
      fail(
        outer,
        "nonExhaustive",
        place,
        `${title}: ${quoted(examples)} ${examples.length > 1 ? "are" : "is"} not covered`,
        { help },
      );
    const reached = reachedArms(decision);
    for (const [at, row] of rows.entries()) {
      if (!reached.has(at) && !row.isImplicit)
        outer.checker.report(
          "unreachablePattern",
          row.span,
          `unreachable ${what === "match" ? "pattern" : "clause"}: the ones above it make it redundant`,
        );
    }
  });
  const arms = checked.map(({ arm }) => arm);
  return {
    kind: "match",
    subjects,
    arms,
    matching,
    type: arms.every(({ body }) => diverges(body)) ? NEVER : result.type,
    span,
  };
}

function plan(
  cx: Context,
  types: readonly Type[],
  rows: readonly (Parameters<typeof decide>[1][number] & { isFaulty: boolean })[],
  span: Span,
  review: (decision: Decision) => void,
): Matching {
  const matching: Matching = {};
  if (rows.some((row) => row.isFaulty)) cx.inference.poisoned = true;
  else {
    cx.body.finishers.push(() => {
      try {
        matching.decision = decide(types, rows);
      } catch (error) {
        if (!(error instanceof TooComplex)) throw error;
        fail(cx, "limit", span, "these patterns have too many combinations", {
          help: "split them into nested matches",
        });
        return;
      }
      review(matching.decision);
    });
  }
  return matching;
}

/** Binds a pattern in the current scope. With no `otherwise` it must fit, though a list's length is tested at run time. */
export function destructure(
  cx: Context,
  pattern: Ast.Pattern,
  value: Expr,
  mode: Local["mode"],
  otherwise?: Expr,
): Expr {
  const { span } = pattern;
  const checker = new PatternChecker(cx, mode);
  const patterns = [checker.check(pattern, value.type)];
  const matching = plan(
    cx,
    [value.type],
    [{ patterns, guarded: false, isFaulty: checker.isFaulty }],
    span,
    (decision) => {
      const isLength = (test: Test): boolean => test.kind === "length";
      const failure = variantNamed(cx.checker.preludeTypeDef("Result"), "Err");
      const examples = missingExamples(decision, [value.type], isLength);
      const [dropped] = missingExamples(
        decision,
        [value.type],
        isLength,
        (test) => test.kind === "variant" && test.variant === failure,
      );
      if (!otherwise && examples.length > 0)
        fail(
          cx,
          "nonExhaustive",
          span,
          `refutable pattern: ${quoted(examples)} would not fit it, so it is non-exhaustive`,
          { help: "use `match`, or `let?`" },
        );
      else if (dropped)
        fail(cx, "pattern", span, `\`let?\` would drop the error of \`${dropped}\``, { help: "use `?`, or `match`" });
    },
  );
  return {
    kind: "destructure",
    locals: checker.declareAll(),
    value,
    matching,
    otherwise,
    type: diverges(value) ? NEVER : VOID,
    span,
  };
}
