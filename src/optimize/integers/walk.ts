/** Carries the facts about ints through a routine, and lets a caller rewrite each value with those that hold there. */
import {
  assignedIn,
  type Block,
  mapStatement,
  type Statement,
  type StatementOf,
  terminates,
  type Value,
  type Variable,
} from "../../lower/index.ts";
import { same } from "../rewrite.ts";
import { type Facts, isInteger, type Knowledge, NO_FACTS, withFact } from "./knowledge.ts";
import { ANY_INT, join, MOST_STEPS, meet, NUMBERS, type Range, range, within } from "./ranges.ts";

export type Rewrite = (value: Value, facts: Facts, inLoop: boolean) => Value;

const SIGNS: Readonly<Record<string, number>> = { "+": 1, add: 1, advance: 1, "-": -1, subtract: -1 };

/** By how much `variable = value` moves the variable, if it adds a literal to it. */
export function strideOf(variable: Variable, value: Value): number | undefined {
  if (value.kind !== "binary" && value.kind !== "operation") return undefined;
  const [left, right] = value.kind === "binary" ? [value.left, value.right] : value.args;
  const sign = SIGNS[value.operator] ?? 0;
  const moves = sign !== 0 && left.kind === "variable" && left.variable === variable && right.kind === "literal";
  return moves && typeof right.value === "number" ? sign * right.value : undefined;
}

export class Walk {
  /** For each variable that changes: the values that it is set to, and the directions in which it counts. */
  private settings = new Map<Variable, Range>();
  private counts = new Map<Variable, Range>();
  private readonly assigned = new Map<Statement, ReadonlySet<Variable>>();
  private rewrite: Rewrite = same;

  constructor(
    private readonly knowledge: Knowledge,
    private readonly params: readonly Variable[],
    private readonly changing: ReadonlySet<Variable>,
  ) {}

  /** Guesses that each variable keeps its first value, and widens the guesses until a walk bears them out. */
  settle(body: Block): void {
    const { always } = this.knowledge;
    const variables = [...this.changing].filter((one) => isInteger(one.type) && !this.params.includes(one));
    for (const param of this.params) always.set(param, ANY_INT);
    for (let round = 0, isSettled = variables.length === 0; !isSettled; round++) {
      [this.settings, this.counts] = [new Map(), new Map()];
      this.block(body, NO_FACTS, false);
      isSettled = true;
      for (const variable of variables) {
        const [set, count] = [this.settings.get(variable) ?? ANY_INT, this.counts.get(variable) ?? range(0, 0)];
        const found = range(set.low + count.low * MOST_STEPS, set.high + count.high * MOST_STEPS);
        const guess = always.get(variable) ?? ANY_INT;
        if (within(found, guess)) continue;
        isSettled = false;
        const low = found.low >= guess.low ? guess.low : found.low >= 0 && guess.low > 0 ? 0 : ANY_INT.low;
        const widened = range(low, found.high <= guess.high ? guess.high : ANY_INT.high);
        always.set(variable, round < 2 ? join(found, guess) : round < 6 ? widened : ANY_INT);
      }
      if (round >= 6) for (const variable of variables) always.set(variable, ANY_INT);
    }
  }

  rewritten(body: Block, rewrite: Rewrite): Block {
    this.rewrite = rewrite;
    return this.block(body, NO_FACTS, false)[0];
  }

  private block(block: Block, entry: Facts, inLoop: boolean): [Block, Facts] {
    let facts = entry;
    const out = block.map((statement) => {
      const [rewritten, after] = this.statement(statement, facts, inLoop);
      facts = after;
      return rewritten;
    });
    return [out, facts];
  }

  private forgetting(statement: Statement, facts: Facts): Facts {
    if (![...facts.keys()].some((variable) => this.changing.has(variable))) return facts;
    const assigned = this.assigned.get(statement) ?? assignedIn([statement]);
    this.assigned.set(statement, assigned);
    return new Map([...facts].filter(([variable]) => !assigned.has(variable)));
  }

