import {
  argumentsOf,
  BOOL,
  BYTE,
  type Callee,
  CHAR,
  DURATION,
  dropsResult,
  type Expr,
  type ExprOf,
  elementOf,
  FLOAT,
  type FunctionDef,
  INT,
  isType,
  MAP,
  resolved,
  runtimeBinding,
  SET,
  SIZE,
  STR,
  suspensionsOf,
  type Type,
  targetOf,
  type Witness,
  writtenTwin,
} from "../check/index.ts";
import type { Span } from "../diagnostics/index.ts";
import { attributeText } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";
import { withClosuresLeaving } from "./boundary.ts";
import {
  array,
  call,
  callRuntime,
  fresh,
  hasTag,
  isUndefined,
  member,
  not,
  runtime,
  store,
  UNDEFINED,
  use,
} from "./build.ts";
import { dispatch, implementationOf, witnessValues } from "./dictionaries.ts";
import { lowerAll } from "./expressions.ts";
import { globalOf, twinOf } from "./functions.ts";
import type { Block, Statement, Value } from "./ir.ts";
import { isOperator, operation } from "./operations.ts";
import { pinningOf } from "./pinning.ts";
import type { Scope } from "./scope.ts";
import { awaited, awaitedOutside, awaits, callClosure, dual, suspending } from "./suspension.ts";
import { isPure } from "./traverse.ts";

/** Evaluates arguments in written order, and gives them in the parameters' order. */
export function lowerArguments(
  scope: Scope,
  args: readonly Readonly<{ position: number; value: Expr }>[],
  out: Statement[],
): Value[] {
  const values = lowerAll(
    scope,
    args.map(({ value }) => value),
    out,
  );
  if (args.every(({ position }, at) => position === at)) return values;
  const effects = [...values.keys()].filter((at) => !isPure(values[at]));
  const isReordered = effects.some((at, nth) => nth > 0 && args[at].position < args[effects[nth - 1]].position);
  if (isReordered) for (const at of effects.slice(0, -1)) values[at] = store(values[at], "argument", out);
  const placed: Value[] = [];
  for (const [at, { position }] of args.entries()) placed[position] = values[at];
  return Array.from(placed, (value) => value ?? UNDEFINED);
}

/** Omitted arguments are `undefined`, which is written only where a dictionary follows it. */
export function withExtras(args: readonly Value[], arity: number, extras: readonly Value[]): Value[] {
  return extras.length === 0
    ? [...args]
    : [...args, ...Array<Value>(Math.max(0, arity - args.length)).fill(UNDEFINED), ...extras];
}

export interface Site {
  readonly span?: Span;
  readonly type?: Type;
  /** An argument may be a suspending closure, so the call goes to the function's twin. */
  readonly twin?: boolean;
}

export function lowerCall(scope: Scope, expr: ExprOf<"call">, out: Statement[]): Value {
  const { callee, span, type } = expr;
  const twin = scope.canAwait && scope.flow?.needsTwin(expr);
  return applyCallee(scope, callee, lowerArguments(scope, expr.args, out), { span, type, twin }, out);
}

export function lowerValueCall(scope: Scope, expr: ExprOf<"callValue">, out: Statement[]): Value {
  const { target, args, span, type } = expr;
  const operands = [{ position: -1, value: target }, ...args].map(({ position, value }) => ({
    position: position + 1,
    value,
  }));
  const [callee, ...values] = lowerArguments(scope, operands, out);
  const twin = scope.canAwait && scope.flow?.needsTwin(expr);
  return callClosure(callee, values, { span, type, twin });
}

function applyCallee(scope: Scope, callee: Callee, given: readonly Value[], site: Site, out: Statement[]): Value {
  const { def, witnesses, direct } = callee;
  const args = withClosuresLeaving(scope.unit, callee, given);
  // A closure in the result may keep the dictionaries, and be handed a suspending one later.
  const keeps = scope.flow?.expectsClosures && (!site.type || scope.flow.holds(site.type));
  const inner = site.twin || keeps ? { ...scope, forTwin: true } : scope;
  if (def.owner?.kind !== "trait" || direct) return applyFunction(inner, def, args, witnesses, [], site, out);
  return dispatch(inner, witnesses[0], def, args, witnessValues(inner, witnesses.slice(1), out), site, out);
}

/** Calls a function whose body is known. `extras` are dictionaries that follow those of `witnesses`. */
export function applyFunction(
  scope: Scope,
  def: FunctionDef,
  args: readonly Value[],
  witnesses: readonly Witness[],
  extras: readonly Value[],
  site: Site,
  out: Statement[],
): Value {
  const binding = runtimeBinding(def);
  const { checker } = scope.unit;
  const written = site.twin ? def.module.values.get(writtenTwin(def) ?? "")?.symbol : undefined;
  if (written?.kind === "function") {
    const twin = checker.functionDef(written);
    return applyFunction(scope, twin, args, witnesses, extras, { ...site, twin: !twin.signature().suspends }, out);
  }
  const dictionaries = def.extern ? [] : [...witnessValues(scope, witnesses, out, binding !== undefined), ...extras];
  const all = withExtras(args, def.signature().params.length, dictionaries);
  const isAsync = suspensionsOf(checker).isAsync(def);
  if (binding) {
    const value = applyBinding(def, binding, all, site);
    return isAsync ? awaitedOutside(value) : value;
  }
  const twin = site.twin && !def.extern;
  const value = call(
    { kind: "global", global: twin ? twinOf(scope.unit, def) : globalOf(scope.unit, def) },
    all,
    site.span,
    site.type,
  );
  return twin || isAsync ? awaited(value) : value;
}

function isCollection(type: Type): boolean {
  return Boolean(elementOf(type) ?? argumentsOf(type, MAP) ?? argumentsOf(type, SET));
}

