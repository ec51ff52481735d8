/** Lowers an expression for its value. Whatever needs statements puts them in `out` first. */

import { type Expr, type ExprOf, isVoid, resolved } from "../check/index.ts";
import {
  array,
  binary,
  callRuntime,
  element,
  fresh,
  hasTag,
  ifThen,
  literal,
  member,
  not,
  repeatable,
  store,
  UNDEFINED,
  use,
} from "./build.ts";
import { functionValue, lowerArguments, lowerCall, lowerComparison, lowerValueCall } from "./calls.ts";
import { lowerCapabilityCall } from "./capabilities.ts";
import { lowerList, lowerMap } from "./collections.ts";
import { constValue } from "./const-arguments.ts";
import { lowerBox } from "./dictionaries.ts";
import { lowerLambda } from "./functions.ts";
import type { Statement, Value } from "./ir.ts";
import { type Scope, variableOf } from "./scope.ts";
import { lowerInto, lowerPropagate } from "./statements.ts";
import { asField } from "./suspension.ts";
import { assignedIn, isPure, reads } from "./traverse.ts";

/**
 * Lowers operands that run in order. In `f(g(), { let x = h(); x })` the second needs a statement, which
 * would run before `g()`; so `g()` is put in a variable first.
 */
export function lowerAll(scope: Scope, exprs: readonly Expr[], out: Statement[]): Value[] {
  const values: Value[] = [];
  let unsettled: number[] = [];
  for (const expr of exprs) {
    const statements: Statement[] = [];
    const value = lowerValue(scope, expr, statements);
    if (statements.length > 0 && unsettled.length > 0) {
      const assigned = assignedIn(statements);
      const isInert = statements.every((one) => one.kind === "let" && (!one.value || isPure(one.value)));
      unsettled = unsettled.filter((at) => {
        if (isInert || (isPure(values[at]) && !reads(values[at], (variable) => assigned.has(variable)))) return true;
        values[at] = store(values[at], "operand", out);
        return false;
      });
    }
    for (const statement of statements) out.push(statement);
    if (value.kind !== "literal" && !(value.kind === "variable" && !value.variable.mutable))
      unsettled.push(values.length);
    values.push(value);
  }
  return values;
}

export function lowerValue(scope: Scope, expr: Expr, out: Statement[]): Value {
  const { type, span } = expr;
  switch (expr.kind) {
    case "literal":
      return literal(expr.value, type);
    case "local":
      return use(variableOf(scope, expr.local), span);
    case "constant": {
      const fault = scope.unit.options.faultOf?.(expr.def);
      return fault
        ? callRuntime("broken", [literal(fault)], span)
        : { kind: "global", global: scope.unit.globals.of(expr.def, expr.def.module), type };
    }
    case "constParam":
      return constValue(scope, expr.value);
    case "function":
      return functionValue(scope, expr);
    case "call":
      return lowerCall(scope, expr, out);
    case "callValue":
      return lowerValueCall(scope, expr, out);
    case "capabilityCall":
      return lowerCapabilityCall(scope, expr, out);
    case "lambda":
      return lowerLambda(scope, expr, out);
    case "construct":
      return lowerConstruct(scope, expr, out);
    case "retype":
      return lowerValue(scope, expr.value, out);
    case "box":
      return lowerBox(
        scope.flow?.expectsClosures ? { ...scope, forTwin: true } : scope,
        expr,
        lowerValue(scope, expr.value, out),
        out,
      );
    case "tuple":
      return array(lowerAll(scope, expr.items, out), type);
    case "list":
      return lowerList(scope, expr, out);
    case "map":
      return lowerMap(scope, expr, out);
    case "field":
      return member(lowerValue(scope, expr.object, out), expr.name, type);
    case "element":
      return element(lowerValue(scope, expr.object, out), expr.index, type);
    case "template":
      return lowerTemplate(scope, expr, out);
    case "not":
      return not(lowerValue(scope, expr.value, out));
    case "logical":
      return lowerLogical(scope, expr, out);
    case "compare":
      return lowerComparison(scope, expr, out);
    case "coalesce": {
      const left = repeatable(lowerValue(scope, expr.left, out), expr.success === "Some" ? "option" : "result", out);
      const alternate: Statement[] = [];
      return choose(
        expr,
        hasTag(left, expr.success),
        [[], expr.unwraps ? member(left, "value", type) : left],
        [alternate, lowerValue(scope, expr.right, alternate)],
        out,
      );
    }
    case "propagate":
      return lowerPropagate(scope, expr, out);
    case "block":
      for (const statement of expr.statements) lowerInto(scope, statement, { kind: "discard" }, out);
      return expr.result ? lowerValue(scope, expr.result, out) : UNDEFINED;
    case "if": {
      if (!expr.alternate || isVoid(type)) break;
      const test = lowerValue(scope, expr.condition, out);
      const [consequent, alternate] = [expr.consequent, expr.alternate].map((branch): Branch => {
        const statements: Statement[] = [];
        return [statements, lowerValue(scope, branch, statements)];
      });
      return choose(expr, test, consequent, alternate, out);
    }
    case "collect": {
      const list = fresh("items", type);
      out.push({ kind: "let", variable: list, value: array([], type), span });
      scope.exits.set(expr.target, { destination: { kind: "discard" }, list });
      lowerInto(scope, expr.body, { kind: "discard" }, out);
      return use(list);
    }
    case "deferred":
      if (!expr.cell.expr) throw new Error("an expression was never checked");
      return lowerValue(scope, expr.cell.expr, out);
    case "error":
      throw new Error("a faulty expression reached lowering");
  }
  if (isVoid(type) || resolved(type).kind === "never") {
    lowerInto(scope, expr, { kind: "discard" }, out);
    return UNDEFINED;
  }
  const variable = fresh("result", type);
  out.push({ kind: "let", variable, span });
  lowerInto(scope, expr, { kind: "assign", variable }, out);
  return use(variable);
}

