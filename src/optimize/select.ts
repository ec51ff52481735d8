/** Gives each operation its form in JavaScript: a call of the runtime, or something shorter. */
import {
  type Block,
  binary,
  call,
  callRuntime,
  type Declaration,
  mapOperands,
  mapStatement,
  member,
  type Routine,
  type Value,
  type ValueOf,
} from "../lower/index.ts";
import { surveyOf } from "./survey.ts";

function host(name: string): Value {
  return { kind: "host", name };
}

/** Text that is written out is not what a loop has been adding to. */
function isWrittenOut(value: Value): boolean {
  if (value.kind === "binary") return value.operator === "+";
  return value.kind === "literal" || value.kind === "template";
}

function selected(value: ValueOf<"operation">): Value {
  const { operator, args, span, type } = value;
  const [first, ...rest] = args;
  const method = (name: string): Value => call(member(first, name), rest, span, type);
  switch (operator) {
    case "listLength":
      return member(first, "length", type);
    case "keyCount":
      return member(first, "size", type);
    case "append":
      return method("push");
    case "hasKey":
    case "mapFind":
      if (args.length === 2) return method(operator === "hasKey" ? "has" : "get");
      break;
    case "listIncludes":
      if (first.kind === "array") return method("includes");
      break;
    case "nativeAt":
      return callRuntime("at", args, span, type);
    case "listOf":
      return call(member(host("Array"), "from"), args, span, type);
    case "listFilled":
      return call(member({ kind: "new", callee: host("Array"), args: [first], type }, "fill"), rest, span, type);
    case "mapFrom":
    case "setFrom": {
      if (args.length > 1) break;
      const given = first.kind === "array" && first.items.length === 0 ? [] : args;
      return { kind: "new", callee: host(operator === "mapFrom" ? "Map" : "Set"), args: given, span, type };
    }
    case "emptySet":
      return { kind: "new", callee: host("Set"), args: [], span, type };
    case "toNumber":
      return call(host("Number"), args, span, type);
    case "concat":
      if (args.every(isWrittenOut)) return { ...binary("+", first, rest[0]), span, type };
  }
  return callRuntime(operator, args, span, type);
}

/** `(a, b) => $add(a, b)` is `$add`. */
function passedOn({ params, body }: Routine): Value | undefined {
  const only = body.length === 1 && body[0].kind === "return" ? body[0].value : undefined;
  if (only?.kind !== "call" || only.callee.kind !== "runtime" || only.args.length !== params.length) return undefined;
  return only.args.every((arg, at) => arg.kind === "variable" && arg.variable === params[at].variable)
    ? only.callee
    : undefined;
}

function inValue(value: Value): Value {
  if (value.kind === "variable" || value.kind === "literal") return value;
  if (value.kind === "lambda") {
    const lambda = inRoutine(value);
    // A lambda that the program wrote stays, for the sake of stack traces.
    const callee = value.span === undefined && lambda !== value && passedOn(lambda);
    return callee ? { ...callee, type: value.type } : lambda;
  }
  const rebuilt = mapOperands(value, inValue);
  return rebuilt.kind === "operation" ? selected(rebuilt) : rebuilt;
}

function inBlock(block: Block): Block {
  return block.map((statement) => mapStatement(statement, inValue, inBlock));
}

function inRoutine<Owner extends Routine>(routine: Owner): Owner {
  if (surveyOf(routine).operators.size === 0) return routine;
  const params = routine.params.map((param) => (param.default ? { ...param, default: inValue(param.default) } : param));
  return { ...routine, params, body: inBlock(routine.body) };
}

export function selectInstructions(declarations: readonly Declaration[]): Declaration[] {
  return declarations.map((one) => (one.kind === "function" ? inRoutine(one) : { ...one, value: inValue(one.value) }));
}
