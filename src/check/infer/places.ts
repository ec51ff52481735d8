/** What can be assigned: a variable, or a path of fields and indexes under one. */
import type { Span } from "../../diagnostics/index.ts";
import { lookupValue } from "../../resolve/index.ts";
import { type Ast, findAll, rootName } from "../../syntax/index.ts";
import { quote } from "../model/show.ts";
import type { Expr, Local, Step } from "../model/typed.ts";
import { argumentsOf, ERROR, elementOf, freshVariable, INT, MAP, resolved, type Type, VOID } from "../model/types.ts";
import type { Cause } from "../solve/complaints.ts";
import { requireKey } from "../solve/well-formed.ts";
import { checkIndex, indexInto, memberOf } from "./access.ts";
import { callPrelude } from "./calls/callees.ts";
import { coerce } from "./coercion.ts";
import { type Context, fail, faulty, findBinding, newLocal, read, recordVariable } from "./context.ts";
import { check, infer } from "./expressions.ts";
import { mismatch } from "./mismatches.ts";
import { hold, sequence } from "./nodes.ts";
import { applyBinary } from "./operators.ts";

export interface Place {
  /** Of the value that is written. Reading a map's entry gives an `Option` of it. */
  readonly type: Type;
  readonly span: Span;
  readonly root: Local;
  /** Undefined below a user's `IndexSet`. */
  readonly steps?: readonly Step[];
  read(): Expr;
  write(value: Expr): Expr;
}

const REASONS: Readonly<Record<Exclude<Local["mode"], "mutable">, string>> = {
  immutable: "remove the `$` where it is declared",
  parameter: "you cannot assign to parameters; copy it into a variable with `let`",
  loop: "you cannot assign to loop variables; copy it into a variable with `let`",
};

const SELF_REASON =
  "a trait's method changes `self` only if an impl in the trait's own module does; copy it with `let`";

export function inferAssignment(cx: Context, { target, operator, value, span }: Ast.ExpressionOf<"assign">): Expr {
  const statements: Expr[] = [];
  const place = placeOf(cx, target, statements, "assign to", { written: [], code: [target, value] });
  if (!place) {
    check(cx, value, ERROR);
    return faulty(cx, span);
  }
  const stored = operator
    ? coerce(cx, applyBinary(cx, operator, place.read(), value, span), place.type)
    : check(cx, value, place.type);
  return sequence(statements, { ...place.write(stored), span }, span);
}

/**
 * What must all be true at run time for two places to share a value: none if they always do, and undefined if they
 * never do.
 */
export function overlapOf(cx: Context, a: Place, b: Place): Expr[] | undefined {
  if (a.root !== b.root) return undefined;
  const tests: Expr[] = [];
  for (const [at, step] of a.steps?.slice(0, b.steps?.length ?? 0).entries() ?? []) {
    const [one, other] = [keyOf(step), keyOf(b.steps?.[at] ?? step)];
    if (typeof one !== "object" || typeof other !== "object") {
      if (one !== other) return undefined;
    } else if (one.kind === "literal" && other.kind === "literal") {
      if (one.value !== other.value) return undefined;
    } else if (one.kind !== "local" || other.kind !== "local" || one.local !== other.local)
      tests.push(callPrelude(cx, "Eq.equals", [one, other], { span: b.span }));
  }
  return tests;
}

function keyOf(step: Step): string | number | Expr {
  if (step.kind === "field" || step.kind === "element") return step.kind === "field" ? step.name : step.index;
  return step.kind === "listIndex" ? step.index : step.key;
}

/** What runs before a place is written: other places that are, and any code. */
export type Surroundings = Readonly<{ written: readonly Ast.Expression[]; code: readonly Ast.Expression[] }>;

/** Errs towards yes. */
function mayChange(cx: Context, name: string, { written, code }: Surroundings): boolean {
  const isRoot = (node: Ast.Expression): boolean => rootName(node) === name;
  const hasMutParameters = (): boolean =>
    [...cx.checker.impls.reachOf(cx.module)].some((module) => module.allowsExtensions);
  const changes = (node: Ast.Expression): boolean =>
    findAll(node, "assign").some(({ target }) => isRoot(target)) ||
    findAll(node, "pipe").some(({ value }) => isRoot(value)) ||
    findAll(node, "call").some(
      ({ callee, args }) =>
        isRoot(callee) || (args.some(({ value }) => isRoot(value)) && (callee.kind === "member" || hasMutParameters())),
    );
  return written.some(isRoot) || code.some(changes);
}

