/** Which parts of a variable's value something else may come to hold, whatever the order of the statements. */
import { type Global, reads, type Statement, type Variable } from "../../lower/index.ts";
import type { Library } from "../library.ts";
import { type Facts, factsOf, type Loan } from "./facts.ts";
import { covers, DEEPEST, type Path } from "./places.ts";

const WHOLE: readonly Path[] = [[]];

type Use = Readonly<{ path: Path; parts: () => readonly Path[] }>;

export class Escapes {
  private readonly uses = new Map<Variable, Use[]>();
  private readonly known = new Map<Variable, readonly Path[]>();
  private depth = 0;

  /** `isFollowed` says whether a variable that is given a part counts only for what becomes of it in turn. */
  constructor(facts: Iterable<Facts>, summaries: Summaries, isFollowed: (variable: Variable) => boolean) {
    const add = (variable: Variable, path: Path, parts = (): readonly Path[] => WHOLE): void => {
      this.uses.get(variable)?.push({ path, parts }) ?? this.uses.set(variable, [{ path, parts }]);
    };
    for (const { keeps, loans, flows, write, target } of facts) {
      for (const { variable, path } of keeps) add(variable, path);
      for (const loan of loans) add(loan.place.variable, loan.place.path, () => summaries.of(loan));
      for (const { from, to } of flows) {
        if (from.variable === to.variable && from.path.length + to.path.length === 0) continue;
        const isNamed = to.path.length === 0 && isFollowed(to.variable);
        add(from.variable, from.path, isNamed ? () => this.of(to.variable) : undefined);
      }
      // The changed copy holds the other parts.
      const changed = write?.container ?? (target?.path.length ? target : undefined);
      if (changed) add(changed.variable, []);
    }
  }

  of(variable: Variable): readonly Path[] {
    const known = this.known.get(variable) ?? (this.depth > MOST_NESTED ? WHOLE : undefined);
    if (known) return known;
    this.known.set(variable, WHOLE);
    this.depth++;
    const found: Path[] = [];
    for (const { path, parts } of this.uses.get(variable) ?? []) {
      const isCovered = (one: Path): boolean => found.some((other) => other.every((step, at) => step === one[at]));
      for (const part of isCovered(path) ? [] : parts()) {
        const escaping = [...path, ...part].slice(0, DEEPEST);
        if (!isCovered(escaping)) found.push(escaping);
      }
    }
    this.depth--;
    this.known.set(variable, found);
    return found;
  }
}

/** Past this many variables or calls in a row, the value is taken to escape. */
const MOST_NESTED = 24;

/** What escapes from each parameter of a function. */
export class Summaries {
  private readonly known = new Map<Global, (readonly Path[] | undefined)[]>();
  private readonly facts = new Map<Global, Map<Statement, Facts>>();
  /** The summaries being worked out, innermost last, each with the present guess. */
  private readonly open: { callee: Global; position: number; guess: readonly Path[]; isUsed: boolean }[] = [];

  constructor(private readonly library: Library) {}

  of({ callee, position }: Pick<Loan, "callee" | "position">): readonly Path[] {
    const known = this.known.get(callee)?.[position];
    if (known) return known;
    const earlier = this.open.find((one) => one.callee === callee && one.position === position);
    // Only a function's own calls of itself may rest on a guess, since no other summary is worked out again.
    if (earlier && earlier !== this.open.at(-1)) return WHOLE;
    if (earlier) {
      earlier.isUsed = true;
      return earlier.guess;
    }
    const routine = this.open.length < MOST_NESTED ? this.library.prepared(callee) : undefined;
    const param = routine?.params[position];
    // A default may be another parameter.
    if (
      !routine ||
      !param ||
      routine.params.some((one) => one.default && reads(one.default, (read) => read === param.variable))
    )
      return WHOLE;

    const facts =
      this.facts.get(callee) ?? factsOf(routine.body, { operations: new Set(), mayHandOver: () => false })[0];
    this.facts.set(callee, facts);
    const state = { callee, position, guess: [] as readonly Path[], isUsed: false };
    this.open.push(state);
    for (let round = 0; ; round++) {
      const found = new Escapes(facts.values(), this, () => true).of(param.variable);
      const isSettled = !state.isUsed || found.every((path) => state.guess.some((one) => covers(one, path)));
      state.guess = isSettled || round < 3 ? found : WHOLE;
      if (isSettled) break;
    }
    this.open.pop();
    const all = this.known.get(callee) ?? [];
    all[position] = state.guess;
    this.known.set(callee, all);
    return state.guess;
  }
}
