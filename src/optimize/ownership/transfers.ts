/** Decides, at each statement, which claims move and which are lost, and writes the code that keeps their flags. */
import {
  type Block,
  binary,
  fresh,
  ifThen,
  literal,
  mapOperands,
  mapStatement,
  member,
  not,
  object,
  type Routine,
  type Statement,
  store,
  UNDEFINED,
  use,
  type Value,
  type Variable,
} from "../../lower/index.ts";
import { directCall, isSame } from "../rewrite.ts";
import { surveyOf } from "../survey.ts";
import { Escapes, type Summaries } from "./escapes.ts";
import type { Facts, Flow } from "./facts.ts";
import { foldFlags } from "./flags.ts";
import { basesOf, type Live, liveAfter } from "./liveness.ts";
import { ANY, covers, isFixed, overlaps, type Place, under } from "./places.ts";
import type { Claim, Plan, Plans } from "./plan.ts";
import { setFlag, unclaimed, writeInPlace } from "./writes.ts";

/** The claim of each flow's target that takes over a claim of its source. */
function movesOf(plan: Plan, facts: Facts, live: Live): Map<Claim, Claim> {
  const moves = new Map<Claim, Claim>();
  for (const flow of facts.flows) {
    const { from, to } = flow;
    for (const source of isFixed(from.path) ? plan.claimsUnder(from) : []) {
      const target = plan.claimAt(under(to, ...source.path.slice(from.path.length)));
      const alsoTakes = (other: Flow): boolean =>
        other !== flow && other.from.variable === from.variable && covers(other.from.path, source.path);
      if (target && !live.has(source) && !facts.flows.some(alsoTakes)) moves.set(source, target);
    }
  }
  return moves;
}

/** The aliases that would see a change. They count as holders of what they name. */
function disturbedAliases(plan: Plan, lives: ReadonlyMap<Statement, Live>): Set<Variable> {
  const disturbed = new Set<Variable>();
  for (const [statement, facts] of plan.facts) {
    const live = lives.get(statement) ?? new Set();
    const moved = [...movesOf(plan, facts, live).keys()];
    const { write } = facts;
    if (!write && moved.length === 0) continue;
    // An alias that goes along with a moved value outlives the move.
    for (const read of [...live, ...facts.flows.map(({ from }) => from), ...facts.keeps]) {
      for (const { variable, path } of basesOf(plan, read.variable)) {
        const seen = [...path, ...read.path];
        const isWritten =
          write?.container.variable === variable && covers(path, write.container.path) && overlaps(seen, write.changed);
        if (isWritten || moved.some((claim) => claim.variable === variable && overlaps(seen, claim.path)))
          disturbed.add(read.variable);
      }
    }
  }
  return disturbed;
}

/** The routine with its updates in place, and with those of its lambdas. */
export function applyPlan(plan: Plan, plans: Plans, summaries: Summaries): Routine {
  const inValue = (value: Value): Value => {
    const inner = value.kind === "lambda" ? plans.routines.get(value) : undefined;
    return inner ? { ...value, ...applyPlan(inner, plans, summaries) } : mapOperands(value, inValue);
  };
  const withLambdas = (block: Block): Block => block.map((statement) => mapStatement(statement, inValue, withLambdas));
  const { params, async } = plan.routine;
  const record = fresh("claims");
  const body = (plan.claims.size > 0 && withClaims(plan, plans, summaries, record)) || plan.routine.body;
  return {
    params: plan.variant ? [...params, { variable: record }] : params,
    body: surveyOf(plan.routine).closures ? withLambdas(body) : body,
    async,
  };
}

