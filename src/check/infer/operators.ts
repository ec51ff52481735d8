/** Operators are calls of the prelude's traits, on primitives as on any other type. */

import type { Span } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { KnownFunction, KnownTrait } from "../model/known.ts";
import { quote, showType } from "../model/show.ts";
import type { Expr } from "../model/typed.ts";
import {
  argumentsOf,
  BOOL,
  BYTE,
  ERROR,
  FIXED_LIST,
  FLOAT,
  INT,
  isType,
  LIST,
  listOf,
  PRIMITIVES,
  resolved,
  type Type,
} from "../model/types.ts";
import { type Cause, howToImplement } from "../solve/complaints.ts";
import { operatorOnLookup, repeating } from "./advice.ts";
import { suppliedArgument } from "./calls/arguments.ts";
import { callPrelude } from "./calls/callees.ts";
import { callFunction } from "./calls/calls.ts";
import { findMethod } from "./calls/method-lookup.ts";
import { coerce, tryCoerce } from "./coercion.ts";
import { annotation, type Context, fail } from "./context.ts";
import { whenKnown } from "./deferral.ts";
import { check, infer } from "./expressions.ts";
import { diverges, sequence, variantOf } from "./nodes.ts";

const BINARY: Readonly<Record<string, KnownFunction>> = {
  "+": "Add.add",
  "-": "Sub.subtract",
  "*": "Mul.multiply",
  "/": "Div.divide",
  div: "FloorDiv.floor_divide",
  "%": "Rem.remainder",
  "**": "Pow.power",
  "@": "MatMul.matrix_multiply",
  "&": "BitAnd.bit_and",
  "|": "BitOr.bit_or",
  "^": "BitXor.bit_xor",
  "<<": "Shl.shift_left",
  ">>": "Shr.shift_right",
};
const UNARY: Readonly<Record<string, KnownFunction>> = { "-": "Neg.negate", "!": "Not.not", "~": "BitNot.bit_not" };
const BITWISE = ["&", "|", "^", "<<", ">>"];

export function inferUnary(cx: Context, { operator, operand, span }: Ast.ExpressionOf<"unary">): Expr {
  const value = infer(cx, operand);
  if (diverges(value)) return value;
  if (operator === "!" && isType(value.type, BOOL)) return { kind: "not", value, type: BOOL, span };
  const explain: Cause["explain"] = (missing, isNested) => {
    if (isNested) return undefined;
    const message = `type mismatch: cannot apply \`${operator}\` to ${quote(value.type)}`;
    return {
      problem: "operator",
      message: isType(value.type, ...PRIMITIVES)
        ? message
        : `${message}: cannot apply operator \`${operator}\` without \`${missing.trait.name}\``,
      help: howToImplement(missing),
    };
  };
  return (
    ownOperator(cx, UNARY[operator], [value], span) ?? callPrelude(cx, UNARY[operator], [value], { span, explain })
  );
}

export function inferBinary(
  cx: Context,
  { operator, left, right, span }: Ast.ExpressionOf<"binary">,
  expected?: Type,
): Expr {
  if (operator === "??") return inferCoalesce(cx, infer(cx, left), right, span);
  // In `let b: byte = 1 + 2` the literals are bytes, and in `[] + xs` the list has the type that is wanted.
  const guides =
    expected && ((left.kind === "int" && isType(expected, BYTE)) || left.kind === "list") && operator in BINARY;
  return applyBinary(cx, operator, infer(cx, left, guides ? expected : undefined), right, span);
}

