/** The call graph: which functions and constants a checked body leads to, and which capabilities it touches itself. */

import type { Checker } from "../model/checker.ts";
import { cyclesOf } from "../model/cycles.ts";
import type { Capability, ConstantDef, FunctionDef } from "../model/definitions.ts";
import { type Callee, type CheckedBody, childrenOf, type Expr, type ExprOf, type Witness } from "../model/typed.ts";
import { capabilityCalledBy } from "./tasks/marks.ts";

export type Definition = FunctionDef | ConstantDef;

/** The function whose body runs, as far as the checker knows. */
export function targetOf({ def, witnesses, direct }: Callee): FunctionDef {
  let proof = def.owner?.kind === "trait" && !direct ? witnesses[0]?.proof : undefined;
  while (proof?.kind === "revealed") proof = proof.witness.proof;
  return (proof?.kind === "impl" && proof.impl.methods.get(def.name)) || def;
}

/** The methods that whoever is handed these witnesses can call. */
export function methodsBehind(witnesses: readonly Witness[]): FunctionDef[] {
  return witnesses.flatMap(({ proof }) => {
    if (proof?.kind === "revealed") return methodsBehind([proof.witness]);
    if (proof?.kind === "handler") {
      const inherited = [...proof.ref.trait.methods.values()].filter(({ name }) => !proof.operations.has(name));
      return [...inherited, ...methodsBehind(proof.parents)];
    }
    if (proof?.kind !== "impl") return [];
    const methods = new Map([...proof.ref.trait.methods, ...proof.impl.methods]);
    return [...methods.values(), ...methodsBehind([...proof.nested, ...proof.parents])];
  });
}

export function namedBy(expr: Expr): Definition[] {
  if (expr.kind === "constant") return [expr.def];
  if (expr.kind === "box") return methodsBehind(expr.witnesses);
  if (expr.kind === "map") return methodsBehind([expr.keys]);
  if (!("callee" in expr) || expr.kind === "capabilityCall") return [];
  const { def, witnesses } = expr.callee;
  const target = targetOf(expr.callee);
  const first = witnesses[0]?.proof;
  const handed = target !== def && first?.kind === "impl" ? [...first.nested, ...witnesses.slice(1)] : witnesses;
  return [target, ...methodsBehind(handed)];
}

/** The methods that a `with` puts in force, or that a call through a capability falls back on. */
export function providedBy(expr: ExprOf<"provide" | "capabilityCall">): FunctionDef[] {
  if (expr.kind === "capabilityCall") return [...(expr.fallback?.methods.values() ?? [])];
  return expr.provider.kind === "default"
    ? [...expr.provider.impl.methods.values()]
    : methodsBehind([expr.provider.witness]);
}

/** Every expression of a body, its parameters' defaults included. */
export function expressionsOf(checker: Checker, def: Definition): Expr[] {
  const checked = checker.body(def);
  const all = checked ? [checked.body, ...checked.params.flatMap((param) => param.default ?? [])] : [];
  for (const expr of all) for (const child of childrenOf(expr)) all.push(child);
  return all;
}

interface Summary {
  readonly neighbours: ReadonlySet<Definition>;
  readonly effects: readonly Capability[];
}

const summaries = new WeakMap<CheckedBody, Summary>();
const NOTHING: Summary = { neighbours: new Set(), effects: [] };

/** It asks for the body each time, since a rebuild goes by which bodies were asked for. */
function summaryOf(checker: Checker, def: Definition): Summary {
  const body = checker.body(def);
  const known = body ? summaries.get(body) : NOTHING;
  if (known || !body) return known ?? NOTHING;
  const all = expressionsOf(checker, def);
  const effects = all.flatMap((expr) =>
    expr.kind === "capabilityCall" || expr.kind === "provide" ? [expr.trait] : [],
  );
  const summary = { neighbours: new Set(all.flatMap(namedBy)), effects };
  summaries.set(body, summary);
  return summary;
}

export function neighboursOf(checker: Checker, def: Definition): ReadonlySet<Definition> {
  return summaryOf(checker, def).neighbours;
}

/** The capabilities that a definition declares, calls or provides. The standard library declares all of its own. */
export function effectsOf(checker: Checker, def: Definition): readonly Capability[] {
  const called = def.kind === "function" ? capabilityCalledBy(def) : undefined;
  const declared = called ? [checker.preludeTrait(called)] : def.kind === "function" ? def.signature().uses : [];
  return def.module.standardName ? declared : [...declared, ...summaryOf(checker, def).effects];
}

/** The definitions of one module that lie on a cycle, each with all the others of its cycles. */
export function cyclesAmong(checker: Checker, starts: readonly Definition[]): Map<Definition, ReadonlySet<Definition>> {
  const edges = new Map<Definition, readonly Definition[]>();
  const reached = new Set(starts);
  for (const def of reached) {
    const near = [...neighboursOf(checker, def)].filter(({ module }) => module === def.module);
    edges.set(def, near);
    for (const next of near) reached.add(next);
  }
  const groups = cyclesOf(edges).map((members) => new Set(members));
  return new Map(groups.flatMap((group) => [...group].map((member) => [member, group] as const)));
}
