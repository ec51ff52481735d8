import type { Span } from "../../../diagnostics/index.ts";
import { findAttribute } from "../../../resolve/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { quote } from "../../model/show.ts";
import type { Expr, Source, Target } from "../../model/typed.ts";
import {
  argumentsOf,
  BOOL,
  CHAR,
  ERROR,
  elementOf,
  FIXED_LIST,
  freshVariable,
  INT,
  isType,
  LIST,
  listOf,
  MAP,
  NEVER,
  resolved,
  SET,
  STR,
  type Type,
  tupleOf,
  VOID,
} from "../../model/types.ts";
import { type Cause, howToImplement } from "../../solve/complaints.ts";
import { callPrelude } from "../calls/callees.ts";
import { asIter, coerce } from "../coercion.ts";
import { type Context, declare, fail, nested, newLocal, read } from "../context.ts";
import { whenKnown } from "../deferral.ts";
import { check, infer } from "../expressions.ts";
import { inferBounds, rangeValue } from "../literals.ts";
import { sequence, unit } from "../nodes.ts";
import { isBindingName } from "../patterns.ts";
import { destructure } from "./matches.ts";

function enter(cx: Context, kind: Target["kind"], label: Ast.Name | undefined, type: Type): [Context, Target] {
  if (label && cx.targets.some(({ name }) => name === label.text))
    fail(cx, "duplicateLabel", label.span, `the label \`${label.text}\` is already in use`);
  const target: Target = { kind, name: label?.text, type, left: false };
  return [{ ...nested(cx), targets: [...cx.targets, target] }, target];
}

/** A loop's body may have any type, and its value is dropped. */
function inferBody(cx: Context, node: Ast.Expression): Expr {
  return node.kind === "map" && node.entries.length === 0 ? unit(node.span) : infer(cx, node);
}

export function inferLoop(outer: Context, node: Ast.ExpressionOf<"loop" | "while">, expected?: Type): Expr {
  const { span } = node;
  if (node.kind === "while") {
    const condition = check(outer, node.condition, BOOL);
    const [cx, target] = enter(outer, "do", node.label, VOID);
    return { kind: "loop", target, condition, body: inferBody(cx, node.body), type: VOID, span };
  }
  const [cx, target] = enter(outer, "loop", node.label, expected ?? freshVariable());
  const body = inferBody(cx, node.body);
  return { kind: "loop", target, body, type: target.left || cx.inference.isWaiting ? target.type : NEVER, span };
}

export function inferLabelled(outer: Context, node: Ast.ExpressionOf<"labelled">, expected?: Type): Expr {
  const [cx, target] = enter(outer, "block", node.label, expected ?? freshVariable());
  return { kind: "labelled", target, body: check(cx, node.body, target.type), type: target.type, span: node.span };
}

export function inferJump(cx: Context, { keyword, label, value: node, span }: Ast.ExpressionOf<"jump">): Expr {
  const target = cx.targets.findLast(({ kind, name }) => (label ? name === label.text : kind !== "block"));
  if (!target || (target.kind === "block" && keyword === "continue")) {
    if (node) check(cx, node, ERROR);
    if (target)
      return fail(cx, "misplacedJump", span, "`continue` cannot name a block", {
        help: "a block runs once; leave it with `break`",
      });
    return fail(
      cx,
      "misplacedJump",
      label?.span ?? span,
      label ? `there is no label \`${label.text}\` here` : `\`${keyword}\` outside of a loop`,
    );
  }
  if (keyword === "break") target.left = true;
  const jump = { kind: "jump", keyword, target, type: NEVER, span } as const;
  if (target.kind === "yield") {
    return node
      ? sequence([{ kind: "append", target, value: check(cx, node, target.type), type: VOID, span }], jump, span)
      : jump;
  }
  if (keyword === "break" && target.kind !== "do")
    return { ...jump, value: node ? check(cx, node, target.type) : coerce(cx, unit(span), target.type) };
  if (!node) return jump;
  check(cx, node, ERROR);
  return fail(
    cx,
    keyword === "break" ? "breakValue" : "continueValue",
    node.span,
    `\`${keyword}\` with a value: this loop has nowhere to put it`,
  );
}

