/** Removes the variables, tuples and tests that lowering, fusion and inlining leave behind. */
import { resolved } from "../check/index.ts";
import {
  argumentsFor,
  type Block,
  binary,
  type Global,
  isPure,
  literal,
  mapOperands,
  mapStatement,
  not,
  operandsOf,
  type Routine,
  reads,
  type Statement,
  use,
  type Value,
  type ValueOf,
  type Variable,
  valuesOf,
} from "../lower/index.ts";
import { isBranching } from "./expansion.ts";
import { eachValueUnder, isPlain, same } from "./rewrite.ts";

/** The value of a constant of this module. */
export type Constants = (global: Global) => Value | undefined;

/** The names that the compiler gives to values. A variable that the program named stays, to keep the output like it. */
const UNNAMED = /^(?:source|operand|argument|result|option|found|start|end|item|index|part|parts|subject)$/;

/** The names that a derived impl gives to fields. */
const DERIVED = /^(?:own|other)_/;

const ORDERS: Readonly<Record<string, string>> = { Less: "<", Equal: "===", Greater: ">" };
const OPPOSITES: Readonly<Record<string, string>> = { Less: ">=", Equal: "!==", Greater: "<=" };

/** A call through a dictionary that is known, as a call of the method itself, or as its one expression. */
function resolvedCall(value: ValueOf<"call" | "new">, constants: Constants): Value | undefined {
  const { callee, args, span, type } = value;
  if (callee.kind !== "member" || callee.object.kind !== "global") return undefined;
  const dictionary = constants(callee.object.global);
  const method =
    dictionary?.kind === "object" ? dictionary.fields.find(({ name }) => name === callee.name)?.value : undefined;
  if (method?.kind === "runtime" || method?.kind === "global" || method?.kind === "host")
    return { ...value, callee: method };
  const [only] = method?.kind === "lambda" && !method.async && method.body.length === 1 ? method.body : [];
  if (method?.kind !== "lambda" || only?.kind !== "return" || !args.every(isPlain) || !isPure(only.value))
    return undefined;
  let hasLambda = false;
  const applied = (part: Value): Value => {
    hasLambda ||= part.kind === "lambda";
    const position =
      part.kind === "variable" ? method.params.findIndex((param) => param.variable === part.variable) : -1;
    return args[position] ?? mapOperands(part, applied);
  };
  const result = applied(only.value);
  return hasLambda || args.length !== method.params.length ? undefined : { ...result, type, span };
}

function fold(value: Value, constants: Constants): Value {
  if (value.kind === "call") return resolvedCall(value, constants) ?? value;
  if (value.kind === "unary" && value.operator === "!")
    return value.operand.kind === "literal" ? literal(!value.operand.value) : not(value.operand);
  if (value.kind === "conditional") {
    const { test, consequent, alternate } = value;
    if (test.kind === "literal") return test.value ? consequent : alternate;
    if (consequent.kind !== "literal" || alternate.kind !== "literal") return value;
    if (typeof consequent.value !== "boolean" || consequent.value === alternate.value) return value;
    return consequent.value ? test : not(test);
  }
  if (value.kind !== "binary" || (value.operator !== "===" && value.operator !== "!==")) return value;
  const { left, right } = value;
  if (right.kind !== "literal") return value;
  if (left.kind === "literal") return literal((left.value === right.value) === (value.operator === "==="));
  const compared = left.kind === "member" ? argumentsFor(left.object, "comparePrimitives") : undefined;
  const operator = (value.operator === "===" ? ORDERS : OPPOSITES)[`${right.value}`];
  return compared && operator ? binary(operator, compared[0], compared[1]) : value;
}

function partKey(value: Value): string | undefined {
  if (value.kind === "member") return value.name;
  return value.kind === "index" && value.index.kind === "literal" ? `${value.index.value}` : undefined;
}

function wholeOf(value: Value): Variable | undefined {
  const isPart = value.kind === "member" || value.kind === "index";
  return isPart && value.object.kind === "variable" ? value.object.variable : undefined;
}

/** The parts of a tuple, struct or variant that is written out. */
function partsOf(value: Value): (readonly [key: string, part: Value])[] | undefined {
  const type = value.type && resolved(value.type);
  if (value.kind === "array" && type?.kind === "tuple") return value.items.map((item, at) => [`${at}`, item.value]);
  if (value.kind !== "object" || type?.kind !== "named") return undefined;
  const parts = value.fields.flatMap(({ name, value: part }) => (name === undefined ? [] : [[name, part] as const]));
  return parts.length === value.fields.length ? parts : undefined;
}

