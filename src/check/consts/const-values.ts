/** The values that the compiler can work out, and the runtime's operations on them. */
import type { Span } from "../../diagnostics/index.ts";
import { attributeText } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { applyOperator, simplifyConst } from "../model/const-arithmetic.ts";
import type { Access, Test } from "../model/decisions.ts";
import { BYTE, DURATION, INT, isType, SIZE, type Type } from "../model/types.ts";

/** Every whole number is a bigint here, a `byte` too. A list or a tuple is an array. */
export type Value = bigint | number | string | boolean | undefined | readonly Value[] | Fields | Closure | Unknown;

export class Fields {
  constructor(
    readonly fields: ReadonlyMap<string, Value>,
    readonly tag?: string,
  ) {}
}

export type Closure = (args: readonly Value[]) => Value;

/** A const parameter, or arithmetic on one, as in `[T, max N + 1]`. */
export class Unknown {
  constructor(readonly type: Type) {}
}

export class NotConstant {
  constructor(
    readonly span: Span,
    readonly reason = "expected a compile-time constant",
    /** It is a constant expression, and it panics or never ends. */
    readonly panics = false,
  ) {}
}

export function asType(value: Value): Type | undefined {
  if (value instanceof Unknown) return value.type;
  return typeof value === "bigint" || typeof value === "boolean" ? { kind: "const", value } : undefined;
}

export function fromType(type: Type): Value {
  const head = simplifyConst(type);
  return head.kind === "const" ? head.value : new Unknown(head);
}

export function panicking(span: Span, fault: string): NotConstant {
  return new NotConstant(span, `${fault} in this constant`, true);
}

/** An operator of `int` or `bool`. */
export function operate(operator: string, values: readonly Value[], span: Span): Value {
  if (values.every((value) => typeof value === "bigint" || typeof value === "boolean")) {
    const result = applyOperator(operator, values);
    if (result !== undefined) return result;
    throw panicking(
      span,
      values[1] !== 0n ? "integer overflow" : operator === "%" ? "modulo by zero" : "division by zero",
    );
  }
  const operands = values.flatMap((value) => asType(value) ?? []);
  if (operands.length < values.length) throw new NotConstant(span);
  const [first] = operands;
  const isUnequal = operator === "!" && first.kind === "computed" && first.operator === "==";
  return new Unknown(isUnequal ? { ...first, operator: "!=" } : { kind: "computed", operator, operands });
}

/** The runtime's function for each operator of `int`. */
export const INT_OPERATIONS: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "%": "remainder",
  div: "floorDivide",
  "**": "power",
  "&": "bitAnd",
  "|": "bitOr",
  "^": "bitXor",
  "<<": "shiftLeft",
  ">>": "shiftRight",
};

const OPERATORS: ReadonlyMap<string, string> = new Map([
  ...Object.entries(INT_OPERATIONS).map(([operator, name]) => [name, operator] as const),
  ["negate", "-"],
  ["bitNot", "~"],
]);

function toByte(value: Value, span: Span): Value {
  if (typeof value !== "bigint") throw new NotConstant(span);
  if (value < 0n || value > 255n) throw panicking(span, "integer overflow");
  return value;
}

export function itemAt(list: Value, index: Value, span: Span): Value {
  if (!Array.isArray(list) || typeof index !== "bigint") throw new NotConstant(span);
  if (index < 0n || index >= list.length) throw panicking(span, `index ${index} out of bounds`);
  return list[Number(index)];
}

export function isWhole(type: Type): boolean {
  return isType(type, INT, BYTE, DURATION, SIZE);
}

/** What a function with `#js` gives. Only those on whole numbers, `bool`s and lists are known. */
export function applyBinding(binding: Ast.Attribute, args: readonly Value[], type: Type, span: Span): Value {
  const [first, second] = args;
  const [name, operator] = [attributeText(binding), attributeText(binding, "operator")];
  const isNumeric = typeof first === "bigint" || typeof first === "boolean" || first instanceof Unknown;
  if (binding.args.length === 0 && (!isNumeric || isWhole(type) || typeof first === "boolean")) return first;
  if (operator === "===" && typeof first === "string") return first === second;
  if (operator && isNumeric) return operate(operator === "===" ? "==" : operator, args, span);
  if (attributeText(binding, "global") === "Number" && typeof first === "boolean" && isWhole(type))
    return BigInt(first);
  const arithmetic = OPERATORS.get(name ?? "");
  if (arithmetic) return operate(arithmetic, args, span);
  switch (name) {
    case "toByte":
      return toByte(first, span);
    case "shiftByteLeft":
    case "shiftByteRight":
      if (typeof second === "bigint" && second >= 8n) throw panicking(span, "integer overflow");
      return toByte(operate(name === "shiftByteLeft" ? "<<" : ">>", args, span), span);
    case "comparePrimitives":
      if (typeof first !== "bigint" || typeof second !== "bigint") break;
      return new Fields(new Map(), first < second ? "Less" : first > second ? "Greater" : "Equal");
    case "listLength":
    case "listPush":
      if (!Array.isArray(first)) break;
      return name === "listPush" ? [...first, second] : BigInt(first.length);
    case "at":
      return itemAt(first, second, span);
  }
  throw new NotConstant(span);
}

export function partOf(whole: Value, key: string | number, span: Span): Value {
  if (typeof key === "string" && whole instanceof Fields) return whole.fields.get(key);
  if (typeof key === "number" && Array.isArray(whole)) return whole.at(key);
  throw new NotConstant(span);
}

export function valueAt(access: Access, subjects: readonly Value[], span: Span): Value {
  if ("subject" in access) return subjects[access.subject];
  const { step } = access;
  const whole = valueAt(access.of, subjects, span);
  if (step.kind === "inner") return whole;
  if (step.kind !== "slice")
    return partOf(whole, step.kind === "field" ? step.name : step.kind === "element" ? step.index : -step.index, span);
  if (!Array.isArray(whole)) throw new NotConstant(span);
  return whole.slice(step.start, whole.length - step.dropped);
}

export function passes(test: Test, value: Value, span: Span): boolean {
  if (value instanceof Unknown) throw new NotConstant(span);
  switch (test.kind) {
    case "variant":
      return value instanceof Fields && value.tag === test.variant.name;
    case "literal":
      return value === (typeof value === "bigint" ? BigInt(test.value) : test.value);
    case "length":
      return Array.isArray(value) && (test.orMore ? value.length >= test.length : value.length === test.length);
    case "range": {
      const point = typeof value === "string" ? value.codePointAt(0) : value;
      if (typeof point !== "bigint" && typeof point !== "number") throw new NotConstant(span);
      return test.low <= point && point <= test.high;
    }
  }
}
