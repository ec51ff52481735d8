/** Rebuilding a typed tree. */
import type { Expr, Source, Step } from "./typed.ts";
import { ERROR } from "./types.ts";

type Change = (expr: Expr) => Expr;

export function mapSource(source: Source, change: Change): Source {
  if (source.kind !== "range") return { ...source, value: change(source.value) };
  const { start, end, step, inclusive } = source.bounds;
  const bounds = { start: change(start), end: end && change(end), step: step && change(step), inclusive };
  return { ...source, bounds };
}

function mapValues<Part extends { value: Expr }>(parts: readonly Part[], change: Change): Part[] {
  return parts.map((part) => ({ ...part, value: change(part.value) }));
}

function mapStep(step: Step, change: Change): Step {
  if (step.kind === "listIndex") return { ...step, index: change(step.index) };
  return step.kind === "mapKey" ? { ...step, key: change(step.key) } : step;
}

/** Applies `change` to each direct part of an expression, in the order of evaluation. Sugar is left as it is. */
export function mapChildren(expr: Expr, change: Change): Expr {
  switch (expr.kind) {
    case "literal":
    case "local":
    case "constant":
    case "constParam":
    case "function":
    case "sugar":
    case "error":
      return expr;
    case "call":
    case "capabilityCall":
      return { ...expr, args: mapValues(expr.args, change) };
    case "callValue":
      return { ...expr, target: change(expr.target), args: mapValues(expr.args, change) };
    case "lambda":
    case "labelled":
    case "collect":
    case "catch":
    case "provide":
      return { ...expr, body: change(expr.body) };
    case "finally":
      return { ...expr, body: change(expr.body), cleanup: change(expr.cleanup) };
    case "construct":
      return { ...expr, fields: mapValues(expr.fields, change) };
    case "retype":
    case "box":
    case "not":
    case "propagate":
    case "let":
    case "append":
      return { ...expr, value: change(expr.value) };
    case "destructure":
      return { ...expr, value: change(expr.value), otherwise: expr.otherwise && change(expr.otherwise) };
    case "assign":
      return { ...expr, steps: expr.steps.map((step) => mapStep(step, change)), value: change(expr.value) };
    case "jump":
      return { ...expr, value: expr.value && change(expr.value) };
    case "tuple":
      return { ...expr, items: expr.items.map((item) => change(item)) };
    case "list":
      return { ...expr, items: mapValues(expr.items, change) };
    case "map":
      return {
        ...expr,
        entries: expr.entries.map(({ key, value }) => ({ key: key && change(key), value: change(value) })),
      };
    case "field":
    case "element":
      return { ...expr, object: change(expr.object) };
    case "template":
      return { ...expr, parts: expr.parts.map((part) => (typeof part === "string" ? part : change(part))) };
    case "logical":
    case "compare":
    case "coalesce":
      return { ...expr, left: change(expr.left), right: change(expr.right) };
    case "if":
      return {
        ...expr,
        condition: change(expr.condition),
        consequent: change(expr.consequent),
        alternate: expr.alternate && change(expr.alternate),
      };
    case "match":
      return {
        ...expr,
        subjects: expr.subjects.map((subject) => change(subject)),
        arms: expr.arms.map((arm) => ({ ...arm, guard: arm.guard && change(arm.guard), body: change(arm.body) })),
      };
    case "block":
      return {
        ...expr,
        statements: expr.statements.map((one) => change(one)),
        result: expr.result && change(expr.result),
      };
    case "loop":
      return { ...expr, condition: expr.condition && change(expr.condition), body: change(expr.body) };
    case "for":
      return { ...expr, source: mapSource(expr.source, change), body: change(expr.body) };
    case "deferred":
      return expr.cell.expr ? change(expr.cell.expr) : { kind: "error", type: ERROR, span: expr.span };
  }
}
