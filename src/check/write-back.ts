/** A call with `mut` parameters returns their new values, which are then assigned to the places passed. */
import type { Span } from "../diagnostics/index.ts";
import { rootName } from "../syntax/index.ts";
import type { Given } from "./arguments.ts";
import { callPrelude } from "./callees.ts";
import { type Context, fail, findBinding } from "./context.ts";
import { hold, literal, sequence } from "./nodes.ts";
import { overlapOf, type Place, placeOf } from "./places.ts";
import type { Argument, Expr } from "./typed.ts";
import { BOOL, type FunctionType, isVoid, resultWithUpdates, STR, type Type, VOID } from "./types.ts";

const PASSED_TWICE = "the same place is passed twice as `mut`";

function panicIfAll(cx: Context, tests: readonly Expr[], span: Span): Expr {
  const condition = tests.reduce((left, right) => ({ kind: "logical", operator: "&&", left, right, type: BOOL, span }));
  const consequent = callPrelude(cx, "panic", [literal(PASSED_TWICE, STR, span)], { span });
  return { kind: "if", condition, consequent, type: VOID, span };
}

export function withWriteBack(
  cx: Context,
  type: FunctionType,
  given: readonly Given[],
  positions: readonly number[],
  checked: readonly Argument[],
  build: (args: readonly Argument[], result: Type) => Expr,
): Expr {
  const { conventions } = type;
  if (!conventions) return build(checked, type.result);
  const args = checked.map((arg) => ({ ...arg, consumed: conventions[arg.position] === "sink" }));
  if (!conventions.includes("mut")) return build(args, type.result);

  const statements: Expr[] = [];
  const places = new Map<number, Place>();
  const others: Argument[] = [];
  for (const arg of args) {
    const { value: node, checked: isReceiver } = given[positions.indexOf(arg.position)] ?? {};
    const root = node && rootName(node);
    // A method may change a temporary, such as a call's result; the change is then dropped with it.
    const isTemporary = isReceiver && (root === undefined || !findBinding(cx, root));
    if (!node || conventions[arg.position] !== "mut" || isTemporary) {
      others.push(args.length > 2 ? { ...arg, value: hold(cx, "argument", arg.value, statements) } : arg);
      continue;
    }
    const place = placeOf(cx, node, statements, "change");
    if (!place) return { kind: "error", type: type.result, span: node.span };
    if (!cx.inference.unify(place.type, type.params[arg.position]))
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
  // Places are read last, so that the other arguments can still see and change them.
  const call = build(
    [...others, ...[...places].map(([position, place]) => ({ position, value: place.read(), consumed: false }))],
    resultWithUpdates(type),
  );
  const changed = [...conventions.keys()].filter((position) => conventions[position] === "mut");
  if (changed.length === 1 && isVoid(type.result))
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
