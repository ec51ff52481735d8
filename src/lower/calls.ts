import {
  BOOL,
  BYTE,
  type Callee,
  DURATION,
  type Expr,
  type ExprOf,
  FLOAT,
  type FunctionDef,
  INT,
  isType,
  resolved,
  SIZE,
  type Type,
  type Witness,
} from "../check/index.ts";
import type { Span } from "../diagnostics/index.ts";
import { attributeText, findAttribute } from "../resolve/index.ts";
import { binary, call, fresh, hasTag, lambda, member, not, runtime, store, UNDEFINED, use } from "./build.ts";
import { dispatch, implementationOf, witnessValues } from "./dictionaries.ts";
import { lowerAll } from "./expressions.ts";
import { globalOf } from "./functions.ts";
import type { Statement, Value } from "./ir.ts";
import type { Scope } from "./scope.ts";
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
}

export function lowerCall(scope: Scope, expr: ExprOf<"call">, out: Statement[]): Value {
  return applyCallee(scope, expr.callee, lowerArguments(scope, expr.args, out), expr, out);
}

function applyCallee(
  scope: Scope,
  { def, witnesses }: Callee,
  args: readonly Value[],
  site: Site,
  out: Statement[],
): Value {
  if (def.owner?.kind !== "trait") return applyFunction(scope, def, args, witnesses, [], site, out);
  return dispatch(scope, witnesses[0], def, args, witnessValues(scope, witnesses.slice(1), out), site, out);
}

/** Calls a function whose body is known. `extras` are dictionaries that follow those of `witnesses`. */
export function applyFunction(
  scope: Scope,
  def: FunctionDef,
  args: readonly Value[],
  witnesses: readonly Witness[],
  extras: readonly Value[],
  { span, type }: Site,
  out: Statement[],
): Value {
  const binding = def.module.standardName ? findAttribute(def.clauses[0], "js") : undefined;
  const all = (): Value[] =>
    withExtras(args, def.signature().params.length, [
      ...witnessValues(scope, witnesses, out, binding !== undefined),
      ...extras,
    ]);
  if (!binding) return call({ kind: "global", global: globalOf(scope.unit, def) }, all(), span, type);
  const [first, second] = args;
  const text = (label?: string): string | undefined => attributeText(binding, label);
  const [name, operator, property, method, global] = [
    text(),
    text("operator"),
    text("property"),
    text("method"),
    text("global"),
  ];
  if (name) return call(runtime(name, text("from")), all(), span, type);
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
  return operator ? { ...binary(operator, first, second), type, span } : first;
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
  const passesOn =
    value.kind === "call" &&
    value.args.length === arity &&
    value.args.every((arg, at) => arg.kind === "variable" && arg.variable === variables[at]);
  if (statements.length === 0 && passesOn && ["global", "runtime", "host"].includes(value.callee.kind))
    return value.callee;
  return lambda(variables, [...statements, { kind: "return", value, span: value.span }]);
}

export function parameterNames(def: FunctionDef): string[] {
  return def.signature().params.map(({ labels }) => labels[0] ?? "value");
}

export function functionValue(scope: Scope, { callee, type, span }: ExprOf<"function">): Value {
  const signature = resolved(type);
  const types = signature.kind === "function" ? signature.params : [];
  return {
    ...functionOver(types.length, parameterNames(callee.def), types, (args, out) =>
      applyCallee(scope, callee, args, { span }, out),
    ),
    type,
  };
}

export function lowerComparison(
  scope: Scope,
  { operator, left, right, callee, span, type }: ExprOf<"compare">,
  out: Statement[],
): Value {
  const args = lowerAll(scope, [left, right], out);
  const impl = implementationOf(callee.witnesses[0]);
  if (impl?.module.standardName && isType(impl.subject, INT, FLOAT, BYTE, BOOL, DURATION, SIZE))
    return { ...binary(operator, args[0], args[1]), type, span };
  const order = applyCallee(scope, callee, args, { span }, out);
  const test = hasTag(order, operator === "<" || operator === ">=" ? "Less" : "Greater");
  return operator.length === 1 ? test : not(test);
}
