import { lookupValue } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Expr } from "../model/typed.ts";
import { freshVariable, NEVER, resolved, type Type, VOID } from "../model/types.ts";
import { coerce } from "./coercion.ts";
import { annotation, type Context, declare, findBinding, nested, newLocal } from "./context.ts";
import { destructure } from "./control/matches.ts";
import { inferPropagate, leaveWithNone } from "./control/propagation.ts";
import { check, infer } from "./expressions.ts";
import { bindLambda } from "./lambdas.ts";
import { diverges, sequence, withType } from "./nodes.ts";
import { successOf } from "./operators.ts";
import { isBindingName } from "./patterns.ts";

/** In a `try` block, `let` unwraps a `Result`. */
export function inferBlock(outer: Context, node: Ast.ExpressionOf<"block">, expected?: Type, unwraps = false): Expr {
  return inferStatements(nested(outer), node, expected, unwraps);
}

/** A block whose variables are declared in the scope that is given. */
export function inferStatements(cx: Context, node: Ast.ExpressionOf<"block">, expected?: Type, unwraps = false): Expr {
  const statements = node.statements.map((statement) =>
    statement.kind === "let" ? inferLet(cx, statement, unwraps) : infer(cx, statement),
  );
  const result = node.result && infer(cx, node.result, expected);
  return sequence(statements, result, node.span);
}

export function inferLet(cx: Context, node: Ast.ExpressionOf<"let">, unwraps: boolean): Expr {
  const { pattern, span } = node;
  const name = pattern.kind === "name" && !node.fallible && isBindingName(cx, pattern) ? pattern : undefined;
  if (name && node.value.kind === "lambda") {
    if (!findBinding(cx, name.name.text)) cx.variables.names.set(name.name.text, { kind: "unfinished" });
    if (!node.type) return bindLambda(cx, name, node.value, span);
  }
  if (name && !node.type && node.value.kind === "name" && !findBinding(cx, node.value.name)) {
    const symbol = lookupValue(cx.module, node.value.name);
    if (symbol?.kind === "function" && symbol.clauses[0].generics.length > 0)
      return bindLambda(cx, name, node.value, span);
  }
  const written = node.type && annotation(cx, node.type);
  const mayUnwrap =
    unwraps && node.value.kind !== "propagate" && !(written && successOf(cx, written)?.success === "Ok");
  const forwards = (): Type => cx.checker.preludeType("Iter", freshVariable(), cx.checker.preludeType("ForwardOnly"));
  const type = written ?? (name && cx.body.forwardOnly.has(name.span) ? forwards() : freshVariable());
  const value = mayUnwrap ? coerce(cx, unwrapped(cx, node.value, written), type) : check(cx, node.value, type);
  if (diverges(value) && resolved(type).kind === "variable" && !name) cx.inference.unify(type, NEVER);
  if (pattern.kind === "name" && pattern.name.text === "_")
    return { kind: "block", statements: [value], discards: true, type: diverges(value) ? NEVER : VOID, span };
  if (!name)
    return destructure(
      cx,
      pattern,
      withType(value, type),
      "mutable",
      node.fallible ? leaveWithNone(cx, span) : undefined,
    );
  const local = newLocal(cx, name.name.text, type, name.span, name.sigil ? "immutable" : "mutable");
  // `let $n = 4` can serve as a capacity or a const argument further down.
  const known = name.sigil && value.kind === "literal" ? value.value : undefined;
  declare(cx, local, typeof known === "bigint" || typeof known === "boolean" ? known : undefined);
  return { kind: "let", local, value, type: diverges(value) ? NEVER : VOID, span };
}

function unwrapped(cx: Context, node: Ast.Expression, written: Type | undefined): Expr {
  const isPlain = ["int", "list", "map", "lambda", "tuple"].includes(node.kind);
  const value = infer(cx, node, isPlain ? written : undefined);
  return successOf(cx, cx.inference.settle(value.type))?.success === "Ok"
    ? inferPropagate(cx, value, node.span)
    : value;
}
