/** The types in `place = value`. Whether the place may be written is left to desugaring, as it is for `mut`. */

import type { Span } from "../../diagnostics/index.ts";
import { lookupValue } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { quote } from "../model/show.ts";
import type { AssignmentTarget } from "../model/sugar.ts";
import type { Expr } from "../model/typed.ts";
import type { Type } from "../model/types.ts";
import {
  argumentsOf,
  ERROR,
  elementOf,
  freshVariable,
  INT,
  isType,
  MAP,
  resolved,
  tupleOf,
  VOID,
} from "../model/types.ts";
import type { Cause } from "../solve/complaints.ts";
import { indexInto, indexOperands } from "./access.ts";
import { assigningToText, partOfOption } from "./advice.ts";
import { coerce } from "./coercion.ts";
import type { Context } from "./context.ts";
import { fail, faulty, findBinding } from "./context.ts";
import { check, infer } from "./expressions.ts";
import { refer, sugared } from "./nodes.ts";
import { applyBinary } from "./operators.ts";

export function inferAssignment(
  cx: Context,
  { target, operator, value: node, span }: Ast.ExpressionOf<"assign">,
): Expr {
  const targets: AssignmentTarget[] = [];
  const isTuple = (part: Ast.Expression): part is Ast.ExpressionOf<"tuple"> =>
    part.kind === "tuple" && part.items.length > 0 && !operator;
  const typeOf = (written: Ast.Expression, part: readonly number[]): Type => {
    if (isTuple(written)) return tupleOf(written.items.map((item, at) => typeOf(item, [...part, at])));
    if (part.length > 0 && written.kind === "name" && written.name === "_") return freshVariable();
    const { place, stored } = inferPlace(cx, written, operator !== undefined);
    targets.push({ place, part });
    return stored;
  };
  const type = typeOf(target, []);
  if (resolved(type).kind === "error") {
    check(cx, node, ERROR);
    return faulty(cx, span);
  }
  const current = operator ? { name: "current", value: targets[0].place } : undefined;
  const reported = cx.checker.diagnostics.length;
  const given = operator && current ? applyBinary(cx, operator, refer(current), node, span) : infer(cx, node, type);
  const value = coerce(cx, given, type);
  if (
    cx.checker.diagnostics.length > reported &&
    (value.kind === "error" ? given.kind !== "error" : given.kind === "tuple")
  )
    for (const { place } of targets) noteIfDoubleEnded(cx, place);
  return sugared({ kind: "assignment", targets, value, current }, VOID, span);
}

/** A value did not fit. If that is because it has one end too few, it will once the variable has only one too. */
function noteIfDoubleEnded({ checker, body }: Context, place: Expr): void {
  const ends = argumentsOf(place.type, checker.preludeTypeDef("Iter"))?.[1];
  if (place.kind === "local" && isType(ends, checker.preludeType("BothEnds"))) body.forwardOnly.add(place.local.span);
}

function inferPlace(cx: Context, node: Ast.Expression, isRead: boolean): Readonly<{ place: Expr; stored: Type }> {
  const refused = (): { place: Expr; stored: Type } => ({ place: faulty(cx, node.span), stored: ERROR });
  const root = rootOfPath(node);
  if (root.kind !== "name") {
    refuseAsPlace(cx, root.span, "assign to");
    return refused();
  }
  const binding = findBinding(cx, root.name);
  if (binding?.kind === "generic" && binding.settle) binding.settle(root.span);
  else if (binding ? binding.kind !== "local" : lookupValue(cx.module, root.name)) {
    fail(cx, "immutable", root.span, `cannot assign to immutable binding \`${root.name}\``);
    return refused();
  }
  if (node.kind !== "index") {
    const place = infer(cx, node);
    // Every member of a value that does not exist is that value again.
    if (node.kind !== "member" || place.kind !== "local") return { place, stored: place.type };
    if (resolved(place.type).kind !== "error") refuseAsPlace(cx, node.span, "assign to");
    return refused();
  }

  const { span } = node;
  const object = infer(cx, node.object);
  const type = cx.inference.settle(object.type);
  if (type.kind === "variable")
    fail(cx, "cannotInfer", node.object.span, "the type of this value must be known before a part of it is assigned");
  if (type.kind === "variable" || type.kind === "error") return refused();
  const index = indexOperands(cx, object, node.index);
  const stored = storedAt(
    cx,
    type,
    index.key.value,
    span,
    partOfOption(cx, object, "[index]") ?? assigningToText(type),
  );
  const read =
    isRead && stored.kind !== "error" ? indexInto(cx, refer(index.object), refer(index.key), span) : undefined;
  return { place: sugared({ ...index, read, stored }, read?.type ?? stored, span), stored };
}

/** The type of what `object[key] = ...` takes. */
function storedAt(cx: Context, object: Type, key: Expr, span: Span, advice: string | undefined): Type {
  const element = elementOf(object);
  if (element) return coerce(cx, key, INT).kind === "error" ? ERROR : element;
  const entry = argumentsOf(object, MAP);
  if (entry) return entry[1];
  const stored = freshVariable();
  const trait = cx.checker.preludeTrait("IndexSet");
  cx.inference.requireTrait({ trait, args: [object, key.type, stored] }, indexSetCause(object, key.type, span, advice));
  return resolved(stored);
}

export function indexSetCause(object: Type, key: Type, span: Span, advice?: string): Cause {
  const explain: Cause["explain"] = () => ({
    problem: "notIndexable",
    message: `cannot assign to an element of ${quote(object)}: it does not implement \`IndexSet\` for ${quote(key)}`,
    help: advice ?? "implement `IndexSet<Key, Value>` for the type, or build a new value",
  });
  return { span, explain };
}

export function refuseAsPlace(cx: Context, span: Span, verb: string): void {
  fail(cx, "immutable", span, `cannot ${verb} this expression`, {
    help: "use a variable, or a field or element of one",
  });
}

/** The `a` of `a.b[c].d`. */
function rootOfPath(node: Ast.Expression): Ast.Expression {
  return node.kind === "member" || node.kind === "index" ? rootOfPath(node.object) : node;
}

/** Whether an expression is written as a variable or a constant, or as a part of one. */
export function isPath(cx: Context, node: Ast.Expression): boolean {
  const root = rootOfPath(node);
  if (root.kind === "piped") return cx.piped?.isPath === true;
  return (
    root.kind === "name" &&
    (findBinding(cx, root.name) !== undefined || lookupValue(cx.module, root.name)?.kind === "constant")
  );
}
