/** Removes the variables, tuples and tests that lowering, fusion and inlining leave behind. */
import { resolved } from "../check/index.ts";
import {
  argumentsFor,
  type Block,
  binary,
  blocksOf,
  eachOperand,
  effectsOf,
  type Global,
  isPure,
  isUndefined,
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
import { eachValueUnder, isBranching, isLoop, isPlain, isSame, isUnnamed, same, tagOf } from "./rewrite.ts";

/** The value of a constant of this module. */
export type Constants = (global: Global) => Value | undefined;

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
  if (method?.kind !== "lambda" || only?.kind !== "return") return undefined;
  // `(a, b) => a + b` takes any arguments, since it evaluates each once and in order.
  const operands = only.value.kind === "operation" || only.value.kind === "binary" ? operandsOf(only.value) : [];
  const passesOn =
    operands.length === method.params.length &&
    !isBranching(only.value) &&
    operands.every((one, at) => one.kind === "variable" && one.variable === method.params[at].variable);
  if (!passesOn && !(args.every(isPlain) && isPure(only.value))) return undefined;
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

/** Generic code that was inlined passes the keys' dictionary even where JavaScript's equality will do. */
function withoutPlainKeys(value: ValueOf<"operation">, constants: Constants): Value {
  const keys = value.args[effectsOf(value.operator).keysAt ?? -1];
  const dictionary = keys?.kind === "global" ? constants(keys.global) : undefined;
  const hash = dictionary?.kind === "object" ? dictionary.fields.find(({ name }) => name === "hash")?.value : undefined;
  return hash?.kind === "runtime" && hash.name === "hashPrimitive"
    ? { ...value, args: value.args.slice(0, -1) }
    : value;
}

/** `x === "a"` says that `x !== undefined`. */
function implies(equality: Value, presence: Value): boolean {
  if (equality.kind !== "binary" || presence.kind !== "binary" || !isUndefined(presence.right)) return false;
  const isKnown = equality.operator === "===" && equality.right.kind === "literal" && !isUndefined(equality.right);
  return isKnown && presence.operator === "!==" && isPlain(presence.left) && isSame(presence.left, equality.left);
}

function fold(value: Value, constants: Constants): Value {
  if (value.kind === "call") return resolvedCall(value, constants) ?? value;
  if (value.kind === "member" && (value.object.kind === "object" || value.object.kind === "global")) {
    const tag = value.name === "$tag" ? tagOf(value.object) : undefined;
    const part = tag === undefined ? partsOf(value.object)?.find(([name]) => name === value.name)?.[1] : literal(tag);
    return part && isPure(value.object) ? part : value;
  }
  if (value.kind === "operation") return withoutPlainKeys(value, constants);
  if (value.kind === "unary" && value.operator === "!")
    return value.operand.kind === "literal" ? literal(!value.operand.value) : not(value.operand);
  if (value.kind === "conditional") {
    const { test, consequent, alternate } = value;
    if (test.kind === "literal") return test.value ? consequent : alternate;
    const [yes, no] = [consequent, alternate].map((arm) => (arm.kind === "literal" ? arm.value : undefined));
    if (typeof yes === "boolean" && typeof no === "boolean") return yes === no ? value : yes ? test : not(test);
    if (yes === true) return { ...binary("||", test, alternate), type: value.type };
    return no === false ? { ...binary("&&", test, consequent), type: value.type } : value;
  }
  if (value.kind === "binary" && value.operator === "&&" && implies(value.right, value.left)) return value.right;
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
  const { once, captured } = usesOf(routine.body);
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
      else if (statement.kind === "switch" && statement.subject.kind === "literal") {
        const { value } = statement.subject;
        out.push(...(statement.cases.find(({ values: all }) => all.includes(value))?.body ?? statement.otherwise));
      } else if (statement.kind !== "let" || !statement.value || !dissolve(statement.variable, statement.value, out))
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
    const isSteady = isPure(value) && value.kind !== "lambda" && !reads(value, (one) => one.mutable);
    // A closure that read `self.start` for itself would hold all of `self`, which may not be able to leave its thread.
    if (
      isSteady &&
      !captured.has(variable) &&
      (once.has(variable) ? readsAsWell(variable, value) : isNeedless(variable, value))
    )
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

/** Whether the value can stand at each use of the variable, however many there are. */
function isNeedless(variable: Variable, value: Value): boolean {
  return isPlain(value) && (DERIVED.test(variable.name) || (isUnnamed(variable) && value.kind !== "operation"));
}

/** The same, for a variable with one use. */
function readsAsWell(variable: Variable, value: Value): boolean {
  const owner =
    value.kind === "member" && value.name === variable.name && value.object.type && resolved(value.object.type);
  const isPayload = owner && owner.kind === "named" && owner.def.shape().kind === "sum";
  // The rest of a list is cut where it is used, by when the list itself may be free to shrink.
  if (isPayload || argumentsFor(value, "listSlice")) return true;
  return isNeedless(variable, value) || (variable.isTemporary === true && value.kind === "object");
}

/** `once` has the variables with one use, which is in no loop that they are outside of. */
function usesOf(body: Block): Readonly<Record<"once" | "captured", ReadonlySet<Variable>>> {
  const homes = new Map<Variable, Readonly<{ routine: Block; loop: Statement | undefined }>>();
  const [seen, once, captured] = [new Set<Variable>(), new Set<Variable>(), new Set<Variable>()];
  const inValue = (value: Value, routine: Block, loop: Statement | undefined): void => {
    if (value.kind === "lambda") inBlock(value.body, value.body, undefined);
    if (value.kind !== "variable") {
      eachOperand(value, (one) => inValue(one, routine, loop));
      return;
    }
    const { variable } = value;
    const home = homes.get(variable);
    if (home?.routine !== routine) captured.add(variable);
    if (seen.has(variable) || home?.loop !== loop) once.delete(variable);
    else once.add(variable);
    seen.add(variable);
  };
  const inBlock = (block: Block, routine: Block, outer: Statement | undefined): void => {
    for (const statement of block) {
      const loop = isLoop(statement) ? statement : outer;
      for (const value of valuesOf(statement)) inValue(value, routine, statement.kind === "forOf" ? outer : loop);
      if (statement.kind === "let") homes.set(statement.variable, { routine, loop });
      for (const inner of blocksOf(statement)) inBlock(inner, routine, loop);
    }
  };
  inBlock(body, body, undefined);
  return { once, captured };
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
    if (uses.get(variable) !== 1 || !(isUnnamed(variable) || isRenamed)) return undefined;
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
