/**
 * `await`, and what goes with it. A suspending closure is a plain function that refuses to be called, with the
 * real one as its `$async`: code that does not expect to wait then fails aloud, and never takes a promise for a value.
 */
import { holdsClosures, isMadeWith, needsThenGuard, type Type } from "../check/index.ts";
import { findAttribute } from "../resolve/index.ts";
import { call, callRuntime, fresh, runtime, use } from "./build.ts";
import type { Site } from "./calls.ts";
import type { Block, Declaration, Statement, Value } from "./ir.ts";
import {
  eachStatement,
  eachValueIn,
  mapOperands,
  mapRoutines,
  mapStatement,
  operandsOf,
  valuesOf,
} from "./traverse.ts";

export function awaited(operand: Value): Value {
  return { kind: "unary", operator: "await", operand, type: operand.type };
}

/** Awaits the runtime or JavaScript. The task's context is put away meanwhile, so that whatever runs next does not see it. */
export function awaitedOutside(value: Value): Value {
  return awaited(callRuntime("park", [value], undefined, value.type));
}

export function suspending(value: Value): Value {
  return callRuntime("suspending", [value], undefined, value.type);
}

/** A function that serves both callers: `direct` those that cannot wait, and `twin` those that can. */
export function dual(direct: Value, twin: Value): Value {
  return callRuntime("dual", [direct, twin], undefined, direct.type);
}

/** What goes into a field. One named `then` must not make its owner a promise, unless it is written to be one. */
export function asField(name: string | undefined, value: Value): Value {
  const isSafe = name !== "then" || (value.type !== undefined && !needsThenGuard(value.type));
  return isSafe ? value : callRuntime("notThenable", [value], undefined, value.type);
}

export function callClosure(closure: Value, args: readonly Value[], { span, type, twin }: Site): Value {
  return twin ? awaited(call(callRuntime("awaitable", [closure]), args, span, type)) : call(closure, args, span, type);
}

function isAwait(value: Value): boolean {
  return value.kind === "unary" && value.operator === "await";
}

/** Whether a routine's own code has an `await`. */
export function awaits(block: Block): boolean {
  const has = (value: Value): boolean => isAwait(value) || operandsOf(value).some(has);
  let found = false;
  eachStatement(block, (statement) => {
    found ||= valuesOf(statement).some(has);
  });
  return found;
}

/** Whether values of the type are tied to their thread: handles, and the standard library's closures, such as iterators. */
export function isHandle(type: Type): boolean {
  return isMadeWith(
    type,
    (part) =>
      part.kind === "named" &&
      part.def.symbol !== undefined &&
      findAttribute(part.def.symbol.declaration, "not_sendable") !== undefined,
  );
}

export function staysOnThread(type: Type): boolean {
  return holdsClosures(type) || isHandle(type);
}

/**
 * Other tasks run during an `await`, so the task's context is restored after each, and at the start of a `catch`
 * or `finally` that a failed one may lead to. `return await f()` needs none: the caller restores its own.
 * A function that has restored it puts it away at its end.
 */
export function withContexts(declaration: Declaration): Declaration {
  let hasAwait = false;
  eachValueIn(declaration, (value) => {
    hasAwait ||= isAwait(value);
  });
  if (!hasAwait) return declaration;
  const context = callRuntime("context", []);
  let resumes = false;
  const resumed = (value: Value): Value => {
    resumes ||= isAwait(value);
    const inner = mapOperands(value, resumed);
    return isAwait(value) ? callRuntime("resume", [context, inner], undefined, value.type) : inner;
  };
  const returned = (value: Value): Value => {
    if (value.kind === "conditional")
      return {
        ...value,
        test: resumed(value.test),
        consequent: returned(value.consequent),
        alternate: returned(value.alternate),
      };
    if (value.kind === "binary" && (value.operator === "&&" || value.operator === "||"))
      return { ...value, left: resumed(value.left), right: returned(value.right) };
    return isAwait(value) ? mapOperands(value, resumed) : resumed(value);
  };
  const inBlock = (block: Block): Block =>
    block.flatMap((statement): Statement[] => {
      const inner = mapStatement(statement, statement.kind === "return" ? returned : resumed, inBlock);
      const restoresItself =
        statement.kind === "try" &&
        statement.cleanup?.some(
          (one) =>
            one.kind === "evaluate" &&
            one.value.kind === "call" &&
            one.value.callee.kind === "runtime" &&
            one.value.callee.name === "restore",
        );
      if (inner.kind !== "try" || !awaits(inner.body)) return [inner];
      resumes = true;
      if (restoresItself) return [inner];
      const saved = fresh("context");
      const restore: Statement = { kind: "evaluate", value: callRuntime("restore", [use(saved)]) };
      const handler = inner.handler && { ...inner.handler, body: [restore, ...inner.handler.body] };
      return [
        { kind: "let", variable: saved, value: context },
        { ...inner, handler, cleanup: inner.cleanup && [restore, ...inner.cleanup] },
      ];
    });
  const inRoutine = (original: Block): Block => {
    resumes = false;
    const body = inBlock(original);
    const cleanup: Block = [{ kind: "evaluate", value: callRuntime("leave", []) }];
    return resumes ? [{ kind: "try", body, cleanup }] : body;
  };
  return mapRoutines(declaration, ({ async, body }) => (async ? inRoutine(body) : body));
}

/**
 * In a program that cancels tasks, a loop that may go on for ever looks for that on each pass. On the event
 * loop nothing else could end it. A counting loop inside another is left alone, for speed.
 */
export function withCheckpoints(declaration: Declaration): Declaration {
  const checkpoint: Statement = { kind: "evaluate", value: call(runtime("checkpoint", "tasks"), []) };
  const inBlock = (block: Block, isInLoop: boolean): Block =>
    block.map((statement) => {
      const checks = statement.kind === "while" || (statement.kind === "for" && (!isInLoop || !statement.test));
      const inner = mapStatement(
        statement,
        (value) => value,
        (body) => inBlock(body, isInLoop || checks),
      );
      return checks && "body" in inner ? { ...inner, body: [checkpoint, ...inner.body] } : inner;
    });
  return mapRoutines(declaration, ({ body }) => inBlock(body, false));
}
