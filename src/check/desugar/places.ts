/** What can be assigned: a variable, or a path of fields and indexes under one. */

import type { Span } from "../../diagnostics/index.ts";
import { indexSetCause, refuseAsPlace } from "../infer/assignments.ts";
import { callPrelude } from "../infer/calls/callees.ts";
import { fail, faulty, newLocal, read } from "../infer/context.ts";
import { diverges } from "../infer/nodes.ts";
import { shapeOfType } from "../items/type-definitions.ts";
import type { IndexSugar } from "../model/sugar.ts";
import type { Expr, ExprOf, Local, Step } from "../model/typed.ts";
import type { Type } from "../model/types.ts";
import { argumentsOf, elementOf, INT, isType, MAP, resolved, typeKey, VOID } from "../model/types.ts";
import { requireKey } from "../solve/well-formed.ts";
import { operandUnder, rootOf } from "./changes.ts";
import { desugar } from "./expressions.ts";
import type { Scope } from "./scope.ts";
import { isWritable } from "./scope.ts";
import { Sequence } from "./sequence.ts";

/** The way from a value to a part of it. A key has been evaluated, and may be read any number of times. */
type Link =
  | Extract<Step, { kind: "field" | "element" }>
  | Readonly<{ kind: "index"; key: Expr }>
  /** The inside of a newtype, which is the same JavaScript value. */
  | Readonly<{ kind: "inner" }>;

export interface Place {
  /** Of the value that is written. Reading a map's entry gives an `Option` of it. */
  readonly type: Type;
  readonly span: Span;
  readonly root: ExprOf<"local">;
  /** Undefined for the variable itself. */
  readonly within?: Readonly<{ parent: Place; link: Link }>;
  read(): Expr;
}

/** Evaluates the keys of a path, in `sequence`. Undefined, with nothing evaluated, if the expression is no path. */
export function pathOf(cx: Scope, expr: Expr, sequence: Sequence): Place | undefined {
  const { type, span } = expr;
  const below = (whole: Expr, link: Link, part: (whole: Expr) => Expr): Place | undefined => {
    const parent = pathOf(cx, whole, sequence);
    return parent && { type, span, root: parent.root, within: { parent, link }, read: () => part(parent.read()) };
  };
  switch (expr.kind) {
    case "local":
      return { type, span, root: expr, read: () => expr };
    case "field":
      return below(expr.object, { kind: "field", name: expr.name }, (object) => ({ ...expr, object }));
    case "element":
      return below(expr.object, { kind: "element", index: expr.index }, (object) => ({ ...expr, object }));
    case "retype":
      if (shapeOfType(expr.value.type)?.kind !== "newtype") return undefined;
      return below(expr.value, { kind: "inner" }, (value) => ({ ...expr, value }));
    case "deferred":
      return expr.cell.expr && pathOf(cx, expr.cell.expr, sequence);
    case "sugar": {
      const { sugar } = expr;
      if (sugar.kind === "index") return elementPath(cx, expr, sugar, sequence);
      const bound = sugar.kind === "operand" ? cx.operands.get(sugar.operand) : undefined;
      return bound && "place" in bound ? bound.place : undefined;
    }
    default:
      return undefined;
  }
}

function elementPath(cx: Scope, { type, span }: Expr, index: IndexSugar, sequence: Sequence): Place | undefined {
  const parent = pathOf(cx, index.object.value, sequence);
  if (!parent) return undefined;
  cx.operands.set(index.object, { place: parent });
  const key = sequence.hold("index", desugar(cx, index.key.value));
  cx.operands.set(index.key, { value: key });
  return {
    type: index.stored ?? argumentsOf(index.object.value.type, MAP)?.[1] ?? type,
    span,
    root: parent.root,
    within: { parent, link: { kind: "index", key } },
    read: () => (index.read ? desugar(cx, index.read) : faulty(cx, span)),
  };
}

const REASONS: Readonly<Record<Exclude<Local["mode"], "mutable">, string>> = {
  immutable: "remove the `$` where it is declared",
  parameter: "you cannot assign to parameters; copy it into a variable with `let`",
  loop: "you cannot assign to loop variables; copy it into a variable with `let`",
};

const SELF_REASON =
  "a trait's method changes `self` only if an impl in the trait's own module does; copy it with `let`";

