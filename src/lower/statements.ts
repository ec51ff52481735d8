/** Lowers an expression whose value has a known destination, so that branches need no temporary. */

import { type Expr, type ExprOf, type Step, type Target, variantNamed } from "../check/index.ts";
import { baseName, positionOf } from "../diagnostics/index.ts";
import {
  callRuntime,
  fresh,
  hasTag,
  ifThen,
  literal,
  member,
  not,
  object,
  repeatable,
  store,
  UNDEFINED,
  use,
} from "./build.ts";
import { lowerProvide } from "./capabilities.ts";
import { keysOf } from "./dictionaries.ts";
import { lowerAll, lowerValue } from "./expressions.ts";
import type { Block, Statement, UpdateStep, Value } from "./ir.ts";
import { lowerFor, lowerLoop } from "./loops.ts";
import { lowerDestructure, lowerMatch } from "./matches.ts";
import { operation } from "./operations.ts";
import {
  type Destination,
  DISCARD,
  declareLocal,
  deliver,
  exitOf,
  type Scope,
  type UnitScope,
  variableOf,
} from "./scope.ts";
import { asField } from "./suspension.ts";
import { isPure } from "./traverse.ts";

export function lowerBlock(scope: Scope, expr: Expr, destination: Destination): Block {
  const out: Statement[] = [];
  lowerInto(scope, expr, destination, out);
  return out;
}

export function lowerInto(scope: Scope, expr: Expr, destination: Destination, out: Statement[]): void {
  const { span } = expr;
  switch (expr.kind) {
    case "deferred":
    case "retype": {
      const inner = expr.kind === "retype" ? expr.value : expr.cell.expr;
      if (!inner) throw new Error("an expression was never checked");
      lowerInto(scope, inner, destination, out);
      return;
    }
    case "block":
      for (const statement of expr.statements) lowerInto(scope, statement, DISCARD, out);
      if (!expr.result) break;
      lowerInto(scope, expr.result, destination, out);
      return;
    case "if": {
      const test = lowerValue(scope, expr.condition, out);
      const otherwise: Expr = expr.alternate ?? { kind: "block", statements: [], type: expr.type, span };
      out.push({
        ...ifThen(test, lowerBlock(scope, expr.consequent, destination), lowerBlock(scope, otherwise, destination)),
        span,
      });
      return;
    }
    case "logical":
    case "coalesce":
      lowerShortCircuit(scope, expr, destination, out);
      return;
    case "match":
      lowerMatch(scope, expr, destination, out);
      return;
    case "labelled": {
      const label = { name: expr.target.name?.replace("$", "") ?? "body" };
      scope.exits.set(expr.target, { destination, label });
      const body = lowerBlock(scope, expr.body, destination);
      if (destination.kind !== "return" && expr.target.left) out.push({ kind: "labelled", label, body, span });
      else for (const statement of body) out.push(statement);
      return;
    }
    case "let":
      lowerLet(scope, expr, out);
      break;
    case "destructure":
      lowerDestructure(scope, expr, out);
      break;
    case "assign":
      lowerAssignment(scope, expr, out);
      break;
    case "loop":
      lowerLoop(scope, expr, destination, out);
      if (expr.condition) break;
      return;
    case "for":
      lowerFor(scope, expr, out);
      break;
    case "append": {
      const { list } = exitOf(scope, expr.target);
      const value = lowerValue(scope, expr.value, out);
      if (list) out.push({ kind: "evaluate", value: operation("append", [use(list), value], span), span });
      break;
    }
    case "jump":
      lowerJump(scope, expr, out);
      return;
    case "catch":
      lowerCatch(scope, expr, destination, out);
      return;
    case "finally": {
      // The destination is written only once the clean-up, which may panic, has run.
      const variable = fresh("result", expr.type);
      out.push(
        { kind: "let", variable },
        {
          kind: "try",
          body: lowerBlock(scope, expr.body, { kind: "assign", variable }),
          cleanup: lowerBlock(scope, expr.cleanup, DISCARD),
          span,
        },
      );
      deliver(use(variable), destination, out);
      return;
    }
    case "provide":
      lowerProvide(scope, expr, destination, out);
      return;
    default:
      deliver(lowerValue(scope, expr, out), destination, out);
      return;
  }
  deliver(UNDEFINED, destination, out);
}

/** The right side of `&&`, `||` and `??` is in tail position, so a call there is kept where it can be seen. */
function lowerShortCircuit(
  scope: Scope,
  expr: ExprOf<"logical" | "coalesce">,
  destination: Destination,
  out: Statement[],
): void {
  if (expr.kind === "logical" || destination.kind !== "return") {
    const isTail = destination.kind === "return" && ["block", "if", "match"].includes(expr.right.kind);
    if (!isTail || expr.kind !== "logical") {
      deliver(lowerValue(scope, expr, out), destination, out);
      return;
    }
    const left = lowerValue(scope, expr.left, out);
    out.push(
      ifThen(expr.operator === "&&" ? not(left) : left, [{ kind: "return", value: literal(expr.operator === "||") }]),
    );
  } else {
    const left = repeatable(lowerValue(scope, expr.left, out), expr.success === "Some" ? "option" : "result", out);
    out.push(
      ifThen(hasTag(left, expr.success), [
        { kind: "return", value: expr.unwraps ? member(left, "value", expr.type) : left },
      ]),
    );
  }
  lowerInto(scope, expr.right, destination, out);
}

