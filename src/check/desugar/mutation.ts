/** Which methods change `self`: the least fixed point over their typed bodies. */

import type { Checker } from "../model/checker.ts";
import type { FunctionDef } from "../model/definitions.ts";
import type { CheckedBody } from "../model/typed.ts";
import { typeKey } from "../model/types.ts";
import type { Change } from "./changes.ts";
import { changesIn, variableUnder } from "./changes.ts";

const verdicts = new WeakMap<FunctionDef, boolean>();

/** The verdict, where a declaration gives it. Otherwise the method whose bodies do: the trait's, for an impl's. */
function decidedBy(def: FunctionDef): FunctionDef | boolean {
  const { hasSelf, params, result, scope } = def.header();
  if (hasSelf && params[0].convention) return params[0].convention === "mut";
  const declared = def.owner?.kind === "trait" ? def : (def.owner?.trait?.trait.methods.get(def.name) ?? def);
  if (declared !== def) return decidedBy(declared);
  // A method that gives a value of its own type gives the changed one that way.
  if (def.module.standardName || !scope.self || typeKey(result) === typeKey(scope.self)) return false;
  return verdicts.get(def) ?? def;
}

/**
 * One impl that changes `self` makes the trait's method, and so every impl of it, do so. Only the impls beside the
 * trait count, since its module must compile to the same code whatever imports it.
 */
function bodiesOf(checker: Checker, def: FunctionDef): FunctionDef[] {
  const impls = def.owner?.kind === "trait" ? checker.impls.allOf(def.owner) : [];
  const written = impls.flatMap((impl) => (impl.module === def.module && impl.methods.get(def.name)) || []);
  return [def, ...written].filter((one) => one.clauses[0].body && one.header().hasSelf);
}

const ownChanges = new WeakMap<CheckedBody, readonly Change[]>();

function changesToSelf(checker: Checker, def: FunctionDef): readonly Change[] {
  const checked = checker.typedBody(def);
  if (!checked) return [];
  const self = checked.params[0].local;
  const changes =
    ownChanges.get(checked) ?? changesIn([checked.body]).filter(({ place }) => variableUnder(place) === self);
  ownChanges.set(checked, changes);
  return changes;
}

export function changesSelf(checker: Checker, def: FunctionDef): boolean {
  const start = def.header().hasSelf && decidedBy(def);
  if (typeof start === "boolean") return start;
  const reached = new Set([start]);
  for (const method of reached) {
    for (const { through } of bodiesOf(checker, method).flatMap((body) => changesToSelf(checker, body))) {
      const next = through ? decidedBy(through) : true;
      if (next === true) {
        verdicts.set(method, true).set(start, true);
        return true;
      }
      if (next) reached.add(next);
    }
  }
  for (const method of reached) verdicts.set(method, false);
  return false;
}

export function assumeChangesSelf(def: FunctionDef, verdict: boolean): void {
  if (def.owner?.kind === "trait" || !def.owner?.trait) verdicts.set(def, verdict);
}