export function applyBinary(cx: Context, operator: string, first: Expr, second: Ast.Expression, span: Span): Expr {
  if (operator === "&&" || operator === "||") {
    const left =
      tryCoerce(cx, first, BOOL) ??
      fail(
        cx,
        "mismatch",
        first.span,
        `type mismatch: left operand of logical operator must be \`bool\`, found ${quote(first.type)}`,
        { help: "compare it, as in `x != 0`" },
      );
    return { kind: "logical", operator, left, right: check(cx, second, BOOL), type: BOOL, span };
  }
  if (diverges(first)) return sequence([first, infer(cx, second)], undefined, span);
  const left = asDynamic(first);
  if (!(operator in BINARY)) return compare(cx, operator, left, check(cx, second, left.type), span);

  const guides =
    second.kind === "list"
      ? argumentsOf(left.type, LIST)
      : second.kind === "int" && isType(left.type, BYTE) && operator !== "<<" && operator !== ">>";
  const right = asDynamic(infer(cx, second, guides ? left.type : undefined));
  const explain: Cause["explain"] = (missing, isNested) => {
    if (isNested) return undefined;
    const { message, help } = misapplied(operator, left.type, right.type, howToImplement(missing));
    const advice = operatorOnLookup(left, operator) ?? repeating(left.type, operator, right.type);
    return { problem: "operator", message, help: advice ?? help };
  };
  const rightType = diverges(right) ? left.type : right.type;
  return (
    ownOperator(cx, BINARY[operator], [left, right], span) ??
    callPrelude(cx, BINARY[operator], [left, right], { span, explain }, [left.type, rightType])
  );
}

function asDynamic(value: Expr): Expr {
  const fixed = argumentsOf(value.type, FIXED_LIST);
  return fixed ? { kind: "retype", value, type: listOf(fixed[0]), span: value.span } : value;
}

/** A module that declares its own `Add` or `Eq` means that trait by the operator. */
function ownOperator(cx: Context, path: string, operands: readonly Expr[], span: Span): Expr | undefined {
  const type = resolved(operands[0].type);
  if (type.kind === "variable" || isType(type, ...PRIMITIVES)) return undefined;
  const [traitName, method] = path.split(".");
  const symbol = cx.module.types.get(traitName)?.symbol;
  if (symbol?.kind !== "trait" || symbol.module.standardName) return undefined;
  const candidate = (method === "equals" ? [method, "eq"] : [method])
    .flatMap((name) => findMethod(cx, type, name))
    .find(({ trait }) => trait?.symbol === symbol);
  const args = operands.map(suppliedArgument);
  return candidate && callFunction(cx, candidate.choose(), { args, span });
}

function misapplied(
  operator: string,
  left: Type,
  right: Type,
  advice: string | undefined,
): { message: string; help?: string } {
  const general = `cannot apply operator \`${operator}\` to ${quote(left)} and ${quote(right)}`;
  if ([left, right].some((type) => /^(?:Option|Result)</.test(showType(type))))
    return { message: `type mismatch: ${general}`, help: "take the value out first, with `??`, `?` or `match`" };
  if (!isType(left, ...PRIMITIVES)) return { message: `type mismatch: ${general}`, help: advice };
  if (BITWISE.includes(operator) && !isType(left, INT, BYTE)) {
    return {
      message: `type mismatch: left operand of bitwise operator must be \`int\`, found ${quote(left)}`,
      help: isType(left, BOOL) ? "for `bool`, use `&&`, `||` or `!=`" : "convert it with `int(x)`",
    };
  }
  if (["&", "|", "^"].includes(operator) && isType(right, BOOL))
    return {
      message: `type mismatch: ${general}`,
      help: `a comparison binds tighter than \`${operator}\`; write \`(a ${operator} b) == c\``,
    };
  const convertible = showType(left) !== showType(right) && isType(right, ...PRIMITIVES);
  const conversion =
    isType(left, INT, FLOAT) && isType(right, INT, FLOAT)
      ? "`float(x)` or `int(x)`"
      : "`str(x)`, `int(x)` or `float(x)`";
  return {
    message: `type mismatch: ${general}`,
    help: convertible ? `convert one side with ${conversion}` : "this operator is not defined for these types",
  };
}