export function inferFor(outer: Context, node: Ast.ExpressionOf<"for">, expected?: Type): Expr {
  const { clauses, yields, span } = node;
  const entry = argumentsOf(expected, MAP);
  const element = elementOf(expected) ?? argumentsOf(expected, SET)?.[0] ?? (entry ? tupleOf(entry) : freshVariable());
  const [cx, target] = enter(outer, yields ? "yield" : "do", node.label, yields ? element : VOID);

  const loopFrom = (at: number): Expr => {
    if (at === clauses.length)
      return yields
        ? { kind: "append", target, value: check(cx, node.body, element), type: VOID, span }
        : inferBody(cx, node.body);
    const { pattern, filter } = clauses[at];
    const [source, type] = inferSource(at === 0 ? outer : cx, clauses[at].source);
    const isName = pattern.kind === "name" && isBindingName(cx, pattern);
    const item = newLocal(cx, isName ? pattern.name.text : "item", type, pattern.span, "loop");
    const statements = isName ? [] : [destructure(cx, pattern, read(cx, item, pattern.span), "loop")];
    if (isName && item.name !== "_") declare(cx, item);
    const condition = filter && check(cx, filter, BOOL);
    const rest = loopFrom(at + 1);
    const body = sequence(
      statements,
      condition ? { kind: "if", condition, consequent: rest, type: VOID, span } : rest,
      span,
    );
    return { kind: "for", target, item, source, body, type: VOID, span };
  };
  const body = loopFrom(0);
  if (!yields) return body;
  const list: Expr = { kind: "collect", target, body, type: listOf(element), span };
  const wanted = expected && resolved(expected);
  if (wanted?.kind !== "named" || wanted.def === LIST) return list;
  if (wanted.def === FIXED_LIST) return callPrelude(cx, "fixed_list", [list], { span }, wanted.args);
  const collects = cx.inference.solver.mayHold({ trait: cx.checker.preludeTrait("Collect"), args: [wanted, element] });
  return collects
    ? callPrelude(cx, "Collect.from_iter", [iteratorOver(cx, list, span)], { span }, [wanted, element])
    : list;
}

/** What a loop runs over, and the type of its items. */
export function inferSource(cx: Context, node: Ast.Expression): [Source, Type] {
  const bounds = node.kind === "range" ? inferBounds(cx, node) : undefined;
  if (bounds && cx.inference.unify(bounds.start.type, INT)) return [{ kind: "range", bounds }, INT];
  const value = bounds ? rangeValue(cx, bounds, node.span) : infer(cx, node);
  const type = cx.inference.settle(value.type);
  const entry = argumentsOf(type, MAP);
  const item = elementOf(type) ?? argumentsOf(type, SET)?.[0] ?? (isType(type, STR) ? CHAR : entry && tupleOf(entry));
  if (item) return [{ kind: "native", value }, item];
  if (type.kind === "named" && type.def.symbol && findAttribute(type.def.symbol.declaration, "stream")) {
    return [{ kind: "stream", value }, type.args[0]];
  }
  const element = type.kind === "error" ? ERROR : freshVariable();
  const iterator = whenKnown(cx, type, node.span, (later) =>
    coerce(
      later,
      iteratorOver(later, value, node.span),
      cx.checker.preludeType("Iter", element, cx.checker.preludeType("ForwardOnly")),
    ),
  );
  if (iterator.kind === "error") cx.inference.unify(element, ERROR);
  return [{ kind: "iterator", value: iterator }, element];
}

function iteratorOver(cx: Context, value: Expr, span: Span): Expr {
  const type = resolved(value.type);
  if (type.kind === "never" || type.kind === "error") return value;
  const explain: Cause["explain"] = (missing) => ({
    problem: "unsatisfiedBound",
    message: `type mismatch: cannot loop over ${quote(type)}: it does not implement \`Iterable\``,
    help: argumentsOf(type, cx.checker.preludeTypeDef("Result"))
      ? "take the value out first, with `?` or `match`"
      : (howToImplement(missing) ?? "`for` takes a list, map, set, string, `Option`, iterator or range of `int`"),
  });
  return asIter(cx, value) ?? callPrelude(cx, "Iterable.iter", [value], { span, explain });
}
