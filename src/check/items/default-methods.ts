import { textOf } from "../../diagnostics/index.ts";
import type { FunctionDef, TraitDef } from "../model/definitions.ts";
import { allMethodsOf, containsType, type Predicate } from "../model/types.ts";
import { addBound } from "./generics.ts";

/**
 * A dictionary holds only methods, so a default method is passed its trait's constants and the bounds of its associated
 * types. It is passed those that it may need: the ones that it names, or that a method which it names does.
 */
export function neededByDefault(method: FunctionDef, trait: TraitDef): Predicate[] {
  const implied: Predicate[] = [];
  addBound(implied, { trait, args: trait.params });
  const constants = trait.params.filter(({ constType }) => constType);
  if (implied.length === 1 && constants.length === 0) return [];
  const family = allMethodsOf(trait);
  const words = new Set([method.name]);
  for (const word of words) {
    const clauses = family.flatMap(({ name, clauses }) => (name === word ? clauses : []));
    for (const { span } of clauses) for (const other of textOf(span).match(/\w+/g) ?? []) words.add(other);
  }
  const isNamed = (one: Predicate): boolean =>
    one.kind === "trait" && containsType(one.ref.args[0], (part) => part.kind === "projection" && words.has(part.name));
  const values = constants.filter(({ name }) => words.has(name)).map((of): Predicate => ({ kind: "value", of }));
  return [...values, ...implied.filter(isNamed)];
}
