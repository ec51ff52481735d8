/** `parallel`, `spawn`, `timeout` and `nursery`: calls of the prelude's `run_...` functions, with their operands made lazy. */

import type { Span } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import type { KnownFunction } from "../../model/known.ts";
import { quote, showType } from "../../model/show.ts";
import type { Expr } from "../../model/typed.ts";
import {
  BOOL,
  DURATION,
  freshVariable,
  functionOf,
  INT,
  isType,
  listOf,
  pairUp,
  resolved,
  type Type,
  VOID,
} from "../../model/types.ts";
import { callPrelude, instantiate } from "../calls/callees.ts";
import { coerce } from "../coercion.ts";
import { type Context, checkAgain, fail, faulty } from "../context.ts";
import { whenKnown } from "../deferral.ts";
import { check, infer } from "../expressions.ts";
import { literal, variantOf } from "../nodes.ts";
import { successOf } from "../operators.ts";
import { type Form, formArguments } from "./special-forms.ts";

function recheck(cx: Context, node: Ast.Expression, type: Type): Expr {
  return checkAgain(cx, node.span, (again) => check(again, node, type)) ?? faulty(cx, node.span);
}

/** A task is a function of no parameters, or else an expression, which is then run as one. */
function checkTask(cx: Context, node: Ast.Expression, result: Type): Expr {
  const type = functionOf([], result);
  if (node.kind === "lambda") return check(cx, node, type);
  const delayed = infer(cx, { kind: "lambda", span: node.span, params: [], body: node });
  const made = resolved(delayed.type);
  const value = made.kind === "function" ? cx.inference.settle(made.result) : made;
  return value.kind === "function" && value.params.length === 0 ? recheck(cx, node, type) : coerce(cx, delayed, type);
}

function checkTaskList(cx: Context, node: Ast.Expression, result: Type): Expr {
  const type = listOf(functionOf([], result));
  if (node.kind === "for" && node.yields && node.body.kind === "call") {
    // Here `yield fetch(url)` is a task too, unless the call gives one.
    const delayed = infer(cx, { ...node, body: { kind: "lambda", span: node.body.span, params: [], body: node.body } });
    const givesTasks = cx.inference.probe(() =>
      cx.inference.unify(delayed.type, listOf(functionOf([], functionOf([], freshVariable())))),
    );
    return givesTasks ? recheck(cx, node, type) : coerce(cx, delayed, type);
  }
  if (node.kind !== "list") return check(cx, node, type);
  const items = node.items.map(({ value, spread }) => ({
    value: spread ? check(cx, value, type) : checkTask(cx, value, result),
    spread,
  }));
  return { kind: "list", items, type, span: node.span };
}

/** A limit may be written bare or as an `Option`. */
function optional(cx: Context, node: Ast.Expression | undefined, inner: Type, span: Span): Expr {
  const type = cx.checker.preludeType("Option", inner);
  const value = node && infer(cx, node);
  if (value && successOf(cx, cx.inference.settle(value.type))) return coerce(cx, value, type);
  return variantOf(type, value ? "Some" : "None", value ? [coerce(cx, value, inner)] : [], span);
}

function timeLimit(cx: Context, node: Ast.Expression | undefined, span: Span): Expr {
  const limit = optional(cx, node, DURATION, span);
  return node ? callPrelude(cx, "time_limit", [limit], { span: node.span }) : limit;
}

/** The first arguments of the prelude's function are for these parts of the form, and are listed as those are written. */
function listedAsWritten(
  made: Expr,
  { args }: Ast.ExpressionOf<"call">,
  parts: readonly (Ast.Expression | undefined)[],
): Expr {
  if (made.kind !== "call") return made;
  const written = args.map(({ value }) => made.args[parts.indexOf(value)]);
  return { ...made, args: [...written, ...made.args.filter((arg) => !written.includes(arg))] };
}

interface Run {
  readonly name: KnownFunction;
  readonly operands: readonly Expr[];
  /** What a task returns. */
  readonly result: Type;
  readonly timeout?: Ast.Expression;
  readonly call: Ast.ExpressionOf<"call">;
  /** What is written for each operand. */
  readonly parts: readonly (Ast.Expression | undefined)[];
}

