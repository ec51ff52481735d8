/**
 * Int operations as JavaScript's own operators. Where ranges do not prove that exact, the operands are tested
 * first, and the runtime's function takes the rest: `n < 1e15 && n > -1e15 ? 3 * n + 1 : $add($multiply(3, n), 1)`.
 * A `bigint` fails every such test. The test stands at the place of use since V8 keeps one profile for each
 * function, and a single large value would slow a shared one for all its callers.
 */
import { INT } from "../../check/index.ts";
import {
  argumentsFor,
  binary,
  call,
  callRuntime,
  isPure,
  literal,
  mapOperands,
  member,
  type Value,
} from "../../lower/index.ts";
import { isPlain, isSame } from "../rewrite.ts";
import {
  type Arithmetic,
  holdsZero,
  INT32,
  isArithmetic,
  MOST_STEPS,
  meet,
  NUMBERS,
  type Range,
  range,
  resultOf,
  SAFE,
  UINT32,
  within,
} from "./ranges.ts";

export interface Operands {
  rangeOf(value: Value): Range;
  /** The operand itself, optimised. */
  rewritten(value: Value): Value;
  /** A form that can be written again, and that gives `undefined` where the operand would panic. */
  repeatable(value: Value): Value | undefined;
}

/** `signed` says that a zero may come out as `-0`. */
type Fast = Readonly<{ value: Value; range: Range; signed: boolean }>;

const symmetric = (limit: number): Range => range(1 - limit, limit - 1);

/** V8 compares with a limit this small without converting to a double. */
const SMALL = symmetric(1e9);

/** What operands are tested against, widest first. */
const LIMITS: readonly Range[] = [
  NUMBERS,
  ...[4e15, 1e15, 1e14, 1e12, 1e10].map(symmetric),
  UINT32,
  INT32,
  SMALL,
  ...[9e7, 1e7, 1e5].map(symmetric),
];

const ROOMY = [4e15, 1e14].map(symmetric);

const NO_OVERFLOW = range(-9e18, 9e18);
const ADDABLE = symmetric(4e15);
const SHIFTS = range(0, 30);

function math(name: string, ...args: Value[]): Value {
  return call(member({ kind: "host", name: "Math" }, name), args, undefined, INT);
}

function operate(operator: string, left: Value, right: Value): Value {
  return { kind: "binary", operator, left, right, type: INT };
}

function exactly({ low, high }: Range): number | undefined {
  return low === high ? low : undefined;
}

const BITWISE: Readonly<Record<string, string>> = { bitAnd: "&", bitOr: "|", bitXor: "^" };

/** Those whose low 32 bits depend only on those of the operands. */
const WRAPPING: Readonly<Record<string, string>> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  shiftLeft: "<<",
  ...BITWISE,
};

/** One try at writing an expression with operators, with its operands held to their limits. */
class Attempt {
  readonly tests: { written: Value; operand: Value; known: Range; wanted: Range }[] = [];
  /** Whether an operand cannot be written twice. */
  isSingle = false;
  /** The operands that stand in the expression as they were written. */
  private readonly untested: Value[] = [];

  constructor(
    private readonly operands: Operands,
    private readonly limitOf?: (operand: Value) => Range,
  ) {}

  exact(value: Value, role?: Range): Fast | undefined {
    if (!isArithmetic(value)) return this.operand(value, role);
    const name = value.operator;
    const [left, right] = value.args;
    const before = this.tests.length;
    const plain = this.combined(name, left, right);
    if (plain && within(plain.range, NUMBERS) && (!role || within(plain.range, role))) return plain;
    this.tests.length = before;
    const masked = this.masked(name, left, right);
    return masked && (!role || within(masked.range, role)) ? masked : undefined;
  }

  /** Optimises the operands under an expression that this attempt gave. */
  finished(value: Value): Value {
    return this.untested.includes(value)
      ? this.operands.rewritten(value)
      : mapOperands(value, (part) => this.finished(part));
  }

  private operand(value: Value, role = NUMBERS): Fast | undefined {
    const known = this.operands.rangeOf(value);
    const wanted = exactly(known) === undefined && this.limitOf ? meet(this.limitOf(value), role) : role;
    const again = this.operands.repeatable(value);
    this.isSingle ||= !again;
    if (within(known, wanted)) {
      this.untested.push(value);
      return { value, range: known, signed: false };
    }
    if (!this.limitOf || !again || known.low > wanted.high || known.high < wanted.low) return undefined;
    // A counter seldom passes a billion, and if it must be tested anyway, a small limit is the quicker test.
    const isCounter = within(known, NUMBERS) && known.high - known.low >= MOST_STEPS && Math.abs(known.low) < 1e6;
    const tested = isCounter ? meet(SMALL, wanted) : wanted;
    this.tests.push({ written: value, operand: again, known, wanted: tested });
    return { value: again, range: meet(known, tested), signed: false };
  }

