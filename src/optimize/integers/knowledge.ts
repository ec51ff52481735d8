/** What is known of the ints of one function, at each place in it. */
import { BYTE, INT, isType } from "../../check/index.ts";
import type { Global, Operator, Value, Variable } from "../../lower/index.ts";
import { ANY_INT, isArithmetic, join, meet, NUMBERS, type Range, range, resultOf, UINT32, within } from "./ranges.ts";

/** What holds here, beyond what always holds of each variable. */
export type Facts = ReadonlyMap<Variable, Range>;

export const NO_FACTS: Facts = new Map();

/** Copying more than this at each branch would take quadratic time. */
const MOST_FACTS = 48;

export function withFact(facts: Facts, variable: Variable, known: Range): Facts {
  return new Map(facts.size < MOST_FACTS ? facts : []).set(variable, known);
}

const BYTES = range(0, 255);

const RESULTS: Partial<Record<Operator, Range>> = {
  listLength: UINT32,
  keyCount: UINT32,
  byteLength: UINT32,
  codePoint: range(0, 0x10ffff),
  toByte: BYTES,
};

const OPPOSITES: Readonly<Record<string, string>> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "===": "!==",
  "!==": "===",
};
const MIRRORS: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** Deeper than this, an expression's range is not worked out. */
const DEEPEST = 16;

export class Knowledge {
  /** What is true of each variable whenever it has a value. */
  readonly always = new Map<Variable, Range>();

  constructor(private readonly constant: (global: Global) => Value | undefined) {}

  /** Only ever true of a value that is an int. */
  rangeOf(value: Value, facts: Facts, depth = 0): Range {
    if (depth > DEEPEST) return ANY_INT;
    if (value.kind === "literal") return typeof value.value === "number" ? range(value.value, value.value) : ANY_INT;
    if (isType(value.type, BYTE)) return BYTES;
    switch (value.kind) {
      case "variable":
        return facts.get(value.variable) ?? this.always.get(value.variable) ?? ANY_INT;
      case "global": {
        const definition = this.constant(value.global);
        return definition ? this.rangeOf(definition, NO_FACTS, depth + 1) : ANY_INT;
      }
      case "conditional":
        return join(
          this.rangeOf(value.consequent, this.assuming(value.test, true, facts, depth + 4), depth + 1),
          this.rangeOf(value.alternate, this.assuming(value.test, false, facts, depth + 4), depth + 1),
        );
      case "operation": {
        if (!isArithmetic(value)) return RESULTS[value.operator] ?? ANY_INT;
        const { args } = value;
        const right = args.length > 1 ? this.rangeOf(args[1], facts, depth + 1) : undefined;
        return resultOf(value.operator, this.rangeOf(args[0], facts, depth + 1), right);
      }
      default:
        return ANY_INT;
    }
  }

  /** The facts where a test has come out one way. */
  assuming(test: Value, holds: boolean, facts: Facts, depth = 0): Facts {
    if (depth > DEEPEST) return facts;
    if (test.kind === "unary" && test.operator === "!") return this.assuming(test.operand, !holds, facts, depth + 1);
    if (test.kind !== "binary") return facts;
    const { left, right } = test;
    if (test.operator === (holds ? "&&" : "||"))
      return this.assuming(right, holds, this.assuming(left, holds, facts, depth + 1), depth + 1);
    const operator = holds ? test.operator : OPPOSITES[test.operator];
    if (!Object.hasOwn(OPPOSITES, test.operator)) return facts;
    const narrow = (known: Facts, side: Value, relation: string, other: Value): Facts => {
      if (side.kind !== "variable" || !isInteger(side.variable.type)) return known;
      const [own, limit] = [this.rangeOf(side, facts), this.rangeOf(other, facts, depth + 1)];
      const narrowed = meet(allowed(own, relation, limit), own);
      return within(own, narrowed) ? known : withFact(known, side.variable, narrowed);
    };
    return narrow(narrow(facts, left, operator, right), right, MIRRORS[operator] ?? operator, left);
  }
}

export function isInteger(type: Value["type"]): boolean {
  return isType(type, INT);
}

/** The values that can stand in this relation to one within `limit`. */
function allowed(own: Range, relation: string, limit: Range): Range {
  const low = Math.abs(limit.low) < NUMBERS.high ? limit.low : ANY_INT.low;
  const high = Math.abs(limit.high) < NUMBERS.high ? limit.high : ANY_INT.high;
  if (relation === "===") return range(low, high);
  if (relation === "!==") return low === high && own.low === low ? range(low + 1, ANY_INT.high) : ANY_INT;
  const gap = relation.length === 1 ? 1 : 0;
  return relation[0] === "<" ? range(ANY_INT.low, high - gap) : range(low + gap, ANY_INT.high);
}