  private statement(statement: Statement, facts: Facts, inLoop: boolean): [Statement, Facts] {
    const { knowledge } = this;
    const here = (value: Value): Value => this.rewrite(value, facts, inLoop);
    switch (statement.kind) {
      case "let":
      case "assign":
        return this.definition(statement, facts, inLoop);
      case "if": {
        const test = here(statement.test);
        const branch = (block: Block, holds: boolean): [Block, Facts] =>
          this.block(block, knowledge.assuming(statement.test, holds, facts), inLoop);
        const [[consequent, yes], [alternate, no]] = [
          branch(statement.consequent, true),
          branch(statement.alternate, false),
        ];
        const after = terminates(consequent) ? no : terminates(alternate) ? yes : common(yes, no);
        return [{ ...statement, test, consequent, alternate }, after];
      }
      case "while": {
        const head = this.forgetting(statement, facts);
        const test = statement.test && this.rewrite(statement.test, head, true);
        const [body] = this.block(
          statement.body,
          statement.test ? knowledge.assuming(statement.test, true, head) : head,
          true,
        );
        return [{ ...statement, test, body }, head];
      }
      case "for":
        return this.counting(statement, facts, inLoop);
      case "switch":
      case "labelled":
      case "forOf":
      case "try": {
        const after = this.forgetting(statement, facts);
        const inside = statement.kind === "switch" || statement.kind === "labelled" ? facts : after;
        const isRepeated = inLoop || statement.kind === "forOf";
        return [mapStatement(statement, here, (block) => this.block(block, inside, isRepeated)[0]), after];
      }
      default:
        return [mapStatement(statement, here, same), facts];
    }
  }

  private definition(statement: StatementOf<"let" | "assign">, facts: Facts, inLoop: boolean): [Statement, Facts] {
    const { variable, value } = statement;
    const { always } = this.knowledge;
    if (!value) return [statement, facts];
    const rewritten = { ...statement, value: this.rewrite(value, facts, inLoop) };
    if (!isInteger(variable.type)) return [rewritten, facts];
    const known = this.knowledge.rangeOf(value, facts);
    if (!this.changing.has(variable)) {
      always.set(variable, known);
      return [rewritten, facts];
    }
    const stride = strideOf(variable, value);
    const isCount = stride === 1 || stride === -1;
    const [table, found] = isCount
      ? [this.counts, range(Math.min(0, stride), Math.max(0, stride))]
      : [this.settings, known];
    table.set(variable, join(table.get(variable) ?? found, found));
    if (!always.has(variable)) always.set(variable, known);
    return [rewritten, withFact(facts, variable, known)];
  }

  private counting(statement: StatementOf<"for">, facts: Facts, inLoop: boolean): [Statement, Facts] {
    const { knowledge } = this;
    const { variable, start, test, next } = statement;
    const head = this.forgetting(statement, facts);
    const first = knowledge.rangeOf(start, facts);
    const stride = strideOf(variable, next);
    const step =
      stride !== undefined
        ? range(stride, stride)
        : next.kind === "operation"
          ? knowledge.rangeOf(next.args[1], head)
          : ANY_INT;
    const reach = stride === 1 || stride === -1 ? MOST_STEPS : ANY_INT.high;
    const values = range(
      step.low >= 0 ? first.low : first.low - reach,
      step.high <= 0 ? first.high : first.high + reach,
    );
    // Lowering writes `+` only where the count cannot leave the safe range.
    knowledge.always.set(variable, next.kind === "binary" ? meet(values, NUMBERS) : values);
    const inside = test ? knowledge.assuming(test, true, head) : head;
    const parts = {
      start: this.rewrite(start, facts, inLoop),
      test: test && this.rewrite(test, head, true),
      next: this.rewrite(next, inside, true),
      body: this.block(statement.body, inside, true)[0],
    };
    return [{ ...statement, ...parts }, head];
  }
}

function common(a: Facts, b: Facts): Facts {
  if (a === b) return a;
  return new Map(
    [...a].flatMap(([variable, known]) => {
      const other = b.get(variable);
      return other ? [[variable, join(known, other)] as const] : [];
    }),
  );
}