type Binding = Readonly<
  Record<"name" | "from" | "operator" | "property" | "method" | "global", string | undefined> & { isPinned: boolean }
>;

const bindings = new WeakMap<Ast.Attribute, Binding>();

function readBinding(attribute: Ast.Attribute): Binding {
  const known = bindings.get(attribute);
  if (known) return known;
  const binding = {
    name: attributeText(attribute),
    from: attributeText(attribute, "from"),
    operator: attributeText(attribute, "operator"),
    property: attributeText(attribute, "property"),
    method: attributeText(attribute, "method"),
    global: attributeText(attribute, "global"),
    isPinned: attribute.args.some(({ label }) => label?.text === "pinned"),
  };
  bindings.set(attribute, binding);
  return binding;
}

/** What `#js` says that a standard function is. `given` has the dictionaries too. */
function applyBinding(def: FunctionDef, binding: Ast.Attribute, given: readonly Value[], { span, type }: Site): Value {
  const { name, from, operator, property, method, global, isPinned } = readBinding(binding);
  if (name && !from && isOperator(name)) return operation(name, given, span, type);
  const { params } = def.signature();
  const isCalled = Boolean(name ?? method ?? global);
  const all = given.map((arg, at) =>
    isCalled && at < params.length && isCollection(params[at].type) && arg.kind !== "array" && !isUndefined(arg)
      ? callRuntime("native", [arg], undefined, arg.type)
      : arg,
  );
  const args = all.slice(0, params.length);
  const [first, second] = args;
  // A value that may hold a closure of the standard library cannot leave its thread, so neither can what gives it.
  const pinned = isPinned ? [pinningOf(type)] : [];
  if (name) return call(runtime(name, from), [...all, ...pinned], span, type);
  if (property) return member(first, property, type);
  if (method) return call(member(first, method), args.slice(1), span, type);
  if (global) {
    const [root, ...path] = global.split(".");
    return call(
      path.reduce((object: Value, key) => member(object, key), { kind: "host", name: root }),
      args,
      span,
      type,
    );
  }
  if (operator === "!") return not(first);
  if (operator === "-" && !second) return { kind: "unary", operator, operand: first, type, span };
  return operator ? { kind: "binary", operator, left: first, right: second, type, span } : first;
}

/** `(a, b) => f(a, b)` is `f`. */
export function functionOver(
  arity: number,
  names: readonly string[],
  types: readonly Type[],
  body: (args: readonly Value[], out: Statement[]) => Value,
): Value {
  const variables = Array.from({ length: arity }, (_, at) => fresh(names[at] ?? "dictionary", types[at]));
  const statements: Statement[] = [];
  const value = body(
    variables.map((variable) => use(variable)),
    statements,
  );
  // `(a) => await f(a)` is `f` too.
  const inner = value.kind === "unary" && value.operator === "await" ? value.operand : value;
  const passesOn =
    inner.kind === "call" &&
    inner.args.length === arity &&
    inner.args.every((arg, at) => arg.kind === "variable" && arg.variable === variables[at]);
  if (statements.length === 0 && passesOn && ["global", "runtime", "host"].includes(inner.callee.kind))
    return inner.callee;
  const block: Block = [...statements, { kind: "return", value, span: value.span }];
  return { kind: "lambda", params: variables.map((variable) => ({ variable })), body: block, async: awaits(block) };
}

export function parameterNames(def: FunctionDef): string[] {
  return def.signature().params.map(({ labels }) => labels[0] ?? "value");
}

export function functionValue(scope: Scope, expr: ExprOf<"function">): Value {
  const { callee, type, span } = expr;
  const signature = resolved(type);
  const types = signature.kind === "function" ? signature.params : [];
  const changed = callee.def.signature().params.filter(({ convention }) => convention === "mut");
  // A function value always gives its result along with the new values.
  const isBare = changed.length === 1 && dropsResult(callee.def);
  const over = (twin: boolean): Value => ({
    ...functionOver(types.length, parameterNames(callee.def), types, (args, out) => {
      const given = applyCallee(scope, callee, args, { span, twin }, out);
      return isBare ? array([UNDEFINED, given]) : given;
    }),
    type,
  });
  const { checker } = scope.unit;
  const takesClosures = scope.flow?.needsBothForms(expr, types) === true;
  if ([callee.def, targetOf(callee)].some((def) => suspensionsOf(checker).isAsync(def)))
    return suspending(over(takesClosures));
  return takesClosures ? dual(over(false), over(true)) : over(false);
}

/** JavaScript orders strings by UTF-16 units. That is the order of code points if one of them has no unit from U+D800 up. */
function isOrderedByUnits(value: Value): boolean {
  return value.kind === "literal" && typeof value.value === "string" && !/[\ud800-\uffff]/.test(value.value);
}

export function lowerComparison(scope: Scope, expr: ExprOf<"compare">, out: Statement[]): Value {
  const { operator, left, right, callee, span, type } = expr;
  const args = lowerAll(scope, [left, right], out);
  const impl = implementationOf(callee.witnesses[0]);
  const isNative =
    isType(impl?.subject, INT, FLOAT, BYTE, BOOL, DURATION, SIZE) ||
    (isType(impl?.subject, STR, CHAR) && args.some(isOrderedByUnits));
  if (impl?.module.standardName && isNative)
    return { kind: "binary", operator, left: args[0], right: args[1], type, span };
  const order = applyCallee(scope, callee, args, { span, twin: scope.canAwait && scope.flow?.needsTwin(expr) }, out);
  const test = hasTag(order, operator === "<" || operator === ">=" ? "Less" : "Greater");
  return operator.length === 1 ? test : not(test);
}
