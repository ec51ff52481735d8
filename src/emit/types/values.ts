/**
 * Types the IR's values as TypeScript will, and casts each one that is not sure to fit where it stands. So the output
 * passes tsc whatever the IR says of its types, and a type that is missing there costs only a cast.
 */
import type { Value, ValueOf } from "../../lower/index.ts";
import { inferCall, instantiate } from "./calls.ts";
import { condition, under } from "./conditions.ts";
import { inferIndex, inferMember } from "./members.ts";
import {
  applied,
  argumentOf,
  BIGINT,
  BOOLEAN,
  type Callable,
  definitionOf,
  INT,
  is,
  NEVER,
  NUMBER,
  type Slot,
  STRING,
  TRUSTED,
  type Ts,
  UNKNOWN,
  VOID,
} from "./model.ts";

import type { Notes, Typed } from "./notes.ts";
import { annotateRoutine } from "./statements.ts";

import { wrapperCall } from "./wrappers.ts";

const SCALARS: Readonly<Record<string, Ts>> = {
  number: NUMBER,
  bigint: BIGINT,
  string: STRING,
  boolean: BOOLEAN,
  undefined: VOID,
};

/** The globals that every version of TypeScript's library declares. */
const STANDARD_GLOBALS: ReadonlySet<string> = new Set(
  "Array BigInt Boolean Date JSON Map Math Number Object Promise Set String Symbol".split(" "),
);

export function isScalar(notes: Notes, type: Ts): boolean {
  return is(notes.structures.unwrapped(type), "Int", "number", "bigint", "string", "boolean", "void");
}

/** The value where TypeScript wants `type`, and so types literals and lambdas by it. */
export function check(notes: Notes, value: Value, type: Ts): Typed {
  if (is(type, "trusted", "unknown")) return infer(notes, value);
  return against(notes, value, type) ?? notes.coerce(infer(notes, value), type);
}

/** Undefined unless the value is of a kind that takes its type from its place, and can take this one. */
function against(notes: Notes, value: Value, type: Ts): Typed | undefined {
  switch (value.kind) {
    case "object":
      return objectAs(notes, value, type);
    case "array":
      return arrayAs(notes, value, type);
    case "conditional": {
      const { value: test, yes, no } = condition(notes, value.test);
      const [consequent, alternate] = [
        under(notes, yes, () => check(notes, value.consequent, type)),
        under(notes, no, () => check(notes, value.alternate, type)),
      ];
      return {
        value: { ...value, test, consequent: consequent.value, alternate: alternate.value },
        type,
        narrow: true,
      };
    }
    case "lambda": {
      const fits =
        type.kind === "callable" &&
        value.params.length <= type.params.length &&
        (is(type.result, "eventual") || is(type.result, "Promise") === value.async);
      if (!fits) return undefined;
      const settled = argumentOf(type.result, "eventual");
      const result = settled && value.async ? applied("Promise", settled) : (settled ?? type.result);
      return {
        value: annotateRoutine(notes, value, { ...type, params: type.params.slice(0, value.params.length), result }),
        type,
      };
    }
    case "global": {
      const declared = notes.signatures.of(value.global);
      if (declared.kind === "callable" && declared.generics.length > 0 && type.kind === "callable")
        return notes.coerce(instantiate(notes, value, declared, type), type);
      const isOwnVariant = isBareVariant(value) && definitionOf(declared) === definitionOf(type);
      return isOwnVariant ? { value, type, narrow: true } : undefined;
    }
    case "call": {
      const wrapped = wrapperCall(notes, value, type);
      return wrapped && notes.coerce(wrapped, type);
    }
    case "runtime":
      // The runtime divides bytes as it does ints, and so declares an `Int` as the result.
      return type.kind === "callable" && is(type.result, "number")
        ? notes.cast(notes.cast({ value, type: TRUSTED }, UNKNOWN), type)
        : { value, type };
    default:
      return undefined;
  }
}

function isBareVariant({ global: { origin } }: ValueOf<"global">): boolean {
  return origin !== undefined && "fields" in origin && origin.fields.length === 0;
}

function objectAs(notes: Notes, value: ValueOf<"object">, type: Ts): Typed | undefined {
  const tag = value.fields.find(({ name }) => name === "$tag")?.value;
  const variant =
    tag?.kind === "literal" && typeof tag.value === "string" && notes.structures.tagsOf(type) ? tag.value : undefined;
  const slots = notes.structures.fieldsOf(type, variant);
  if (!slots) return undefined;
  const wanted = new Map(slots.map((slot) => [slot.name, slot.type]));
  if (variant !== undefined) wanted.set("$tag", STRING);
  // TypeScript refuses a field that a later spread is sure to replace.
  const lastSpread = value.fields.findLastIndex(({ name }) => name === undefined);
  const given = new Set(value.fields.map(({ name }) => name));
  const isWhole =
    lastSpread === 0 || (lastSpread < 0 && slots.every(({ name, optional }) => optional || given.has(name)));
  const others = value.fields.filter(({ name }) => name !== undefined && !wanted.has(name));
  if (!isWhole || others.some(({ name }) => name !== "$inherited")) return undefined;
  const fields = value.fields.map(({ name, value: part }) => ({
    name,
    value: name === undefined ? spread(notes, part, type) : check(notes, part, wanted.get(name) ?? UNKNOWN).value,
  }));
  const typed = { value: { ...value, fields }, type, narrow: true };
  // Only a cast lets a literal have a field that its type does not.
  return others.length > 0 ? notes.cast(typed, type) : typed;
}

