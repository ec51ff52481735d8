/** What a function or a trait object holds beside its declared values: dictionaries and const arguments. */
import type { FunctionDef, Predicate, TraitRef, Type } from "../check/index.ts";
import { fresh } from "./build.ts";
import { isPassed } from "./dictionaries.ts";
import { nameOfType } from "./globals.ts";
import type { Variable } from "./ir.ts";

function givenName(predicate: Predicate): string {
  return predicate.kind === "trait"
    ? `${nameOfType(predicate.ref.args[0]).replace("Never", "Item")}$${predicate.ref.trait.name}`
    : predicate.kind === "value"
      ? nameOfType(predicate.of)
      : "";
}

function constTypeOf(type: Type): Type | undefined {
  return type.kind === "param" ? type.constType : undefined;
}

/** The parameters that follow the declared ones. */
export function givensOf(def: FunctionDef): Readonly<{ variable: Variable; predicate: Predicate }>[] {
  return (def.extern ? [] : def.signature().scope.predicates).filter(isPassed).map((predicate) => ({
    variable: fresh(givenName(predicate), predicate.kind === "value" ? constTypeOf(predicate.of) : undefined),
    predicate,
  }));
}

/** The property of a trait object that holds the dictionary of its `index`th trait. */
export function slotOf(traits: readonly TraitRef[], index: number): string {
  const { name } = traits[index].trait;
  return traits.findIndex(({ trait }) => trait.name === name) === index ? name : `${name}$${index}`;
}