/** Indexes are evaluated once, in `statements`. Undefined once a fault has been reported. */
export function placeOf(
  cx: Context,
  node: Ast.Expression,
  statements: Expr[],
  verb: "assign to" | "change",
  around: Surroundings,
): Place | undefined {
  if (node.kind === "name") return variablePlace(cx, node, verb);
  if (node.kind !== "member" && node.kind !== "index") {
    refuseAsPlace(cx, node.span, verb);
    return undefined;
  }
  const parent = placeOf(cx, node.object, statements, verb, around);
  if (!parent) return undefined;
  const object = parent.read();
  if (cx.inference.settle(object.type).kind === "variable") {
    fail(cx, "cannotInfer", node.object.span, "the type of this value must be known before a part of it is assigned");
    return undefined;
  }
  // A program's `Index` may give another type than its `IndexSet` takes.
  if (!parent.steps && !cx.inference.unify(object.type, parent.type)) {
    mismatch(cx, node.object.span, parent.type, object.type);
    return undefined;
  }
  if (node.kind === "index") return indexPlace(cx, parent, node, statements, around);
  const part = memberOf(cx, object, node.name, node.span);
  if (part.kind === "field") return descend(cx, parent, { kind: "field", name: part.name }, part.type, part);
  if (part.kind === "element") return descend(cx, parent, { kind: "element", index: part.index }, part.type, part);
  if (part.kind === "retype") return { ...parent, type: part.type, span: node.span, read: () => part };
  if (resolved(part.type).kind !== "error") refuseAsPlace(cx, node.span, verb);
  return undefined;
}

function refuseAsPlace(cx: Context, span: Span, verb: string): void {
  fail(cx, "immutable", span, `cannot ${verb} this expression`, {
    help: "use a variable, or a field or element of one",
  });
}

function variablePlace(cx: Context, node: Ast.ExpressionOf<"name">, verb: string): Place | undefined {
  const { name, span } = node;
  const binding = findBinding(cx, name);
  if (binding?.kind !== "local") {
    if (binding || lookupValue(cx.module, name))
      fail(cx, "immutable", span, `cannot ${verb} immutable binding \`${name}\``);
    else if (infer(cx, node).kind !== "error") refuseAsPlace(cx, span, verb);
    return undefined;
  }
  const { local } = binding;
  recordVariable(cx, { text: name, span }, local);
  const note = { span: local.span, message: "declared here" };
  if (local.mode !== "mutable") {
    const help = name === "self" ? SELF_REASON : REASONS[local.mode];
    fail(cx, "immutable", span, `cannot ${verb} immutable binding \`${name}\``, { help, note });
  } else if (local.frame !== cx.frame) {
    fail(cx, "immutable", span, `cannot ${verb} \`${name}\`, which this closure captured by value`, {
      help: "a closure cannot mutate captured bindings; return the new value from it, or use a `for` loop",
      note,
    });
  } else {
    local.assigned = true;
    return direct(local, [], local.type, read(cx, local, span));
  }
  return undefined;
}

function direct(root: Local, steps: readonly Step[], type: Type, current: Expr): Place {
  const { span } = current;
  return {
    type,
    span,
    root,
    steps,
    read: () => current,
    write: (value) => ({ kind: "assign", local: root, steps, value, type: VOID, span }),
  };
}

function descend(cx: Context, parent: Place, step: Step, type: Type, current: Expr): Place {
  if (parent.steps) return direct(parent.root, [...parent.steps, step], type, current);
  const { span } = current;
  const write = (value: Expr): Expr => {
    const statements: Expr[] = [];
    const stored = hold(cx, "stored", value, statements);
    const local = { ...newLocal(cx, "part", parent.type, span, "mutable"), assigned: true };
    statements.push(
      { kind: "let", local, value: parent.read(), type: VOID, span },
      direct(local, [step], type, current).write(stored),
    );
    return sequence(statements, parent.write(read(cx, local, span)), span);
  };
  return { type, span, root: parent.root, read: () => current, write };
}

function indexPlace(
  cx: Context,
  parent: Place,
  node: Ast.ExpressionOf<"index">,
  statements: Expr[],
  around: Surroundings,
): Place | undefined {
  const { span } = node;
  const object = parent.read();
  const written = checkIndex(cx, object, () => object, node.index);
  const isSteady =
    written.kind === "local" && (written.local.mode !== "mutable" || !mayChange(cx, written.local.name, around));
  const key = isSteady ? written : hold(cx, "index", written, statements);
  const element = elementOf(object.type);
  if (element) {
    const index = coerce(cx, key, INT);
    return descend(cx, parent, { kind: "listIndex", index, span }, element, indexInto(cx, object, index, span));
  }
  const entry = argumentsOf(object.type, MAP);
  if (entry)
    return descend(
      cx,
      parent,
      { kind: "mapKey", key, keys: requireKey(cx.checker, cx.inference, entry[0], span) },
      entry[1],
      indexInto(cx, object, key, span),
    );

  const explain: Cause["explain"] = () => ({
    problem: "notIndexable",
    message: `cannot assign to an element of ${quote(object.type)}: it does not implement \`IndexSet\` for ${quote(key.type)}`,
    help: "implement `IndexSet<Key, Value>` for the type, or build a new value",
  });
  const type = freshVariable();
  const cause = { span, explain };
  const args = [object.type, key.type, type];
  cx.inference.requireTrait({ trait: cx.checker.preludeTrait("IndexSet"), args }, cause);
  const write = (value: Expr): Expr => {
    const first: Expr[] = [];
    const stored = hold(cx, "stored", value, first);
    return sequence(first, parent.write(callPrelude(cx, "IndexSet.updated", [object, key, stored], cause, args)), span);
  };
  return { type, span, root: parent.root, read: () => indexInto(cx, object, key, span), write };
}