/** Variables that are not `mutable` must never change, so this runs before tail calls become loops. */
export function simplify<Owner extends Routine>(routine: Owner, constants: Constants): Owner {
  const keys = new Map<Variable, string[]>();
  const uses = countUses(routine.body, (value) => {
    const key = partKey(value);
    const whole = wholeOf(value);
    if (key !== undefined && whole) keys.get(whole)?.push(key) ?? keys.set(whole, [key]);
  });
  const values = new Map<Variable, Value>();
  const parts = new Map<Variable, ReadonlyMap<string, Value>>();
  const isFixed = (value: Value): boolean => value.kind === "variable" && !value.variable.mutable;

  /** Each takes the name of the first variable of the program that turns out to stand for it. */
  const unnamed = new Map<Variable, { name: string }>();
  const held = (value: Value, out: Statement[]): Value => {
    const variable = { name: "part", type: value.type, mutable: false };
    unnamed.set(variable, variable);
    out.push({ kind: "let", variable, value, span: value.span });
    return use(variable);
  };

  const inValue = (value: Value): Value => {
    if (value.kind === "variable") return values.get(value.variable) ?? value;
    if (value.kind === "lambda") return { ...value, body: inBlock(value.body) };
    const whole = wholeOf(value);
    const part = whole && parts.get(whole)?.get(partKey(value) ?? "");
    return part || fold(mapOperands(value, inValue), constants);
  };
  const inBlock = (block: Block): Block => {
    const out: Statement[] = [];
    for (const original of block) {
      const statement = mapStatement(original, inValue, inBlock);
      if (statement.kind === "if" && statement.test.kind === "literal")
        out.push(...(statement.test.value ? statement.consequent : statement.alternate));
      else if (statement.kind !== "let" || !statement.value || !dissolve(statement.variable, statement.value, out))
        out.push(statement);
    }
    return out;
  };
  const dissolve = (variable: Variable, value: Value, out: Statement[]): boolean => {
    if (variable.mutable) return false;
    if (isFixed(value)) {
      const part = value.kind === "variable" ? unnamed.get(value.variable) : undefined;
      if (part?.name === "part") part.name = variable.name;
      return Boolean(values.set(variable, value));
    }
    if (DERIVED.test(variable.name) && isPlain(value) && !reads(value, (one) => one.mutable))
      return Boolean(values.set(variable, value));
    const read = keys.get(variable);
    const written = read?.length === uses.get(variable) ? partsOf(value) : undefined;
    if (!written || !read?.every((key) => written.some(([name]) => name === key))) return false;
    const kept = written.map(([key, part]): [string, Value] => [
      key,
      isFixed(part) || part.kind === "literal" ? part : held(part, out),
    ]);
    return Boolean(parts.set(variable, new Map(kept)));
  };
  return { ...routine, body: collapse(inBlock(routine.body)) };
}

function countUses(body: Block, visit?: (value: Value) => void): Map<Variable, number> {
  const uses = new Map<Variable, number>();
  eachValueUnder(body, (value) => {
    if (value.kind === "variable") uses.set(value.variable, (uses.get(value.variable) ?? 0) + 1);
    else visit?.(value);
  });
  return uses;
}

/** Whether the variable is read for certain, and before anything that has an effect. */
function isReadFirst(values: readonly Value[], variable: Variable): boolean {
  for (const value of values) {
    if (value.kind === "variable" && value.variable === variable) return true;
    if (isReadFirst(operandsOf(value).slice(0, isBranching(value) ? 1 : undefined), variable)) return true;
    if (!isPure(value)) return false;
  }
  return false;
}

/** Puts a value back at its one use, in the next statement, and drops a variable that nothing reads. */
export function collapse(body: Block): Block {
  const uses = countUses(body);
  const inValue = (value: Value): Value =>
    value.kind === "lambda" ? { ...value, body: inBlock(value.body) } : mapOperands(value, inValue);
  const inBlock = (block: Block): Block => {
    const out: Statement[] = [];
    for (const original of block) {
      let statement = mapStatement(original, inValue, inBlock);
      for (let next = absorb(out, statement); next; next = absorb(out, statement)) statement = next;
      const isIdle = statement.kind === "let" && !statement.variable.mutable && !uses.has(statement.variable);
      if (!isIdle || statement.kind !== "let" || !statement.value) out.push(statement);
      else if (!isPure(statement.value)) out.push({ kind: "evaluate", value: statement.value, span: statement.span });
    }
    return out;
  };
  const absorb = (out: Statement[], statement: Statement): Statement | undefined => {
    const previous = out.at(-1);
    if (previous?.kind !== "let" || previous.variable.mutable) return undefined;
    const { variable, value } = previous;
    if (!value) {
      const chosen = assignedValue([statement], variable);
      return chosen && out.pop() && { ...previous, value: chosen };
    }
    const isRenamed = (statement.kind === "let" || statement.kind === "return") && statement.value?.kind === "variable";
    if (uses.get(variable) !== 1 || !(UNNAMED.test(variable.name) || isRenamed)) return undefined;
    if (statement.kind === "while" || statement.kind === "update" || value.kind === "lambda") return undefined;
    if (!isReadFirst(statement.kind === "for" ? [statement.start] : valuesOf(statement), variable)) return undefined;
    out.pop();
    const replace = (part: Value): Value =>
      part.kind === "variable" && part.variable === variable ? value : mapOperands(part, replace);
    return mapStatement(statement, replace, same);
  };
  return inBlock(body);
}

/** The value that a block gives to a variable, if that is all it does and one conditional operator can say it. */
function assignedValue(block: Block, variable: Variable, isNested = false): Value | undefined {
  const [only] = block;
  if (block.length !== 1) return undefined;
  if (only.kind === "assign") return only.variable === variable ? only.value : undefined;
  if (only.kind !== "if" || isNested) return undefined;
  const [consequent, alternate] = [only.consequent, only.alternate].map((one) => assignedValue(one, variable, true));
  if (!consequent || !alternate) return undefined;
  return fold({ kind: "conditional", test: only.test, consequent, alternate, type: variable.type }, () => undefined);
}