type Branch = readonly [statements: Statement[], value: Value];

function choose({ type, span }: Expr, test: Value, consequent: Branch, alternate: Branch, out: Statement[]): Value {
  if (consequent[0].length + alternate[0].length === 0)
    return { kind: "conditional", test, consequent: consequent[1], alternate: alternate[1], type, span };
  const variable = fresh("result", type);
  const finish = ([statements, value]: Branch): Statement[] => [
    ...statements,
    { kind: "assign", variable, value, span: value.span },
  ];
  out.push({ kind: "let", variable, span }, ifThen(test, finish(consequent), finish(alternate)));
  return use(variable);
}

function lowerLogical(scope: Scope, expr: ExprOf<"logical">, out: Statement[]): Value {
  const left = lowerValue(scope, expr.left, out);
  const statements: Statement[] = [];
  const right: Branch = [statements, lowerValue(scope, expr.right, statements)];
  if (statements.length === 0) return { ...binary(expr.operator, left, right[1]), type: expr.type };
  return expr.operator === "&&"
    ? choose(expr, left, right, [[], literal(false)], out)
    : choose(expr, left, [[], literal(true)], right, out);
}

function lowerConstruct(scope: Scope, { variant, fields, type, span }: ExprOf<"construct">, out: Statement[]): Value {
  const module = variant?.owner.symbol?.module;
  if (variant && module && fields.length === 0)
    return { kind: "global", global: scope.unit.globals.of(variant, module), type };
  const head = resolved(type);
  const shape = head.kind === "named" ? head.def.shape() : undefined;
  const order = (variant?.fields ?? (shape?.kind === "struct" ? shape.fields : [])).map(({ name }) => name);
  if (fields.some(({ name }) => name === undefined)) {
    const values = lowerAll(
      scope,
      fields.map(({ value }) => value),
      out,
    );
    return {
      kind: "object",
      fields: values.map((value, at) => ({ name: fields[at].name, value: asField(fields[at].name, value) })),
      type,
      span,
    };
  }
  // Fields are written in declared order, so that all values of a type share one hidden class.
  const values = lowerArguments(
    scope,
    fields.map(({ name, value }) => ({ position: order.indexOf(name ?? ""), value })),
    out,
  );
  const tag = variant ? [{ name: "$tag", value: literal(variant.name) }] : [];
  const given = new Set(fields.map(({ name }) => name));
  return {
    kind: "object",
    fields: [
      ...tag,
      ...values.flatMap((value, at) =>
        given.has(order[at]) ? [{ name: order[at], value: asField(order[at], value) }] : [],
      ),
    ],
    type,
    span,
  };
}

function lowerTemplate(scope: Scope, { parts, type, span }: ExprOf<"template">, out: Statement[]): Value {
  const values = lowerAll(
    scope,
    parts.filter((part) => typeof part !== "string"),
    out,
  );
  let next = 0;
  // A template converts with `String` by itself.
  const bare = (value: Value): Value =>
    value.kind === "call" && value.callee.kind === "host" && value.callee.name === "String" ? value.args[0] : value;
  return values.length === 0
    ? literal(parts.join(""))
    : {
        kind: "template",
        parts: parts.map((part) => (typeof part === "string" ? part : bare(values[next++]))),
        type,
        span,
      };
}
