import { type Expr, type ExprOf, INT, partsOf, type RangeBounds, resolved, tupleOf } from "../check/index.ts";
import { binary, call, element, fresh, hasTag, ifThen, literal, member, not, runtime, store, use } from "./build.ts";
import { dispatch, parentWitnesses } from "./dictionaries.ts";
import { lowerAll, lowerValue } from "./expressions.ts";
import type { Block, Label, Statement, Value, Variable } from "./ir.ts";
import { operation } from "./operations.ts";
import { type Destination, DISCARD, declareLocal, type Scope } from "./scope.ts";
import { lowerBlock } from "./statements.ts";
import { awaitedOutside, callClosure } from "./suspension.ts";

export function lowerLoop(
  scope: Scope,
  { target, condition, body, span }: ExprOf<"loop">,
  destination: Destination,
  out: Statement[],
): void {
  const label = { name: target.name ?? "loop" };
  const before: Statement[] = [];
  const test = condition && lowerValue(scope, condition, before);
  scope.exits.set(target, { destination: condition ? DISCARD : destination, label, resume: label });
  const block = lowerBlock(scope, body, DISCARD);
  if (!test || before.length === 0) out.push({ kind: "while", label, test, body: block, span });
  else {
    // A `break` in the condition means an outer loop, which its label still names from in here.
    out.push({
      kind: "while",
      label,
      body: [...before, ifThen(not(test), [{ kind: "break", label }]), ...block],
      span,
    });
  }
}

export function lowerFor(scope: Scope, { target, item, source, body, span }: ExprOf<"for">, out: Statement[]): void {
  const label = { name: target.name ?? "loop" };
  const outer = scope.exits.get(target);
  const inside = (): [Variable, Block] => {
    const variable = declareLocal(scope, item);
    scope.exits.set(target, { destination: DISCARD, label: outer?.label ?? label, resume: label, list: outer?.list });
    const block = lowerBlock(scope, body, DISCARD);
    if (outer) scope.exits.set(target, outer);
    else scope.exits.delete(target);
    return [variable, block];
  };
  if (source.kind === "range") {
    out.push({ ...rangeLoop(scope, source.bounds, label, inside, out), span });
    return;
  }
  if (source.kind === "iterator" && isErasure(source.value) && !(scope.canAwait && scope.flow)) {
    out.push({ ...ownIteratorLoop(scope, source.value, label, inside, out), span });
    return;
  }
  const value = lowerValue(scope, source.value, out);
  const [variable, block] = inside();
  if (source.kind === "native") {
    out.push({ kind: "forOf", label, variable, source: value, body: block, span });
    return;
  }
  if (source.kind === "stream") {
    const consumer = value.kind === "variable" && !value.variable.mutable ? value : store(value, "consumer", out);
    const received = fresh("received");
    const receive: Statement = {
      kind: "let",
      variable: received,
      value: awaitedOutside(call(runtime("receive", "tasks"), [consumer], span)),
      span,
    };
    const unwrap: Statement = { kind: "let", variable, value: member(use(received), "value", item.type) };
    out.push({
      kind: "while",
      label,
      body: [receive, ifThen(hasTag(use(received), "None"), [{ kind: "break", label }]), unwrap, ...block],
      span,
    });
    return;
  }
  const step = fresh("step");
  const twin = scope.canAwait && scope.flow?.maySuspend(source.value);
  const advance = (iterator: Value): Value => callClosure(member(iterator, "__step"), [literal(false)], { span, twin });
  const first: Statement = { kind: "let", variable, value: member(use(step), "item", item.type) };
  out.push({
    kind: "for",
    label,
    variable: step,
    start: advance(value),
    test: hasTag(use(step), "Yield"),
    next: advance(member(use(step), "rest")),
    body: [first, ...block],
    span,
  });
}

/** Whether it turns an iterator of the program's own into the prelude's `Iter`. */
export function isErasure(expr: Expr): expr is ExprOf<"call"> {
  const def = expr.kind === "call" ? expr.callee.def : undefined;
  return def?.module.standardName === "std.prelude" && /^erase(?:_both_ends)?$/.test(def.name);
}

function ownIteratorLoop(
  scope: Scope,
  { callee, args: [{ value: source }], type, span }: ExprOf<"call">,
  label: Label,
  inside: () => [Variable, Block],
  out: Statement[],
): Statement {
  const { checker } = scope.unit;
  const [own] = callee.witnesses;
  const witness = callee.def.name === "erase" ? own : parentWitnesses(own)[0];
  const [item] = partsOf(resolved(type));
  const option = checker.preludeType("Option", item);
  const iterator = { ...fresh("iterator", source.type), mutable: true };
  out.push({ kind: "let", variable: iterator, value: lowerValue(scope, source, out), span });
  const body: Statement[] = [];
  const site = { span, type: tupleOf([option, source.type]) };
  const next = dispatch(scope, witness, checker.preludeFunction("Iterator.next"), [use(iterator)], [], site, body);
  const step = store(next, "step", body);
  const found = store(element(step, 0, option), "found", body);
  const [variable, block] = inside();
  body.push(
    ifThen(hasTag(found, "None"), [{ kind: "break", label }]),
    { kind: "assign", variable: iterator, value: element(step, 1, source.type) },
    { kind: "let", variable, value: member(found, "value", item) },
  );
  return { kind: "while", label, body: [...body, ...block] };
}

/** Counting from a literal in steps this small would take centuries to leave the range that a double holds exactly. */
const SMALL_STEP = 16;

function rangeLoop(
  scope: Scope,
  bounds: RangeBounds,
  label: Label,
  inside: () => [Variable, Block],
  out: Statement[],
): Statement {
  const values = lowerAll(scope, [bounds.start, bounds.end ?? [], bounds.step ?? []].flat(), out);
  const isFixed = (value: Value): boolean =>
    value.kind === "literal" || value.kind === "global" || (value.kind === "variable" && !value.variable.mutable);
  const holdsStart = values.slice(1).some((value) => !isFixed(value)) && values[0].kind !== "variable";
  const [start, ...rest] = values.map((value, at) =>
    isFixed(value) || (at === 0 && !holdsStart)
      ? value
      : store(value, at === 0 ? "start" : at === 1 && bounds.end ? "end" : "step", out),
  );
  const end = bounds.end && rest[0];
  const step = bounds.step ? rest[rest.length - 1] : literal(1);
  const stride = step.kind === "literal" && typeof step.value === "number" ? step.value : 0;
  if (stride === 0) out.push({ kind: "evaluate", value: operation("checkStep", [step], bounds.step?.span) });

  const [variable, body] = inside();
  const current = use(variable);
  const within = (operator: string): Value => binary(operator + (bounds.inclusive ? "=" : ""), current, end ?? current);
  const either: Value = {
    kind: "conditional",
    test: binary(">", step, literal(0)),
    consequent: within("<"),
    alternate: within(">"),
  };
  const test = end && (stride === 0 ? either : within(stride > 0 ? "<" : ">"));
  const staysSmall =
    start.kind === "literal" &&
    Math.abs(Number(start.value)) < 2 ** 32 &&
    stride !== 0 &&
    Math.abs(stride) <= SMALL_STEP;
  const next = staysSmall
    ? binary(stride > 0 ? "+" : "-", current, literal(Math.abs(stride)))
    : operation(end ? "advance" : "add", [current, step], bounds.start.span, INT);
  return { kind: "for", label, variable, start, test, next, body };
}
