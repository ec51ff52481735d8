import type { Span } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { INT_MAX, INT_MIN } from "../model/const-arithmetic.ts";
import type { Expr, RangeBounds } from "../model/typed.ts";
import {
  argumentsOf,
  BOOL,
  BYTE,
  CHAR,
  DURATION,
  ERROR,
  elementOf,
  FIXED_LIST,
  FLOAT,
  freshVariable,
  INT,
  isType,
  isVoid,
  listOf,
  MAP,
  named,
  resolved,
  SIZE,
  STR,
  type Type,
  tupleOf,
} from "../model/types.ts";
import { requireKey } from "../solve/well-formed.ts";
import { callPrelude } from "./calls/callees.ts";
import { coerce } from "./coercion.ts";
import { type Context, fail } from "./context.ts";
import { check, infer } from "./expressions.ts";
import { Join } from "./join.ts";
import { literal, unit } from "./nodes.ts";

const TYPES = { int: INT, float: FLOAT, string: STR, char: CHAR, byte: BYTE, bool: BOOL };

export function inferLiteral(cx: Context, node: Ast.Literal, expected?: Type): Expr {
  const { span, value } = node;
  if (typeof value === "bigint") {
    const name = node.kind === "quantity" ? node.type : "int";
    if (value < INT_MIN || value > (name === "Size" ? 2n * INT_MAX + 1n : INT_MAX))
      return fail(cx, "literal", span, `this number is out of the range of \`${name}\`, which has 64 bits`);
  }
  if (node.kind === "quantity") return literal(value, node.type === "Size" ? SIZE : DURATION, span);
  if (node.kind !== "int" || !isType(expected, BYTE)) return literal(value, TYPES[node.kind], span);
  if (node.value >= 0n && node.value <= 255n) return literal(Number(value), BYTE, span);
  return fail(cx, "literal", span, `${value} is out of the range of \`byte\` (0-255)`);
}

/** What the parts of a faulty expression are checked against, so that they raise no errors of their own. */
function partOr(expected: Type | undefined, part: Type | undefined): Type {
  return part ?? (expected && resolved(expected).kind === "error" ? ERROR : freshVariable());
}

export function inferTuple(cx: Context, { items: nodes, span }: Ast.ExpressionOf<"tuple">, expected?: Type): Expr {
  if (nodes.length === 0) return unit(span);
  const target = expected && resolved(expected);
  const types = nodes.map((_, at) =>
    partOr(expected, target?.kind === "tuple" && target.items.length === nodes.length ? target.items[at] : undefined),
  );
  return { kind: "tuple", items: nodes.map((node, at) => check(cx, node, types[at])), type: tupleOf(types), span };
}

export function inferList(cx: Context, { items: nodes, span }: Ast.ExpressionOf<"list">, expected?: Type): Expr {
  const join = new Join(partOr(expected, elementOf(expected)));
  const items = nodes.map(({ value, spread }) => ({
    value: spread ? check(cx, value, listOf(join.type)) : join.add(cx, value),
    spread,
  }));
  const list: Expr = { kind: "list", items, type: listOf(join.type), span };
  const fixed = argumentsOf(expected, FIXED_LIST);
  if (!fixed) return list;
  const capacity = resolved(fixed[1]);
  const length = nodes.filter(({ spread }) => !spread).length;
  if (capacity.kind === "const" && length > Number(capacity.value)) {
    return fail(cx, "mismatch", span, `type mismatch: ${length} elements exceed the capacity of ${capacity.value}`, {
      help: "remove elements, or raise the capacity",
    });
  }
  return callPrelude(cx, "fixed_list", [list], { span }, fixed);
}

export function inferMap(cx: Context, { entries: nodes, span }: Ast.ExpressionOf<"map">, expected?: Type): Expr {
  // `{}` is also the empty block.
  if (nodes.length === 0 && expected && isVoid(expected)) return unit(span);
  const [keyType, valueType] = [0, 1].map((at) => partOr(expected, argumentsOf(expected, MAP)?.[at]));
  const type = named(MAP, [keyType, valueType]);
  const entries = nodes.map(({ key, value }) =>
    key ? { key: check(cx, key, keyType), value: check(cx, value, valueType) } : { value: check(cx, value, type) },
  );
  return {
    kind: "map",
    entries,
    keys: requireKey(cx.checker, cx.inference, keyType, entries[0]?.key?.span ?? span),
    type,
    span,
  };
}

export function inferBounds(cx: Context, { low, high, step, inclusive }: Ast.ExpressionOf<"range">): RangeBounds {
  const first = infer(cx, low);
  const type = freshVariable();
  const start = coerce(cx, first, high && !step ? type : INT);
  return { start, end: high && check(cx, high, step ? INT : type), step: step && check(cx, step, INT), inclusive };
}

export function rangeValue(cx: Context, { start, end, step, inclusive }: RangeBounds, span: Span): Expr {
  const stride = step ?? literal(1n, INT, span);
  return end
    ? callPrelude(cx, "range_between", [start, end, stride, literal(inclusive, BOOL, span)], { span })
    : callPrelude(cx, "range_from", [start, stride], { span });
}