function compare(cx: Context, operator: string, left: Expr, right: Expr, span: Span): Expr {
  const explain: Cause["explain"] = (missing) => ({
    problem: "operator",
    message: `cannot apply operator \`${operator}\` to ${quote(left.type)}: ${quote(missing.args[0])} does not implement \`${missing.trait.name}\``,
    help: howToImplement(missing),
  });
  if (operator === "==" || operator === "!=") {
    const equal = coerce(
      cx,
      ownOperator(cx, "Eq.equals", [left, right], span) ??
        callPrelude(cx, "Eq.equals", [left, right], { span, explain }),
      BOOL,
    );
    return operator === "==" ? equal : { kind: "not", value: equal, type: BOOL, span };
  }
  const call = callPrelude(cx, "Comparable.compare", [left, right], { span, explain });
  if (call.kind !== "call" || !(operator === "<" || operator === "<=" || operator === ">" || operator === ">="))
    throw new Error(`unknown operator ${operator}`);
  return { kind: "compare", operator, left, right, callee: call.callee, type: BOOL, span };
}

/** The payload's type and the name of the successful variant, for an `Option` or a `Result`. */
export function successOf(
  cx: Context,
  type: Type,
): { readonly success: "Some" | "Ok"; readonly args: readonly Type[] } | undefined {
  const option = argumentsOf(type, cx.checker.preludeTypeDef("Option"));
  const result = argumentsOf(type, cx.checker.preludeTypeDef("Result"));
  return option ? { success: "Some", args: option } : result && { success: "Ok", args: result };
}

function inferCoalesce(outer: Context, left: Expr, node: Ast.Expression, span: Span): Expr {
  return whenKnown(outer, left.type, span, (cx, type) => {
    const wrapper = successOf(cx, type);
    if (!wrapper) {
      check(cx, node, ERROR);
      if (type.kind === "never" || type.kind === "error") return left;
      return fail(
        cx,
        "mismatch",
        left.span,
        `type mismatch: the left of \`??\` is an \`Option\` or a \`Result\`, found ${quote(type)}`,
        { help: "this value is always there; remove the `??`" },
      );
    }
    const { success, args } = wrapper;
    // Only a form that may be either the payload or another wrapper is left to infer its own type.
    const isPayload = ["int", "list", "map", "lambda", "tuple", "struct"].includes(node.kind);
    const value = infer(cx, node, isPayload ? args[0] : undefined);
    const keepsWrapper =
      successOf(cx, cx.inference.settle(value.type))?.success === success &&
      successOf(cx, args[0])?.success !== success;
    const unwrapped = keepsWrapper ? undefined : tryCoerce(cx, value, args[0]);
    if (unwrapped) return { kind: "coalesce", left, right: unwrapped, success, unwraps: true, type: args[0], span };
    const right = tryCoerce(cx, value, type) ?? coerce(cx, value, keepsWrapper ? type : args[0]);
    return { kind: "coalesce", left, right, success, unwraps: false, type, span };
  });
}

export function inferCast(outer: Context, node: Ast.ExpressionOf<"cast">): Expr {
  const { span, fallible } = node;
  const value = infer(outer, node.value);
  const target = annotation(outer, node.type);
  return whenKnown(outer, value.type, span, (cx, type) => {
    const has = (name: KnownTrait): boolean =>
      cx.inference.solver.mayHold({ trait: cx.checker.preludeTrait(name), args: [type, target] });
    const same = fallible || has("As") ? undefined : tryCoerce(cx, value, target);
    if (same) return same;
    // What cannot fail may be asked for with `as?` too.
    const sure =
      !fallible || has("TryAs")
        ? undefined
        : has("As")
          ? callPrelude(cx, "As.as", [value], { span }, [type, target])
          : tryCoerce(cx, value, target);
    if (sure) return variantOf(cx.checker.preludeType("Option", target), "Some", [sure], span);
    const explain: Cause["explain"] = () => ({
      problem: "mismatch",
      message: `type mismatch: cannot convert ${quote(type)} to ${quote(target)} with \`${fallible ? "as?" : "as"}\``,
      help:
        !isType(type, FLOAT) && has(fallible ? "As" : "TryAs")
          ? `use \`${fallible ? "as" : "as?"}\``
          : isType(type, FLOAT) && isType(target, INT)
            ? "say how to round: `.truncate()`, `.round()`, `.floor()` or `.ceil()`"
            : `implement \`${fallible ? "TryAs" : "As"}<${showType(target)}>\` for the type`,
    });
    return callPrelude(cx, fallible ? "TryAs.try_as" : "As.as", [value], { span, explain }, [type, target]);
  });
}
