/** Takes the sugar out of a checked expression. */

import { faulty } from "../infer/context.ts";
import { mapChildren } from "../model/rebuild.ts";
import type { IndexSugar, Operand, Sugar } from "../model/sugar.ts";
import type { Expr } from "../model/typed.ts";
import { containsType, isAtomic, OPEN } from "../model/types.ts";
import { desugarAssignment } from "./assignments.ts";
import { desugarLambda } from "./bodies.ts";
import { desugarCall } from "./calls.ts";
import { certainChangesIn, operandUnder } from "./changes.ts";
import { desugarDefault } from "./defaults.ts";
import { withImpliedWitnesses } from "./implied.ts";
import { desugarCached, desugarRecursion } from "./memos.ts";
import { pathOf } from "./places.ts";
import type { Bound, Scope } from "./scope.ts";
import { readOperand } from "./scope.ts";
import { Sequence } from "./sequence.ts";

export function desugar(cx: Scope, expr: Expr): Expr {
  // Inference has ended, so what is still unknown is the type of no value, as the result of `() -> panic(...)` is.
  if (!isAtomic(expr.type))
    containsType(expr.type, (part) => part.kind === "variable" && !cx.inference.unify(part, OPEN));
  switch (expr.kind) {
    case "literal":
    case "local":
      return expr;
    case "sugar":
      return expand(cx, expr, expr.sugar);
    case "call":
    case "callValue":
    case "capabilityCall":
      return desugarCall(cx, expr);
    case "function":
      return withImpliedWitnesses(cx, expr);
    case "lambda":
      return desugarLambda(cx, expr);
    default:
      return mapChildren(expr, (child) => desugar(cx, child));
  }
}

function expand(cx: Scope, whole: Expr, sugar: Sugar): Expr {
  switch (sugar.kind) {
    case "operand":
      return readOperand(cx, sugar.operand, whole.span);
    case "share":
      return desugarShare(cx, whole, sugar);
    case "index":
      return desugarIndex(cx, whole, sugar);
    case "assignment":
      return desugarAssignment(cx, whole, sugar);
    case "cached":
      return desugarCached(cx, sugar);
    case "recursion":
      return desugarRecursion(cx, whole, sugar);
    case "default":
      return desugarDefault(cx, whole, sugar);
  }
}

function desugarShare(cx: Scope, whole: Expr, { operands, body }: Extract<Sugar, { kind: "share" }>): Expr {
  const sequence = new Sequence(cx, whole);
  const bind = (operand: Operand): Bound => {
    const { name, use, isPath } = operand;
    // In `xs[i] |> .bump()` it is the element that changes, not a copy of it.
    const isChanged = isPath && certainChangesIn([body]).some(({ place }) => operandUnder(place) === operand);
    const place = isChanged && pathOf(cx, operand.value, sequence);
    if (place) return { place };
    const value = desugar(cx, operand.value);
    if (use === "first") return sequence.inOrder(name, value);
    return { value: use === "once" ? sequence.holdOnce(name, value) : sequence.hold(name, value) };
  };
  for (const operand of operands) cx.operands.set(operand, bind(operand));
  return sequence.end(desugar(cx, body), whole.span);
}

function desugarIndex(cx: Scope, whole: Expr, { object, key, measures, read }: IndexSugar): Expr {
  const sequence = new Sequence(cx, whole);
  const indexed = desugar(cx, object.value);
  // `#` reads the object a second time.
  cx.operands.set(object, { value: measures() ? sequence.hold(object.name, indexed) : indexed });
  cx.operands.set(key, { value: desugar(cx, key.value) });
  return sequence.end(read ? desugar(cx, read) : faulty(cx, whole.span), whole.span);
}