/** What is spread takes no type from its place, and cannot be a `never`. */
function spread(notes: Notes, value: Value, type: Ts): Value {
  const typed = notes.coerce(infer(notes, value), type);
  return (is(typed.type, "never") ? notes.cast(typed, type) : typed).value;
}

function arrayAs(notes: Notes, value: ValueOf<"array">, type: Ts): Typed | undefined {
  const element = argumentOf(type, "list", "array", "Iterable");
  const parts = type.kind === "applied" && type.head === "tuple" ? type.args : undefined;
  if (!element && (parts?.length !== value.items.length || value.items.some((item) => item.spread))) return undefined;
  const items = value.items.map((item, at) => {
    const wanted = element ?? parts?.[at] ?? UNKNOWN;
    return {
      ...item,
      value: item.spread
        ? spread(notes, item.value, applied("Iterable", wanted))
        : check(notes, item.value, wanted).value,
    };
  });
  return { value: { ...value, items }, type, narrow: true };
}

/** The value where TypeScript wants no type in particular. What is inside the result is never narrower than is said. */
export function infer(notes: Notes, value: Value): Typed {
  switch (value.kind) {
    case "literal":
      return { value, type: SCALARS[typeof value.value], narrow: true };
    case "variable": {
      const { variable, type, path } = notes.local(value.variable);
      return { value: { ...value, variable }, type, path };
    }
    case "global":
      return inferGlobal(notes, value);
    case "runtime":
      return { value, type: TRUSTED };
    case "foreign":
      return { value, type: UNKNOWN, narrow: true };
    case "host":
      if (["globalThis", "import.meta", "Reflect"].includes(value.name)) return { value, type: UNKNOWN, narrow: true };
      if (STANDARD_GLOBALS.has(value.name)) return { value, type: TRUSTED, narrow: true };
      return inferMember(notes, { ...value, kind: "member", object: { kind: "host", name: "globalThis" } });
    case "call":
    case "new":
      return inferCall(notes, value);
    case "operation":
      return { value, type: UNKNOWN };
    case "member":
      return inferMember(notes, value);
    case "index":
      return inferIndex(notes, value);
    case "unary":
      return inferUnary(notes, value);
    case "binary":
      return inferBinary(notes, value);
    case "template": {
      const parts = value.parts.map((part) => (typeof part === "string" ? part : infer(notes, part).value));
      return { value: { ...value, parts }, type: STRING, narrow: true };
    }
    case "lambda":
      return inferLambda(notes, value);
    default: {
      const stated =
        notes.stated(value) ??
        (value.kind === "conditional"
          ? (guessed(notes, value.consequent) ?? guessed(notes, value.alternate) ?? UNKNOWN)
          : undefined) ??
        (value.kind === "object" && value.fields.length > 0 && value.fields[0].name === undefined
          ? guessed(notes, value.fields[0].value)
          : undefined);
      const typed = stated && against(notes, value, stated);
      if (!typed) return inferLiteral(notes, value);
      return isScalar(notes, typed.type) || notes.endsInCast(typed.value, typed.type)
        ? typed
        : notes.cast(typed, typed.type);
    }
  }
}

/** The type that a value was meant to have, found without looking far into it. */
export function guessed(notes: Notes, value: Value): Ts | undefined {
  const stated = notes.stated(value);
  if (stated && !is(stated, "unknown")) return stated;
  if (value.kind === "literal") return typeof value.value === "number" ? INT : SCALARS[typeof value.value];
  if (value.kind === "variable") return notes.local(value.variable).type;
  if (value.kind === "member") {
    const owner = guessed(notes, value.object);
    return (
      owner &&
      notes.structures.fieldsOf(notes.structures.unwrapped(owner))?.find(({ name }) => name === value.name)?.type
    );
  }
  if (value.kind === "call" && value.callee.kind === "member" && value.callee.name === "with")
    return guessed(notes, value.callee.object);
  const isElement = value.kind === "call" && value.callee.kind === "runtime" && value.callee.name === "at";
  const list = isElement ? value.args[0] : value.kind === "index" ? value.object : undefined;
  const whole = list && guessed(notes, list);
  if (whole) return notes.structures.elementOf(whole);
  const declared = value.kind === "global" ? notes.signatures.of(value.global) : undefined;
  return declared?.kind === "callable" && declared.generics.length > 0 ? undefined : declared;
}