/** A path that may be written. Undefined once a fault has been reported. */
export function placeOf(cx: Scope, expr: Expr, sequence: Sequence, verb: "assign to" | "change"): Place | undefined {
  const place = pathOf(cx, expr, sequence);
  if (!place) {
    refuse(cx, expr, verb);
    return undefined;
  }
  const { local, span } = place.root;
  const note = { span: local.span, message: "declared here" };
  const isCaptured = local.frame !== cx.frame;
  if (local.mode !== "mutable" && !isWritable(cx, local) && !(isCaptured && local.name === "self")) {
    const help = local.name === "self" ? SELF_REASON : REASONS[local.mode];
    fail(cx, "immutable", span, `cannot ${verb} immutable binding \`${local.name}\``, { help, note });
  } else if (isCaptured) {
    fail(cx, "immutable", span, `cannot ${verb} \`${local.name}\`, which this closure captured by value`, {
      help: "a closure cannot mutate captured bindings; return the new value from it, or use a `for` loop",
      note,
    });
  } else {
    local.assigned = true;
    return place;
  }
  return undefined;
}

function refuse(cx: Scope, expr: Expr, verb: string): void {
  const operand = operandUnder(expr);
  const root = rootOf(operand?.isPath ? operand.value : expr);
  if ([expr, desugar(cx, root)].some(({ type }) => resolved(type).kind === "error")) faulty(cx, expr.span);
  else if (root.kind === "constant")
    fail(cx, "immutable", root.span, `cannot ${verb} immutable binding \`${root.def.name}\``);
  else if (root.kind === "local" && (expr.kind === "retype" || expr.kind === "box")) refuseCoercion(cx, expr.span);
  else refuseAsPlace(cx, expr.span, verb);
}

export function refuseCoercion(cx: Scope, span: Span): void {
  fail(cx, "mismatch", span, "type mismatch: a `mut` argument has exactly the parameter's type");
}

/** The step that `lower/` takes by itself. A newtype needs none, and a program's `IndexSet` is a call. */
function stepTo(cx: Scope, { parent, link }: NonNullable<Place["within"]>, span: Span): Step | undefined {
  if (link.kind !== "index") return link.kind === "inner" ? undefined : link;
  const { key } = link;
  if (elementOf(parent.type) && (diverges(key) || isType(key.type, INT)))
    return { kind: "listIndex", index: key, span };
  const entry = argumentsOf(parent.type, MAP);
  return entry && { kind: "mapKey", key, keys: requireKey(cx.checker, cx.inference, entry[0], span) };
}

export function write(cx: Scope, place: Place, value: Expr): Expr {
  const { span } = place;
  const steps: Step[] = [];
  let base = place;
  for (; base.within; base = base.within.parent) {
    const step = stepTo(cx, base.within, base.span);
    if (step) steps.unshift(step);
    else if (base.within.link.kind === "index") break;
  }
  if (base.within?.link.kind !== "index")
    return { kind: "assign", local: place.root.local, steps, value, type: VOID, span };

  // `grid[key].x = value` is `part = grid[key]; part.x = value; grid = grid.updated(key, part)`.
  const {
    parent,
    link: { key },
  } = base.within;
  const sequence = new Sequence(cx);
  let stored = sequence.hold("stored", value);
  if (steps.length > 0) {
    const local = { ...newLocal(cx, "part", base.type, span, "mutable"), assigned: true };
    sequence.run({ kind: "let", local, value: base.read(), type: VOID, span });
    sequence.run({ kind: "assign", local, steps, value: stored, type: VOID, span });
    stored = read(cx, local, span);
  }
  const object = parent.read();
  const cause = indexSetCause(object.type, key.type, base.span);
  const updated = callPrelude(cx, "IndexSet.updated", [object, key, stored], cause, [object.type, key.type, base.type]);
  return sequence.end(write(cx, parent, updated), span);
}

function linksOf({ within }: Place): Link[] {
  return within ? [...linksOf(within.parent), within.link] : [];
}

/**
 * What must all be true at run time for two places to share a value: nothing if they always do, or if it cannot be
 * told. Undefined if they never do.
 */
export function overlapOf(cx: Scope, a: Place, b: Place): Expr[] | undefined {
  if (a.root.local !== b.root.local) return undefined;
  const others = linksOf(b);
  const tests: Expr[] = [];
  for (const [at, link] of linksOf(a).slice(0, others.length).entries()) {
    const other = others[at];
    if (link.kind === "field" && other.kind === "field" && link.name !== other.name) return undefined;
    if (link.kind === "element" && other.kind === "element" && link.index !== other.index) return undefined;
    if (link.kind !== "index" || other.kind !== "index") continue;
    const [one, two] = [link.key, other.key];
    if (typeKey(one.type) !== typeKey(two.type)) return undefined;
    if (one.kind === "literal" && two.kind === "literal") {
      if (one.value !== two.value) return undefined;
    } else if (one.kind !== "local" || two.kind !== "local" || one.local !== two.local) {
      const canCompare = cx.inference.solver.mayHold({ trait: cx.checker.preludeTrait("Eq"), args: [one.type] });
      if (canCompare) tests.push(callPrelude(cx, "Eq.equals", [one, two], { span: b.span }));
    }
  }
  return tests;
}