/** Undefined if no copy is saved. `record` is the parameter through which a variant's claims come and go. */
function withClaims(plan: Plan, plans: Plans, summaries: Summaries, record: Variable): Block | undefined {
  const lives = liveAfter(plan);
  const disturbed = disturbedAliases(plan, lives);
  const isBorrowing = (variable: Variable): boolean => plan.aliases.has(variable) && !disturbed.has(variable);
  const escapes = new Escapes(plan.facts.values(), summaries, isBorrowing);
  /** Where a flag that is not known to be false saves a copy. */
  const chances = new Set<Variable | Statement>();

  /** What something else may hold once the statement has run, the moved claims apart. */
  const sharedBy = (facts: Facts): Place[] => {
    const isClaimed = ({ variable }: Place): boolean => plan.claims.has(variable);
    const lent = facts.loans.filter(({ place }) => isClaimed(place));
    const given = facts.flows.filter(({ from }) => isClaimed(from));
    return [
      ...lent.flatMap((loan) => summaries.of(loan).map((part) => under(loan.place, ...part))),
      ...given.flatMap(({ from, to }) => {
        const position = facts.handover?.args.indexOf(to.variable) ?? -1;
        if (to.path.length > 0) return [from];
        if (facts.handover && position >= 0)
          return summaries.of({ callee: facts.handover.callee, position }).map((part) => under(from, ...part));
        return isBorrowing(to.variable) ? escapes.of(to.variable).map((part) => under(from, ...part)) : [from];
      }),
    ];
  };

  const inStatement = (statement: Statement, out: Statement[]): void => {
    const facts = plan.facts.get(statement);
    const live = lives.get(statement);
    if (!facts || !live) throw new Error("a statement was not analysed");
    const { target, handover, write, appended } = facts;
    const callee = plans.variantFor(handover);
    const moves = movesOf(plan, facts, live);
    const lost = new Set([
      ...facts.keeps.flatMap((place) => plan.claimsUnder(place)),
      ...sharedBy({ ...facts, flows: [] }).flatMap((place) => plan.claimsUnder(place)),
      ...sharedBy({ ...facts, loans: [] }).flatMap((place) => plan.claimsUnder(place).filter((one) => !moves.has(one))),
    ]);
    const revocations = [...lost]
      .filter((claim) => live.has(claim) || moves.has(claim) || claim.variable === write?.container.variable)
      .map((claim) => setFlag(claim, unclaimed(claim)));
    // A loop's test runs on every pass.
    if (statement.kind === "while" && statement.test && revocations.length > 0) {
      const leave = ifThen(not(statement.test), [{ kind: "break", label: statement.label }]);
      out.push({ ...statement, test: undefined, body: [...revocations, leave, ...inBlock(statement.body)] });
      return;
    }
    out.push(...revocations);

    const valueFor = (claim: Claim): Value => {
      const source = [...moves].find(([, to]) => to === claim)?.[0];
      if (source) return use(source.flag);
      return facts.made.some((place) => plan.claimAt(place) === claim) ? literal(true) : unclaimed(claim);
    };
    const given = target ? plan.claimsUnder(target) : [];
    if (statement.kind === "update" && write) out.push(...writeInPlace(plan, statement, write, chances));
    else if (statement.kind === "return") {
      for (const claim of given)
        out.push({ kind: "store", target: member(use(record), claim.key), value: valueFor(claim) });
      out.push(statement);
    } else if (handover && callee?.variant) {
      const inputs = callee.inputs().flatMap((claims, position) =>
        claims.map((claim): [string, Value] => {
          const passed =
            handover.args[position] && plan.claimAt({ variable: handover.args[position], path: claim.path });
          return [claim.key, passed ? valueFor(passed) : unclaimed(claim)];
        }),
      );
      const outputs = (callee.claims.get(callee.result) ?? []).map((claim) => [claim.key, unclaimed(claim)]);
      const variable = fresh("claims");
      out.push({ kind: "let", variable, value: object(Object.fromEntries([...inputs, ...outputs])) });
      chances.add(variable);
      out.push(mapStatement(statement, (value) => redirected(value, callee, use(variable)), inBlock));
      for (const claim of given) {
        const returned = callee.claimAt({ variable: callee.result, path: claim.path.slice(target?.path.length) });
        out.push(setFlag(claim, returned ? member(use(variable), returned.key) : unclaimed(claim)));
      }
    } else {
      out.push(mapStatement(statement, (value) => value, inBlock));
      // In `pair = (pair.1, pair.0)` each flag takes the other's old value.
      const values = given.map((claim) => {
        const value = valueFor(claim);
        const isRival = given.some(
          (other) => other !== claim && value.kind === "variable" && value.variable === other.flag,
        );
        return isRival ? store(value, "owned", out) : value;
      });
      for (const [at, claim] of given.entries()) out.push(setFlag(claim, values[at]));
    }
    for (const claim of appended ? (plan.claims.get(appended.item) ?? []) : []) {
      const marks = appended && plan.claimAt(under(appended.list, ANY, ...claim.path));
      const value = valueFor(claim);
      if (!marks || !appended || isSame(value, literal(false))) continue;
      const index = binary("-", member(appended.value, "length"), literal(1));
      out.push({ kind: "store", target: { kind: "index", object: use(marks.flag), index }, value });
    }
  };
  const inBlock = (block: Block): Block => {
    const out: Statement[] = [];
    for (const statement of block) inStatement(statement, out);
    return out;
  };

  const passed = new Set(plan.variant ? plan.inputs().flat() : []);
  const claims = [...plan.claims.values()].flat();
  const prologue = claims.map((claim): Statement => {
    const value = passed.has(claim) ? member(use(record), claim.key) : unclaimed(claim);
    return { kind: "let", variable: claim.flag, value };
  });
  const { body, isUseful } = foldFlags(
    [...prologue, ...inBlock(plan.body)],
    new Set(claims.map(({ flag }) => flag)),
    chances,
  );
  return isUseful || plan.variant ? body : undefined;
}

/** The same call, of the variant. Any other value is left alone. */
function redirected(value: Value, { variant, routine }: Plan, claims: Value): Value {
  const direct = directCall(value);
  if (!direct || !variant) return value;
  const args = [...routine.params.map((_, at) => direct.args[at] ?? UNDEFINED), claims];
  const call: Value = { ...direct, callee: { kind: "global", global: variant }, args };
  return value.kind === "unary" ? { ...value, operand: call } : call;
}
