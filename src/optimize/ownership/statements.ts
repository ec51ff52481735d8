/** Carries the claims through a routine, and rewrites it with what they allow. */
import { resolved } from "../../check/index.ts";
import {
  type Block,
  eachStatement,
  type Label,
  mapStatement,
  type Routine,
  type Statement,
  type StatementOf,
  type UpdateStep,
  use,
  type Value,
  type Variable,
} from "../../lower/index.ts";
import { fieldsOf, same, tagTested } from "../rewrite.ts";
import { changed, partOf } from "../updates.ts";
import { type Claim, claimOnPart, FRESH, meet, owning, shared, withPart } from "./claims.ts";
import { Escapes, type Summaries, variablesUnder, WHOLE } from "./escapes.ts";
import { Liveness } from "./liveness.ts";
import { ITEMS, isScalar } from "./places.ts";
import { type Claims, FAILURE, inPlace, joined, natively, type Surroundings, ValueClaims } from "./values.ts";

/** The variable of `x.$tag === "Err"` and its like, and the outcome of the test under which it has no `value`. */
function failureTested(test: Value): readonly [Variable, boolean] | undefined {
  const [subject, tag, holds] = tagTested(test) ?? [];
  const type = subject?.type && resolved(subject.type);
  const isPrelude = type?.kind === "named" && type.def.symbol?.module.standardName === "std.prelude";
  const isFailure = tag === "Err" || tag === "None";
  const isTest = isPrelude && (isFailure || tag === "Ok" || tag === "Some") && subject?.kind === "variable";
  return isTest ? [subject.variable, isFailure === holds] : undefined;
}

export class RoutineClaims {
  readonly escapes: Escapes;
  private readonly values: ValueClaims;
  /** What holds at the head of each loop. It only ever loses claims, from one run to the next. */
  private readonly heads = new Map<Label, Claims>();
  private jumps = new Map<Label, Record<"break" | "continue", Claims | undefined>>();
  private isReached = true;
  private isSettled = false;
  private result: Claim = FRESH;

  /** No node of the routine may stand in two places. */
  constructor(
    private readonly routine: Routine,
    summaries: Summaries,
    surroundings: Surroundings,
  ) {
    this.escapes = new Escapes(routine, summaries);
    // A clean-up runs on the way of every jump out of its `try`, which the walk does not follow.
    const untracked = new Set<Variable>();
    eachStatement(routine.body, (one) => {
      if (one.kind === "try") for (const variable of variablesUnder(one.cleanup ?? [])) untracked.add(variable);
    });
    this.values = new ValueClaims(
      this.escapes,
      new Liveness(routine.body, this.escapes.aliases),
      untracked,
      surroundings,
    );
  }

  /** A later run must not be given more than an earlier one. */
  run(params: readonly Claim[]): Readonly<{ body: Block; result: Claim }> {
    for (;;) {
      this.values.claims = new Map();
      this.jumps = new Map();
      [this.isReached, this.isSettled, this.result] = [true, true, FRESH];
      for (const [at, param] of this.routine.params.entries())
        this.values.set(param.variable, param.default ? undefined : params[at]);
      if (this.routine.params.some((param) => param.default))
        for (const { variable } of this.routine.params) this.values.share(variable, this.escapes.of(variable));
      const body = this.block(this.routine.body);
      if (this.isSettled) return { body, result: this.result };
    }
  }

  /** Ends the present path, and gives its claims. */
  private leave(): Claims | undefined {
    const { isReached } = this;
    const { claims } = this.values;
    this.enter(undefined);
    return isReached ? claims : undefined;
  }

  private enter(claims: Claims | undefined): void {
    this.isReached = claims !== undefined;
    this.values.claims = new Map(claims ?? []);
  }

  /** Each block starts from the present claims, and what follows has those that all of them leave. */
  private branches(blocks: readonly Block[], refine?: (at: number) => void): Block[] {
    const before = this.leave();
    let after: Claims | undefined;
    const rewritten = blocks.map((block, at) => {
      this.enter(before);
      refine?.(at);
      const body = this.block(block);
      after = joined(after, this.leave());
      return body;
    });
    this.enter(after);
    return rewritten;
  }

  private block(block: Block): Block {
    return block.map((statement) => this.statement(statement));
  }

  /** `head` evaluates what comes before each pass, and `step` what comes after it. */
  private loop(statement: StatementOf<"while" | "for" | "forOf">, head: () => boolean, step?: () => void): Block {
    const { label } = statement;
    const start = joined(this.leave(), this.heads.get(label));
    this.enter(start);
    const mayEnd = head();
    const ended = mayEnd && this.isReached ? new Map(this.values.claims) : undefined;
    const body = this.block(statement.body);
    const jumps = this.jumps.get(label);
    this.enter(joined(this.leave(), jumps?.continue));
    step?.();
    const next = start && joined(new Map(start), this.leave());
    if (next) this.heads.set(label, next);
    for (const [variable, claim] of start ?? []) if (next?.get(variable) !== claim) this.isSettled = false;
    this.enter(joined(ended, jumps?.break));
    return body;
  }

