import type { Ast } from "../../syntax/index.ts";
import type { Expr } from "../model/typed.ts";
import type { Type } from "../model/types.ts";
import { inferIndex, lengthOf, memberOf } from "./access.ts";
import { inferAssignment } from "./assignments.ts";
import { inferBlock, inferLet } from "./blocks.ts";
import { inferCall, inferPipe } from "./calls/calls.ts";
import { inferChain, inferLadder } from "./chains.ts";
import { coerce } from "./coercion.ts";
import { inferStruct } from "./constructors.ts";
import { type Context, fail } from "./context.ts";
import { inferFor, inferJump, inferLabelled, inferLoop } from "./control/loops.ts";
import { inferIf, inferMatch } from "./control/matches.ts";
import { inferPropagate, inferTry } from "./control/propagation.ts";
import { inferSearch } from "./control/search.ts";
import { inferWith } from "./forms/capabilities.ts";
import { inferLambda } from "./lambdas.ts";
import { inferBounds, inferList, inferLiteral, inferMap, inferTuple, rangeValue } from "./literals.ts";
import { meaningOf, valueOfMeaning } from "./names.ts";
import { refer } from "./nodes.ts";
import { inferBinary, inferCast, inferUnary } from "./operators.ts";
import { inferTemplate } from "./templates.ts";

export function check(cx: Context, node: Ast.Expression, expected: Type): Expr {
  return coerce(cx, infer(cx, node, expected), expected);
}

/** `expected` guides inference, and the caller then coerces the result to it. */
export function infer(cx: Context, node: Ast.Expression, expected?: Type): Expr {
  const expr = inferByKind(cx, node, expected);
  cx.checker.recorder?.expression(node, expr.type);
  return expr;
}

function inferByKind(cx: Context, node: Ast.Expression, expected?: Type): Expr {
  const { span } = node;
  switch (node.kind) {
    case "int":
    case "quantity":
    case "byte":
    case "float":
    case "string":
    case "char":
    case "bool":
      return inferLiteral(cx, node, expected);
    case "invalid":
      return fail(cx, node.problem, span, node.message, { help: node.help });
    case "template":
      return inferTemplate(cx, node);
    case "name":
    case "member":
    case "instantiate":
      return inferPath(cx, node, expected);
    case "length":
      if (cx.indexed) return lengthOf(cx, cx.indexed(), span);
      return fail(cx, "syntax", span, "`#` means a length only inside an index", {
        help: "write `xs[# - 1]`, or `xs.len()`",
      });
    case "piped":
      return cx.piped ? refer(cx.piped) : fail(cx, "syntax", span, "this step has no pipe before it");
    case "pipe":
      return inferPipe(cx, node, expected);
    case "chain":
      return inferChain(cx, node, expected);
    case "ladder":
      return inferLadder(cx, node, expected);
    case "tuple":
      return inferTuple(cx, node, expected);
    case "list":
      return inferList(cx, node, expected);
    case "map":
      return inferMap(cx, node, expected);
    case "range":
      return rangeValue(cx, inferBounds(cx, node), span);
    case "struct":
      return inferStruct(cx, node, expected);
    case "index":
      return inferIndex(cx, node);
    case "call":
      return inferCall(cx, node, expected);
    case "propagate":
      return inferPropagate(cx, infer(cx, node.value), span);
    case "cast":
      return inferCast(cx, node);
    case "unary":
      return inferUnary(cx, node);
    case "binary":
      return inferBinary(cx, node, expected);
    case "lambda":
      return inferLambda(cx, node, expected);
    case "let":
      return inferLet(cx, node, false);
    case "assign":
      return inferAssignment(cx, node);
    case "block":
      return inferBlock(cx, node, expected);
    case "labelled":
      return inferLabelled(cx, node, expected);
    case "try":
      return inferTry(cx, node.body, span, expected);
    case "unsafe":
      return infer({ ...cx, capabilities: [...cx.capabilities, "Unsafe"] }, node.body, expected);
    case "if":
      return inferIf(cx, node, expected);
    case "match":
      return inferMatch(cx, node, expected);
    case "for":
      return inferFor(cx, node, expected);
    case "search":
      return inferSearch(cx, node, expected);
    case "while":
    case "loop":
      return inferLoop(cx, node, expected);
    case "jump":
      return inferJump(cx, node);
    case "with":
      return inferWith(cx, node, expected);
  }
}

function inferPath(cx: Context, node: Ast.ExpressionOf<"name" | "member" | "instantiate">, expected?: Type): Expr {
  const [path, typeArgs] = node.kind === "instantiate" ? [node.target, node.args] : [node];
  const meaning = meaningOf(cx, path, expected);
  if (typeArgs && meaning?.kind !== "function")
    return fail(cx, "typeArguments", node.span, "only a generic function takes type arguments");
  if (meaning) return valueOfMeaning(cx, meaning, node.span, typeArgs);
  if (path.kind !== "member") throw new Error("a name has no meaning");
  return memberOf(cx, infer(cx, path.object), path.name, node.span);
}