  private combined(name: Arithmetic, left: Value, right: Value | undefined): Fast | undefined {
    const a = this.exact(left);
    if (!a || !right)
      return a && { value: operate("-", literal(0), a.value), range: resultOf(name, a.range), signed: false };
    const isDivision = name === "divide" || name === "floorDivide" || name === "remainder";
    const isShift =
      (name === "shiftLeft" || name === "shiftRight") && exactly(this.operands.rangeOf(right)) === undefined;
    const b = this.exact(right, isDivision ? range(1, NUMBERS.high) : isShift ? SHIFTS : undefined);
    if (!b) return undefined;
    const result = resultOf(name, a.range, b.range);
    const fast = (value: Value, signed = false): Fast => ({ value, range: result, signed });
    const as = (operator: string, signed = false): Fast => fast(operate(operator, a.value, b.value), signed);
    const mayBeNegative = a.range.low < 0 || a.signed;
    const count = (isPlain(right) ? exactly(b.range) : undefined) ?? -1;
    switch (name) {
      case "add":
      case "advance":
        return as("+", a.signed && b.signed);
      case "subtract":
        return as("-", a.signed);
      case "multiply": {
        const gives = (x: Fast, y: Fast): boolean => x.signed || (holdsZero(x.range) && y.range.low < 0);
        return as("*", gives(a, b) || gives(b, a));
      }
      case "remainder":
        return as("%", mayBeNegative);
      case "divide":
        return within(result, INT32)
          ? fast(operate("|", as("/").value, literal(0)))
          : fast(math("trunc", as("/").value), mayBeNegative);
      case "floorDivide":
        return fast(math("floor", as("/").value), a.signed);
      case "shiftLeft":
        if (within(b.range, SHIFTS) && within(result, INT32)) return as("<<");
        return count >= 0 && count < 53 ? fast(operate("*", a.value, literal(2 ** count)), a.signed) : undefined;
      case "shiftRight":
        if (within(b.range, range(0, 31)) && (within(a.range, INT32) || within(a.range, UINT32)))
          return as(within(a.range, INT32) ? ">>" : ">>>");
        if (count < 0 || count > 52) return undefined;
        return fast(math("floor", operate("/", a.value, literal(2 ** count))), a.signed);
      default:
        return narrowed(as(BITWISE[name]).value, result);
    }
  }

  /** `x & mask` and `x % 2^n` need only the low 32 bits of `x`, which need not be a safe integer. */
  private masked(name: Arithmetic, left: Value, right: Value | undefined): Fast | undefined {
    const constant = right && isPlain(right) ? exactly(this.operands.rangeOf(right)) : undefined;
    if (!right || constant === undefined || (name !== "bitAnd" && name !== "remainder")) return undefined;
    const mask = name === "bitAnd" ? constant : constant - 1;
    const isMask = name === "bitAnd" || (constant > 0 && 2 ** Math.round(Math.log2(constant)) === constant);
    const low = isMask && within(range(mask, mask), UINT32) ? this.lowBits(left) : undefined;
    if (!low || (name === "remainder" && low.range.low < 0)) return undefined;
    return narrowed(mask === UINT32.high ? low.value : operate("&", low.value, literal(mask)), range(0, mask));
  }

  /** A number with the same low 32 bits, and the range of the true value, which is known not to overflow. */
  private lowBits(value: Value): Fast | undefined {
    const operator = isArithmetic(value) && WRAPPING[value.operator];
    if (!operator) return this.exact(value, ADDABLE);
    const name = value.operator;
    const a = this.lowBits(value.args[0]);
    const b = a && (name === "shiftLeft" ? this.exact(value.args[1], range(0, 31)) : this.lowBits(value.args[1]));
    if (!a || !b) return undefined;
    const isSum = operator === "+" || operator === "-";
    const [low, high] = operator === "+" ? [b.range.low, b.range.high] : [-b.range.high, -b.range.low];
    const result = isSum ? range(a.range.low + low, a.range.high + high) : resultOf(name, a.range, b.range);
    // Bounds beyond the safe range are rounded, so a sum's sign is trusted only if no part can be negative.
    const isRough = isSum && !(within(a.range, NUMBERS) && within(b.range, NUMBERS)) && Math.min(a.range.low, low) < 0;
    if (!within(result, NO_OVERFLOW) || isRough) return undefined;
    const computed = operator === "*" ? math("imul", a.value, b.value) : operate(operator, a.value, b.value);
    return { value: isSum ? operate("|", computed, literal(0)) : computed, range: result, signed: false };
  }
}

/** `bits` has the low 32 bits of a value in this range. */
function narrowed(bits: Value, result: Range): Fast | undefined {
  if (within(result, INT32)) return { value: bits, range: result, signed: false };
  return within(result, UINT32) ? { value: operate(">>>", bits, literal(0)), range: result, signed: false } : undefined;
}