  private statement(statement: Statement): Statement {
    const { values } = this;
    const evaluated = (value: Value): Value => values.of(value).value;
    switch (statement.kind) {
      case "let":
      case "assign": {
        const { variable } = statement;
        const role = this.escapes.aliases.has(variable) ? this.escapes.of(variable) : WHOLE;
        const given = statement.value && values.of(statement.value, role);
        values.set(variable, given ? given.claim : FRESH);
        return given ? { ...statement, value: given.value } : statement;
      }
      case "update":
        return this.update(statement);
      case "store":
        return mapStatement(statement, (value) => values.withoutRoom(value).value, same);
      case "evaluate":
        return mapStatement(statement, evaluated, same);
      case "return":
      case "throw": {
        const { value, claim } = values.of(statement.value);
        if (this.leave() && statement.kind === "return") this.result = meet(this.result, claim);
        return { ...statement, value };
      }
      case "if": {
        const test = evaluated(statement.test);
        const [tested, fails] = failureTested(test) ?? [];
        const [consequent, alternate] = this.branches([statement.consequent, statement.alternate], (at) => {
          if (tested && fails === (at === 0)) values.set(tested, FAILURE);
        });
        return { ...statement, test, consequent, alternate };
      }
      case "switch": {
        const subject = evaluated(statement.subject);
        const [otherwise, ...bodies] = this.branches([statement.otherwise, ...statement.cases.map(({ body }) => body)]);
        return {
          ...statement,
          subject,
          otherwise,
          cases: statement.cases.map((one, at) => ({ ...one, body: bodies[at] })),
        };
      }
      case "while": {
        let test: Value | undefined;
        const body = this.loop(statement, () => {
          test = statement.test && evaluated(statement.test);
          return test !== undefined;
        });
        return { ...statement, test, body };
      }
      case "for": {
        const start = values.withoutRoom(statement.start).value;
        let { test, next } = statement;
        const head = (): boolean => {
          test = statement.test && values.withoutRoom(statement.test).value;
          return test !== undefined;
        };
        const body = this.loop(statement, head, () => {
          next = values.withoutRoom(statement.next).value;
        });
        return { ...statement, start, test, next, body };
      }
      case "forOf": {
        const { variable } = statement;
        const isAlias = this.escapes.aliases.has(variable);
        const role = isAlias ? this.escapes.of(variable).map((path) => [ITEMS, ...path]) : [[ITEMS]];
        const source = values.of(statement.source, role);
        const body = this.loop(statement, () => {
          values.set(variable, isAlias ? claimOnPart(shared(source.claim), ITEMS) : undefined);
          return true;
        });
        return { ...statement, source: source.value, body };
      }
      case "labelled": {
        const body = this.block(statement.body);
        this.enter(joined(this.leave(), this.jumps.get(statement.label)?.break));
        return { ...statement, body };
      }
      case "break":
      case "continue": {
        const jumps = this.jumps.get(statement.label) ?? { break: undefined, continue: undefined };
        jumps[statement.kind] = joined(jumps[statement.kind], this.leave());
        this.jumps.set(statement.label, jumps);
        return statement;
      }
      case "try":
        return this.try(statement);
    }
  }

  private try(statement: StatementOf<"try">): Statement {
    const anywhere = this.isReached ? new Map(this.values.claims) : undefined;
    for (const variable of variablesUnder(statement.body)) anywhere?.delete(variable);
    const body = this.block(statement.body);
    let after = this.leave();
    this.enter(statement.handler && anywhere);
    const handler = statement.handler && { ...statement.handler, body: this.block(statement.handler.body) };
    after = joined(after, this.leave());
    this.enter(new Map());
    const cleanup = statement.cleanup && this.block(statement.cleanup);
    this.enter(after);
    return { ...statement, body, handler, cleanup };
  }

  /** Writes to the innermost container on the path that is owned, and copies those inside it. */
  private update(statement: StatementOf<"update">): Statement {
    const { values } = this;
    const { variable, span } = statement;
    let given: Claim;
    const rewritten = mapStatement(
      statement,
      (value) => {
        const claimed = value === statement.value ? values.of(value) : values.withoutRoom(value);
        given = isScalar(value.type) ? FRESH : claimed.claim;
        return claimed.value;
      },
      same,
    );
    const { steps, value } = rewritten.kind === "update" ? rewritten : statement;
    values.endLoans(variable, statement);
    const before = values.claims.get(variable);
    let [whole, claim, depth]: [Value, Claim, number] = [use(variable), before, 0];
    for (; isWritable(claim, steps[depth]); depth++) {
      const inner = claimOnPart(claim, keyOf(steps[depth]));
      if (!isWritable(inner, steps[depth + 1])) break;
      [whole, claim] = [natively(partOf(whole, steps[depth])), inner];
    }
    const copy = changed(whole, steps.slice(depth), value);
    values.set(variable, updated(use(variable), before, steps, given));
    return isWritable(before, steps[0])
      ? { kind: "evaluate", value: inPlace(copy), span }
      : { kind: "assign", variable, value: copy, span };
  }
}

function keyOf(step: UpdateStep): string {
  return step.kind === "field" ? step.name : step.kind === "element" ? `${step.index}` : ITEMS;
}

function isWritable(claim: Claim, step: UpdateStep | undefined): boolean {
  return (
    claim?.isOwned === true && step !== undefined && step.kind !== "element" && !(step.kind === "mapKey" && step.keys)
  );
}

/** The claim after an update. A struct that is copied is then owned, but a collection becomes a version of the old one. */
function updated(whole: Value, claim: Claim, [step, ...rest]: readonly UpdateStep[], given: Claim): Claim {
  if (!step) return given;
  const key = keyOf(step);
  const old = claimOnPart(claim, key);
  const part = step.kind === "mapKey" ? undefined : updated(partOf(whole, step), old, rest, given);
  if (claim && isWritable(claim, step)) return withPart(claim, key, key === ITEMS ? meet(old, part) : part);
  const fields = step.kind === "field" ? fieldsOf(whole.type) : undefined;
  return fields && owning(fields.map(({ name }) => [name, name === key ? part : claimOnPart(claim, name)]));
}