/** Adds how a task's ending becomes its entry in the result: whether a value is wrapped, and what a cancellation turns into. */
function withOutcomes(outer: Context, { name, operands, result, timeout, call, parts }: Run): Expr {
  const { span } = call;
  const cancellation = outer.checker.preludeType("CancellationError");
  outer.inference.byDefault(result, () => VOID);
  return whenKnown(outer, result, span, (cx, type) => {
    const wrapper = successOf(cx, type);
    const [value, written] = wrapper?.success === "Ok" ? wrapper.args : [type, cancellation];
    if (cx.inference.settle(written).kind === "variable") cx.inference.unify(written, cancellation);
    const error = resolved(written);
    const isKept = isType(error, cancellation);
    const converts =
      isKept ||
      (error.kind !== "never" &&
        cx.inference.solver.mayHold({ trait: cx.checker.preludeTrait("Into"), args: [cancellation, error] }));
    if (!converts && timeout) {
      return fail(
        cx,
        "unsatisfiedBound",
        timeout.span,
        `a task that times out needs an error of type ${quote(error)}, and \`CancellationError\` does not implement \`Into<${showType(error)}>\``,
        {
          help: `write \`impl Into<${showType(error)}> for CancellationError { @into (self) -> ${showType(error)} = ... }\``,
        },
      );
    }
    const conversion = functionOf([cancellation], error);
    const def = cx.checker.preludeFunction(isKept ? "cancellation_itself" : "cancellation_into");
    const known = pairUp(def.header().scope.params, [error]);
    const instance = converts ? instantiate(cx, { def, known }, { span }) : undefined;
    const functions = instance ? [coerce(cx, { kind: "function", ...instance, span }, conversion)] : [];
    const convert = variantOf(
      cx.checker.preludeType("Option", conversion),
      converts ? "Some" : "None",
      functions,
      span,
    );
    const args = [...operands, literal(wrapper?.success !== "Ok", BOOL, span), convert];
    return listedAsWritten(callPrelude(cx, name, args, { span }, [type, value, error]), call, parts);
  });
}

const parallel: Form = (cx, call) => {
  const { span } = call;
  const [tasks, limit, timeout] = formArguments(cx, "parallel", ["tasks", "max_concurrent?", "timeout?"], call) ?? [];
  if (!tasks) return faulty(cx, span);
  const result = freshVariable();
  const operands = [checkTaskList(cx, tasks, result), optional(cx, limit, INT, span), timeLimit(cx, timeout, span)];
  if (tasks.kind === "list" && tasks.items.length === 0) cx.inference.unify(result, VOID);
  return withOutcomes(cx, { name: "run_parallel", operands, result, timeout, call, parts: [tasks, limit, timeout] });
};

const spawn: Form = (cx, call) => {
  const { span } = call;
  const [tasks, limit] = formArguments(cx, "spawn", ["tasks", "max_concurrent?"], call) ?? [];
  if (!tasks) return faulty(cx, span);
  const operands = [checkTaskList(cx, tasks, freshVariable()), optional(cx, limit, INT, span)];
  return listedAsWritten(callPrelude(cx, "run_spawn", operands, { span }), call, [tasks, limit]);
};

const timeout: Form = (cx, call) => {
  const { span } = call;
  const [operation, after] = formArguments(cx, "timeout", ["op|operation", "after"], call) ?? [];
  if (!operation || !after) return faulty(cx, span);
  const result = freshVariable();
  const operands = [checkTask(cx, operation, result), check(cx, after, DURATION)];
  return withOutcomes(cx, { name: "run_timeout", operands, result, timeout: after, call, parts: [operation, after] });
};

const nursery: Form = (cx, call) => {
  const { span } = call;
  const [body, mode, limit] = formArguments(cx, "nursery", ["body", "on_error?", "timeout?"], call) ?? [];
  if (!body) return faulty(cx, span);
  const result = freshVariable();
  const modes = cx.checker.preludeType("NurseryErrorMode");
  const operands = [
    check(cx, body, functionOf([cx.checker.preludeType("Nursery", result)], freshVariable())),
    mode ? check(cx, mode, modes) : variantOf(modes, "CollectAll", [], span),
    timeLimit(cx, limit, span),
  ];
  return withOutcomes(cx, { name: "run_nursery", operands, result, timeout: limit, call, parts: [body, mode, limit] });
};

export const CONCURRENCY_FORMS: Readonly<Record<string, Form>> = { parallel, spawn, timeout, nursery };
