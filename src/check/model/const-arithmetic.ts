import { BOOL, type ConstValue, resolved, type Type } from "./types.ts";

export const INT_MAX = 2n ** 63n - 1n;
export const INT_MIN = -(2n ** 63n);

/** Undefined when the operation would panic or does not fit the operands. */
export function applyOperator(operator: string, [a, b]: readonly ConstValue[]): ConstValue | undefined {
  if (b === undefined) {
    if (typeof a === "boolean") return operator === "!" ? !a : undefined;
    if (operator === "~") return ~a;
    return operator === "-" && a !== INT_MIN ? -a : undefined;
  }
  if (typeof a !== typeof b) return undefined;
  if (operator === "==" || operator === "!=") return (a === b) === (operator === "==");
  if (typeof a === "bigint" && typeof b === "bigint") {
    const result = applyToInts(operator, a, b);
    return typeof result === "bigint" && (result < INT_MIN || result > INT_MAX) ? undefined : result;
  }
  if (operator === "&&") return a && b;
  return operator === "||" ? a || b : undefined;
}

function applyToInts(operator: string, a: bigint, b: bigint): ConstValue | undefined {
  const divides = b !== 0n && !(a === INT_MIN && b === -1n);
  const shifts = b >= 0n && b < 64n;
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return divides ? a / b : undefined;
    case "%":
      return divides ? a % b : undefined;
    case "div":
      return divides ? a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n) : undefined;
    case "**":
      if (b >= 64n && a >= -1n && a <= 1n) return a ** (2n + (b % 2n));
      return shifts ? a ** b : undefined;
    case "<<":
      return shifts ? a << b : undefined;
    case ">>":
      return shifts ? a >> b : undefined;
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
    default:
      return undefined;
  }
}

/** Resolves the top of a type, and works out `N + 1` once `N` is known. */
export function simplifyConst(type: Type): Type {
  const head = resolved(type);
  if (head.kind !== "computed") return head;
  const operands = head.operands.map(simplifyConst);
  const values = operands.flatMap((operand) => (operand.kind === "const" ? [operand.value] : []));
  const value = values.length === operands.length ? applyOperator(head.operator, values) : undefined;
  return value === undefined ? { ...head, operands } : { kind: "const", value };
}

export function isBoolConst(type: Type): boolean {
  if (type.kind === "computed") return /^(?:[<>]=?|[=!]=?|&&|\|\|)$/.test(type.operator);
  return type.kind === "const" ? typeof type.value === "boolean" : type.kind === "param" && type.constType === BOOL;
}
