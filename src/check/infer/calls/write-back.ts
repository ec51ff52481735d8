/** A call with `mut` parameters returns their new values, which are then assigned to the places passed. */

import type { Span } from "../../../diagnostics/index.ts";
import { lookupValue } from "../../../resolve/index.ts";
import { type Ast, findAll, rootName } from "../../../syntax/index.ts";
import { dropsResult } from "../../items/signatures.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import { type Argument, childrenOf, type Expr } from "../../model/typed.ts";
import { BOOL, type FunctionType, resultWithUpdates, STR, type Type, VOID } from "../../model/types.ts";
import { type Context, checkAgain, fail, findBinding } from "../context.ts";
import { hold, literal, sequence } from "../nodes.ts";
import { overlapOf, type Place, placeOf } from "../places.ts";
import type { Given } from "./arguments.ts";
import { callPrelude } from "./callees.ts";

const PASSED_TWICE = "the same place is passed twice as `mut`";

function panicIfAll(cx: Context, tests: readonly Expr[], span: Span): Expr {
  const condition = tests.reduce((left, right) => ({ kind: "logical", operator: "&&", left, right, type: BOOL, span }));
  const consequent = callPrelude(cx, "panic", [literal(PASSED_TWICE, STR, span)], { span });
  return { kind: "if", condition, consequent, type: VOID, span };
}

/** A call whose arguments have been checked. */
export interface CheckedCall {
  /** Undefined for a function value. */
  readonly def?: FunctionDef;
  readonly type: FunctionType;
  readonly given: readonly Given[];
  readonly positions: readonly number[];
  readonly checked: readonly Argument[];
}

/** The variable or constant that a value is, or is a part of. */
function rootOf(expr: Expr): Expr {
  const isIndex = expr.kind === "call" && expr.callee.def.name === "index" && expr.callee.def.owner?.kind === "trait";
  const [whole] = isIndex || ["field", "element", "retype"].includes(expr.kind) ? childrenOf(expr) : [];
  return whole ? rootOf(whole) : expr;
}

/** In `c |> .tick()` the place is `c`. */
function unpiped(node: Ast.Expression, source: Ast.Expression | undefined): Ast.Expression {
  if (node.kind === "member" || node.kind === "index") return { ...node, object: unpiped(node.object, source) };
  return node.kind === "piped" && source ? source : node;
}

export function withWriteBack(
  cx: Context,
  { def, type, given, positions, checked }: CheckedCall,
  build: (args: readonly Argument[], result: Type) => Expr,
): Expr {
  const { conventions } = type;
  if (!conventions) return build(checked, type.result);
  const args = checked.map((arg) => ({ ...arg, consumed: conventions[arg.position] === "sink" }));
  if (!conventions.includes("mut")) return build(args, type.result);

  const statements: Expr[] = [];
  const places = new Map<number, Place>();
  const others: Argument[] = [];
  const nodes = given.map(({ value }) => unpiped(value, cx.piped?.node));
  const hasIndex = (node: Ast.Expression, at: number): boolean =>
    conventions[positions[at]] === "mut" && findAll(node, "index").length > 0;
  const holdsOthers = args.length > 2 || nodes.some(hasIndex);
  for (const arg of args) {
    const at = positions.indexOf(arg.position);
    const node = nodes[at];
    const root = node && rootName(node);
    // A method may change a temporary, such as a call's result; the change is then dropped with it.
    const isTemporary =
      given[at]?.checked &&
      rootOf(arg.value).kind !== "constant" &&
      (root === undefined || !(findBinding(cx, root) || lookupValue(cx.module, root)?.kind === "constant"));
    if (!node || conventions[arg.position] !== "mut" || isTemporary) {
      others.push(holdsOthers ? { ...arg, value: hold(cx, "argument", arg.value, statements) } : arg);
      continue;
    }
    if (rootName(given[at].value) !== root && cx.piped && findAll(cx.piped.node, "index").length > 0)
      return fail(cx, "immutable", node.span, "cannot change an element through a pipe", {
        help: "write the call without `|>`",
      });
    const around = { written: nodes.filter((_, other) => conventions[positions[other]] === "mut"), code: nodes };
    const place = checkAgain(cx, node.span, (again) => placeOf(again, node, statements, "change", around));
    if (!place) return { kind: "error", type: type.result, span: node.span };
    if (![place.type, arg.value.type].every((one) => cx.inference.unify(one, type.params[arg.position])))
      return fail(cx, "mismatch", node.span, "type mismatch: a `mut` argument has exactly the parameter's type");
    for (const other of places.values()) {
      const tests = overlapOf(cx, other, place);
      if (tests?.length === 0)
        return fail(cx, "arguments", node.span, PASSED_TWICE, {
          help: "copy one into a variable of its own",
          note: { span: other.span, message: "first passed here" },
        });
      if (tests) statements.push(panicIfAll(cx, tests, node.span));
    }
    places.set(arg.position, place);
    cx.body.writeBacks.push(place.root);
  }
  const isResultDropped = def !== undefined && dropsResult(def);
  // Places are read last, so that the other arguments can still see and change them.
  const call = build(
    [...others, ...[...places].map(([position, place]) => ({ position, value: place.read(), consumed: false }))],
    resultWithUpdates(type, isResultDropped),
  );
  const changed = [...conventions.keys()].filter((position) => conventions[position] === "mut");
  if (changed.length === 1 && isResultDropped)
    return sequence([...statements, places.get(changed[0])?.write(call) ?? call], undefined, call.span);

  const outcome = hold(cx, "outcome", call, statements);
  const part = (index: number, partType: Type): Expr => ({
    kind: "element",
    object: outcome,
    index,
    type: partType,
    span: call.span,
  });
  for (const [at, position] of changed.entries()) {
    const place = places.get(position);
    if (place) statements.push(place.write(part(at + 1, place.type)));
  }
  return sequence(statements, part(0, type.result), call.span);
}
