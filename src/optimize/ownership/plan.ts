/** Finds the places whose ownership is worth knowing: those that are written to, and those whose values get there. */
import { BOOL, listOf } from "../../check/index.ts";
import {
  type Block,
  eachStatement,
  fresh,
  type Global,
  type Routine,
  reads,
  type Statement,
  type Variable,
} from "../../lower/index.ts";
import type { Library } from "../library.ts";
import { isLoop } from "../rewrite.ts";
import { type Aliases, type Facts, factsOf, type Handover } from "./facts.ts";
import { mayPassOn, normalise } from "./normalise.ts";
import { ANY, covers, DEEPEST, isFixed, type Path, type Place, under } from "./places.ts";

/**
 * While a claim holds, its place is the only way that is still used to reach the value there, so that value may
 * be changed. The flag is a boolean; for a place inside the elements of a list, it is an array with one for each.
 */
export type Claim = Place & Readonly<{ flag: Variable; key: string }>;

function capitalised(name: string): string {
  return name === ANY ? "Items" : name.replace(/(?:^|_+)(.)/g, (_, first: string) => first.toUpperCase());
}

/** One routine. A `variant` is the copy of a function that takes claims from its caller, and gives others back. */
export class Plan {
  readonly body: Block;
  readonly facts: Map<Statement, Facts>;
  readonly aliases: Aliases;
  readonly result = fresh("result");
  readonly claims = new Map<Variable, Claim[]>();
  readonly callers: [Plan, Handover][] = [];
  /** A captured variable is not among these, so it never has a claim. */
  readonly declared = new Set<Variable>();
  /** The statements that give each variable, or a part of it, a value. */
  readonly sources = new Map<Variable, Set<Facts>>();
  private readonly keys = new Set<string>();

  constructor(
    readonly routine: Routine,
    isHot: boolean,
    readonly variant?: Global,
  ) {
    const { body, operations } = normalise(routine.body, isHot);
    const repeated = new Set<Statement>();
    eachStatement(body, (statement) => {
      if (!isHot && isLoop(statement) && !repeated.has(statement))
        eachStatement([statement], (one) => repeated.add(one));
      if (statement.kind === "let") this.declared.add(statement.variable);
    });
    this.body = body;
    [this.facts, this.aliases] = factsOf(body, {
      operations,
      result: variant && this.result,
      mayHandOver: (statement, value) =>
        (isHot || repeated.has(statement)) && statement.kind !== "return" && mayPassOn(value),
    });
    for (const { variable } of routine.params) this.declared.add(variable);
    this.declared.add(this.result);
    for (const facts of this.facts.values()) {
      const { target, handover, appended } = facts;
      const standIns = [handover?.args ?? [], appended?.item ?? []].flat();
      for (const variable of standIns) this.declared.add(variable);
      for (const variable of [target?.variable ?? [], appended?.list.variable ?? [], standIns].flat())
        this.sources.set(variable, (this.sources.get(variable) ?? new Set()).add(facts));
    }
  }

  claimAt({ variable, path }: Place): Claim | undefined {
    return this.claims.get(variable)?.find((claim) => `${claim.path}` === `${path}`);
  }

  claimsUnder({ variable, path }: Place): Claim[] {
    return this.claims.get(variable)?.filter((claim) => covers(path, claim.path)) ?? [];
  }

  /** The claims that a variant's caller may pass in. */
  inputs(): (readonly Claim[])[] {
    return this.routine.params.map(({ variable }) => this.claims.get(variable) ?? []);
  }

  /** False if there is a claim already, or can be none. */
  add(place: Place): boolean {
    const { variable, path } = place;
    const isFollowed = path.length <= DEEPEST && path.filter((step) => step === ANY).length <= 1;
    const siblings = this.claims.get(variable) ?? [];
    if (!isFollowed || !this.declared.has(variable) || siblings.length >= MOST_CLAIMS || this.claimAt(place))
      return false;
    const name = `owns${[variable.name, ...path].map(capitalised).join("")}`;
    let key = name;
    for (let suffix = 2; this.keys.has(key); suffix++) key = `${name}$${suffix}`;
    this.keys.add(key);
    const flag = fresh(name, isFixed(path) ? BOOL : listOf(BOOL), true);
    this.claims.set(variable, [...siblings, { ...place, flag, key }]);
    return true;
  }
}

/** For one variable. A type that holds itself in several fields has very many paths. */
const MOST_CLAIMS = 12;

/** The places on the way to a write that are worth changing in place: the lists, and what is written to. */
export function containersOf({ variable, path }: Place): Place[] {
  const lists = path.flatMap((step, at): Path[] => (step === ANY ? [path.slice(0, at)] : []));
  return [...lists, path].map((one) => ({ variable, path: one }));
}

export class Plans {
  readonly routines = new Map<Routine, Plan>();
  readonly variants = new Map<Global, Plan | undefined>();
  private readonly all: Plan[] = [];

  constructor(private readonly library: Library) {}

  add(routine: Routine, isHot: boolean): void {
    if (!this.routines.has(routine)) this.routines.set(routine, this.started(new Plan(routine, isHot)));
  }

  /** The variant that a call goes to, if it has any use for claims. */
  variantFor(handover: Handover | undefined): Plan | undefined {
    const plan = handover && this.variants.get(handover.callee);
    return plan?.inputs().some((claims) => claims.length > 0) ? plan : undefined;
  }

  /** Call this once every function has been added. */
  settle(): void {
    const wanted: [Plan, Place][] = [];
    for (const plan of this.all) {
      for (const { write, handover, lambdas } of plan.facts.values()) {
        for (const lambda of lambdas) this.add(lambda, false);
        if (handover) this.variantOf(handover.callee)?.callers.push([plan, handover]);
        for (const place of write ? containersOf(write.container) : []) wanted.push([plan, place]);
      }
    }
    for (const [plan, place] of wanted) if (plan.add(place)) wanted.push(...this.originsOf(plan, place));
  }

  private started(plan: Plan): Plan {
    this.all.push(plan);
    return plan;
  }

  private variantOf(callee: Global): Plan | undefined {
    if (!this.variants.has(callee)) {
      const routine = this.library.prepared(callee);
      // A default that reads a parameter would hold it, out of sight of the body.
      const isPlain = routine?.params.every((param) => !param.default || !reads(param.default, () => true));
      const global = this.library.derived(callee, "inPlace");
      this.variants.set(callee, routine && isPlain ? this.started(new Plan(routine, true, global)) : undefined);
    }
    return this.variants.get(callee);
  }

  private originsOf(plan: Plan, { variable, path }: Place): [Plan, Place][] {
    const origins: [Plan, Place][] = [];
    const leadsHere = (to: Place | undefined): to is Place => to?.variable === variable && covers(to.path, path);
    for (const { flows, handover, appended } of plan.sources.get(variable) ?? []) {
      const element = appended && under(appended.list, ANY);
      if (appended && leadsHere(element))
        origins.push([plan, { variable: appended.item, path: path.slice(element.path.length) }]);
      for (const { from, to } of flows)
        if (leadsHere(to) && isFixed(from.path)) origins.push([plan, under(from, ...path.slice(to.path.length))]);
      const callee = handover && this.variants.get(handover.callee);
      if (callee && leadsHere(handover.to))
        origins.push([callee, { variable: callee.result, path: path.slice(handover.to.path.length) }]);
    }
    const position = plan.routine.params.findIndex((param) => param.variable === variable);
    for (const [caller, { args }] of plan.callers)
      if (args[position]) origins.push([caller, { variable: args[position], path }]);
    return origins;
  }
}