function testOf({ tests }: Attempt): Value | undefined {
  const merged: Attempt["tests"] = [];
  for (const test of tests) {
    const twin = merged.find(({ operand }) => isSame(operand, test.operand));
    if (twin)
      twin.wanted = range(Math.max(twin.wanted.low, test.wanted.low), Math.min(twin.wanted.high, test.wanted.high));
    else merged.push({ ...test });
  }
  const parts = merged.flatMap(({ operand, known, wanted: { low, high } }) => {
    const limits = [
      ...(known.high > high && high < SAFE ? [binary("<", operand, literal(high + 1))] : []),
      ...(known.low < low && low > -SAFE
        ? [low === 0 ? binary(">=", operand, literal(0)) : binary(">", operand, literal(low - 1))]
        : []),
    ];
    const mayBeLarge = (known.high > SAFE && high === SAFE) || (known.low < -SAFE && low === -SAFE);
    return mayBeLarge
      ? [binary("===", { kind: "unary", operator: "typeof", operand }, literal("number")), ...limits]
      : limits;
  });
  return parts.length > 0 ? parts.reduce((all, one) => binary("&&", all, one)) : undefined;
}

/** `(a * b + c) % m`, which the runtime works out without `bigint` though the product passes 2^53. */
function modularParts(value: Value): readonly Value[] | undefined {
  const [dividend, modulus] = argumentsFor(value, "remainder") ?? [];
  const [product, addend] = dividend ? (argumentsFor(dividend, "add") ?? [dividend, literal(0)]) : [];
  const factors = product && argumentsFor(product, "multiply");
  return factors && [...factors, addend, modulus];
}

/**
 * What a result is for. In a comparison or an index `-0` will do for `0`. An index, and the `n - 1` that a
 * recursion passes on as its depth, are nearly always small.
 */
export type Purpose = "comparison" | "index" | "depth";

const MOST_OPERATIONS = 12;

function operationsIn(value: Value, budget = MOST_OPERATIONS + 1): number {
  if (!isArithmetic(value) || budget <= 0) return 0;
  return value.args.reduce((total, arg) => total + operationsIn(arg, budget - total), 1);
}

/** Undefined if operators cannot do the work. Operands are tested only where `mayTest`. */
export function withOperators(
  value: Value,
  operands: Operands,
  mayTest: boolean,
  purpose?: Purpose,
): Value | undefined {
  if (operationsIn(value) > MOST_OPERATIONS) return undefined;
  const attempted = (limitOf?: (operand: Value) => Range): [Fast, Attempt] | undefined => {
    const attempt = new Attempt(operands, limitOf);
    const fast = attempt.exact(value);
    return fast && !(attempt.tests.length > 0 && attempt.isSingle) ? [fast, attempt] : undefined;
  };
  // One limit for all, and then more room for each in turn: `total + i * j` needs little for `i`, and much for `total`.
  const widest = (): [Fast, Attempt] | undefined => {
    let [tier, best]: [number, [Fast, Attempt] | undefined] = [
      !purpose || purpose === "comparison" ? -1 : LIMITS.indexOf(SMALL) - 1,
      undefined,
    ];
    while (!best && ++tier < LIMITS.length) best = attempted(() => LIMITS[tier]);
    const common = LIMITS[tier];
    const tests = best?.[1].tests ?? [];
    const roomy: (readonly [Value, Range])[] = [];
    for (const { written } of tests.length > 1 && purpose !== "index" && common.high < ROOMY[1].high ? tests : []) {
      for (const limit of ROOMY.filter((one) => one.high > common.high)) {
        const limits = [...roomy, [written, limit] as const];
        const wider = attempted((operand) => limits.find(([one]) => isSame(one, operand))?.[1] ?? common);
        if (!wider) continue;
        roomy.push([written, limit]);
        best = wider;
        break;
      }
    }
    return best;
  };
  const [fast, attempt] = attempted() ?? (mayTest ? widest() : undefined) ?? [];
  // The runtime evaluates the last two of these earlier, so they must be such that it does not matter.
  const parts = mayTest ? modularParts(value) : undefined;
  const modular = parts?.slice(2).every((part) => isPure(part)) ? parts : undefined;
  if (!fast || !attempt)
    return modular && callRuntime("multiplyModulo", modular.map(operands.rewritten), value.span, INT);
  const result = attempt.finished(
    fast.signed && (!purpose || purpose === "depth") ? operate("+", fast.value, literal(0)) : fast.value,
  );
  const test = testOf(attempt);
  if (!test) return result;
  const isNarrow = attempt.tests.some(({ wanted }) => wanted.high < INT32.high);
  const alternate = modular && isNarrow ? callRuntime("multiplyModulo", modular, value.span, INT) : value;
  return { kind: "conditional", test, consequent: result, alternate, type: INT };
}
