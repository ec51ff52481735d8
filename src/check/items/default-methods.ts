/** What the bodies in a trait may assume beyond `Self: Trait`. */
import type { FunctionDef, TraitDef, TypeScope } from "../model/definitions.ts";
import type { Predicate } from "../model/types.ts";
import { addBound } from "./generics.ts";

const implied = new WeakMap<TraitDef, readonly Predicate[]>();

/** For a method of a program's trait: the values of the trait's constants, and the bounds of its associated types. */
export function impliedIn({ owner: trait, module }: FunctionDef): readonly Predicate[] {
  if (trait?.kind !== "trait" || module.standardName) return [];
  const known = implied.get(trait);
  if (known) return known;
  const bounds: Predicate[] = [];
  addBound(bounds, { trait, args: trait.params });
  const values = trait.params.flatMap((of): Predicate[] => (of.constType ? [{ kind: "value", of }] : []));
  const all = [...values, ...bounds.slice(1)];
  implied.set(trait, all);
  return all;
}

export function withImplied<Scope extends TypeScope>(def: FunctionDef, scope: Scope): Scope {
  const extras = impliedIn(def);
  return extras.length === 0 ? scope : { ...scope, predicates: [...scope.predicates, ...extras] };
}

export function scopeOfBody(def: FunctionDef): TypeScope {
  return withImplied(def, def.header().scope);
}