function lowerLet(scope: Scope, { local, value: expr, span }: ExprOf<"let">, out: Statement[]): void {
  if (expr.kind === "collect") {
    const list = declareLocal(scope, local);
    out.push({ kind: "let", variable: list, value: { kind: "array", items: [], type: expr.type }, span });
    scope.exits.set(expr.target, { destination: DISCARD, list });
    lowerInto(scope, expr.body, DISCARD, out);
  } else if (["match", "loop", "labelled", "catch", "provide"].includes(expr.kind)) {
    const variable = declareLocal(scope, local);
    out.push({ kind: "let", variable, span });
    lowerInto(scope, expr, { kind: "assign", variable }, out);
  } else {
    const value = lowerValue(scope, expr, out);
    out.push({ kind: "let", variable: declareLocal(scope, local), value, span });
  }
}

function keyOf(step: Step): Expr[] {
  return step.kind === "listIndex" ? [step.index] : step.kind === "mapKey" ? [step.key] : [];
}

function lowerAssignment(
  scope: Scope,
  { local, steps: path, value: expr, span }: ExprOf<"assign">,
  out: Statement[],
): void {
  const variable = variableOf(scope, local);
  if (path.length === 0) {
    lowerInto(scope, expr, { kind: "assign", variable }, out);
    return;
  }
  const values = lowerAll(scope, [...path.flatMap(keyOf), expr], out);
  const last = values[values.length - 1];
  // The value is worked out before an outer index is checked against its list.
  const value =
    path.slice(0, -1).some(({ kind }) => kind === "listIndex") && !isPure(last) ? store(last, "value", out) : last;
  let next = 0;
  const steps = path.map((step): UpdateStep => {
    if (step.kind === "listIndex") return { kind: "listIndex", index: values[next++], span: step.span };
    return step.kind === "mapKey" ? { kind: "mapKey", key: values[next++], keys: keysOf(scope, step.keys, out) } : step;
  });
  const end = path[path.length - 1];
  out.push({ kind: "update", variable, steps, value: end.kind === "field" ? asField(end.name, value) : value, span });
}

function leave(scope: Scope, target: Target, out: Statement[]): void {
  const { destination, label } = exitOf(scope, target);
  if (destination.kind !== "return" && label) out.push({ kind: "break", label });
}

function lowerJump(scope: Scope, { keyword, target, value, span }: ExprOf<"jump">, out: Statement[]): void {
  const { destination, resume } = exitOf(scope, target);
  if (keyword === "continue" && resume) out.push({ kind: "continue", label: resume, span });
  else {
    if (value) lowerInto(scope, value, destination, out);
    leave(scope, target, out);
  }
}

export function noneOf({ checker, globals }: UnitScope): Value {
  const none = variantNamed(checker.preludeTypeDef("Option"), "None");
  if (!none) throw new Error("the prelude's Option has no None");
  return { kind: "global", global: globals.of(none, checker.graph.prelude) };
}

export function lowerPropagate(
  scope: Scope,
  { value: expr, success, target, traced, type, span }: ExprOf<"propagate">,
  out: Statement[],
): Value {
  const value = repeatable(lowerValue(scope, expr, out), success === "Some" ? "option" : "result", out);
  const failure: Statement[] = [];
  const place = (): Value => {
    const { line, column } = positionOf(span.file, span.end - 1);
    return object({
      function: literal(`@${scope.def?.name}`),
      file: literal(baseName(span.file)),
      line: literal(line),
      column: literal(column),
    });
  };
  const passed = success === "Some" ? { ...noneOf(scope.unit), type: target.type } : value;
  deliver(traced ? operation("traced", [value, place()], span) : passed, exitOf(scope, target).destination, failure);
  leave(scope, target, failure);
  out.push({ ...ifThen(hasTag(value, success === "Some" ? "None" : "Err"), failure), span });
  return member(value, "value", type);
}

function lowerCatch(
  scope: Scope,
  { body: expr, type, span }: ExprOf<"catch">,
  destination: Destination,
  out: Statement[],
): void {
  const body: Statement[] = [];
  const handler: Statement[] = [];
  const variable = fresh("error");
  deliver(object({ $tag: literal("Ok"), value: lowerValue(scope, expr, body) }, type), destination, body);
  deliver(object({ $tag: literal("Err"), error: callRuntime("caught", [use(variable)]) }, type), destination, handler);
  out.push({ kind: "try", body, handler: { variable, body: handler }, span });
}