function inferGlobal(notes: Notes, value: ValueOf<"global">): Typed {
  const declared = notes.signatures.of(value.global);
  const stated = notes.stated(value);
  const isOpen =
    declared.kind === "callable"
      ? declared.generics.length > 0
      : declared.kind === "applied" && declared.args.length > 0;
  if (isOpen && isBareVariant(value)) {
    const type = stated && definitionOf(stated) === definitionOf(declared) ? stated : declared;
    return notes.cast({ value, type }, type);
  }
  if (isOpen && declared.kind === "callable")
    return instantiate(notes, value, declared, stated?.kind === "callable" ? stated : undefined);
  const typed = { value, type: declared, narrow: isBareVariant(value), path: notes.pathOf(value.global) };
  // One dictionary serves every list whose methods do not depend on the element.
  return stated && value.dictionary ? notes.coerce(typed, stated) : typed;
}

/** An object or array that has no Ori type. */
function inferLiteral(notes: Notes, value: ValueOf<"object" | "array" | "conditional">): Typed {
  if (value.kind === "object") {
    const slots = new Map<string, Slot>();
    const lastSpread = value.fields.findLastIndex(({ name }) => name === undefined);
    const fields = value.fields.map(({ name, value: part }) => {
      const typed = infer(notes, part);
      if (name === undefined) return { value: notes.cast(typed, { kind: "structure", fields: [] }).value };
      if (lastSpread < 0) slots.set(name, { name, type: typed.type });
      return { name, value: typed.value };
    });
    const typed: Typed = {
      value: { ...value, fields },
      type: { kind: "structure", fields: [...slots.values()] },
      narrow: true,
    };
    const stated = notes.stated(value);
    return stated ? notes.cast(typed, stated) : typed;
  }
  const types =
    value.kind === "array" ? value.items.map((item) => (item.spread ? undefined : guessed(notes, item.value))) : [];
  const [first = NEVER] = types;
  const element = types.every((type) => type && notes.structures.fits(type, first)) ? first : UNKNOWN;
  return against(notes, value, applied("list", element)) ?? { value, type: UNKNOWN };
}

function inferLambda(notes: Notes, value: ValueOf<"lambda">): Typed {
  const stated = notes.stated(value);
  const known = stated?.kind === "callable" ? stated : undefined;
  const params = value.params.map(({ variable }, at) => ({
    name: variable.name,
    type: known?.params[at]?.type ?? notes.stated(variable) ?? UNKNOWN,
  }));
  const last = value.body.at(-1);
  const result = known?.result ?? (last?.kind === "return" ? notes.stated(last.value) : undefined) ?? UNKNOWN;
  const type: Callable = {
    kind: "callable",
    generics: [],
    params,
    result: value.async ? applied("Promise", result) : result,
  };
  return { value: annotateRoutine(notes, value, type), type };
}

function inferUnary(notes: Notes, value: ValueOf<"unary">): Typed {
  if (value.operator === "!") return inferCondition(notes, value);
  if (value.operator === "-")
    return { value: { ...value, operand: numeric(notes, value.operand) }, type: NUMBER, narrow: true };
  const operand = infer(notes, value.operand);
  const type = value.operator === "typeof" ? STRING : (argumentOf(operand.type, "Promise", "eventual") ?? operand.type);
  return { value: { ...value, operand: operand.value }, type, narrow: operand.narrow && value.operator === "await" };
}

/** The IR uses JavaScript's arithmetic on an `Int` only where it has made sure of a number. */
export function numeric(notes: Notes, value: Value): Value {
  return asNumber(notes, infer(notes, value));
}

function asNumber(notes: Notes, typed: Typed): Value {
  return notes.coerce(typed, NUMBER).value;
}

function inferBinary(notes: Notes, value: ValueOf<"binary">): Typed {
  const { operator } = value;
  if (["&&", "||", "===", "!=="].includes(operator)) return inferCondition(notes, value);
  const left = infer(notes, value.left);
  if (operator === "??") {
    const right = check(notes, value.right, left.type);
    const typed = { value: { ...value, left: left.value, right: right.value }, type: left.type, narrow: true };
    return isScalar(notes, left.type) || is(left.type, "trusted") || !notes.isNarrow(right)
      ? typed
      : notes.cast(typed, left.type);
  }
  const right = infer(notes, value.right);
  const both = (type: Ts): boolean =>
    [left, right].every((side) => !is(side.type, "trusted", "never") && notes.structures.fits(side.type, type));
  const isOrdering = /^[<>]=?$/.test(operator);
  if (
    isOrdering
      ? both(INT) || both(STRING) || both(BOOLEAN)
      : operator === "+" && [left, right].some(({ type }) => is(notes.structures.unwrapped(type), "string"))
  )
    return { value: { ...value, left: left.value, right: right.value }, type: isOrdering ? BOOLEAN : STRING };
  return {
    value: { ...value, left: asNumber(notes, left), right: asNumber(notes, right) },
    type: isOrdering ? BOOLEAN : NUMBER,
  };
}

function inferCondition(notes: Notes, value: Value): Typed {
  return { value: condition(notes, value).value, type: BOOLEAN, narrow: true };
}
