/** Short ways to write IR. */
import type { Type } from "../check/index.ts";
import type { Span } from "../diagnostics/index.ts";
import type { Block, Scalar, Statement, Value, Variable } from "./ir.ts";

export const UNDEFINED: Value = { kind: "literal", value: undefined };

export function literal(value: Scalar, type?: Type): Value {
  const isSafe = typeof value === "bigint" && Number.isSafeInteger(Number(value));
  return { kind: "literal", value: isSafe ? Number(value) : value, type };
}

export function isUndefined(value: Value): boolean {
  return value.kind === "literal" && value.value === undefined;
}

export function fresh(name: string, type?: Type, mutable = false): Variable {
  return { name, type, mutable };
}

export function use(variable: Variable, span?: Span): Value {
  return { kind: "variable", variable, type: variable.type, span };
}

export function call(callee: Value, args: readonly Value[], span?: Span, type?: Type): Value {
  return { kind: "call", callee, args, span, type };
}

export function runtime(name: string, module = "core"): Value {
  return { kind: "runtime", module, name };
}

export function callRuntime(name: string, args: readonly Value[], span?: Span, type?: Type): Value {
  return call(runtime(name), args, span, type);
}

export function member(object: Value, name: string, type?: Type): Value {
  return { kind: "member", object, name, type };
}

export function element(object: Value, index: number, type?: Type): Value {
  return { kind: "index", object, index: literal(index), type };
}

export function binary(operator: string, left: Value, right: Value): Value {
  return { kind: "binary", operator, left, right };
}

/** `<` has no opposite here, since neither `a < b` nor `a >= b` holds for a NaN. */
export function not(value: Value): Value {
  if (value.kind === "unary" && value.operator === "!") return value.operand;
  if (value.kind === "binary" && value.operator === "===") return { ...value, operator: "!==" };
  if (value.kind === "binary" && value.operator === "!==") return { ...value, operator: "===" };
  return { kind: "unary", operator: "!", operand: value };
}

export function array(values: readonly Value[], type?: Type): Value {
  return { kind: "array", items: values.map((value) => ({ value, spread: false })), type };
}

export function object(fields: Readonly<Record<string, Value>>, type?: Type): Value {
  return { kind: "object", fields: Object.entries(fields).map(([name, value]) => ({ name, value })), type };
}

export function hasTag(value: Value, tag: string): Value {
  return binary("===", member(value, "$tag"), literal(tag));
}

export function lambda(variables: readonly Variable[], body: Block, type?: Type): Value {
  return { kind: "lambda", params: variables.map((variable) => ({ variable })), body, async: false, type };
}

export function ifThen(test: Value, consequent: Block, alternate: Block = []): Statement {
  return { kind: "if", test, consequent, alternate };
}

/** Evaluates a value now, and gives one that reads it. */
export function store(value: Value, name: string, out: Statement[]): Value {
  const variable = fresh(name, value.type);
  out.push({ kind: "let", variable, value, span: value.span });
  return use(variable);
}

/** A value that can be written twice. */
export function repeatable(value: Value, name: string, out: Statement[]): Value {
  return value.kind === "variable" || value.kind === "literal" || value.kind === "global"
    ? value
    : store(value, name, out);
}
