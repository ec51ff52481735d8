/** What bodies add to a function's header. */

import type { Module } from "../../resolve/index.ts";
import { contentsOf } from "../items/contents.ts";
import { impliedIn } from "../items/default-methods.ts";
import { writesSelf } from "../items/signatures.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, Signature } from "../model/definitions.ts";
import { assumeNeeds, impliedPredicatesOf } from "./implied.ts";
import { assumeChangesSelf, changesSelf } from "./mutation.ts";

/** The header itself, if they add nothing. */
export function completeSignature(checker: Checker, def: FunctionDef): Signature {
  const header = def.header();
  if (!def.owner) return header;
  const extras = impliedPredicatesOf(checker, def);
  const [first, ...rest] = header.params;
  const isChanged = !first?.convention && changesSelf(checker, def);
  if (!isChanged && extras.length === 0) return header;
  return {
    ...header,
    params: isChanged ? [{ ...first, convention: "mut" }, ...rest] : header.params,
    scope: { ...header.scope, predicates: [...header.scope.predicates, ...extras] },
    own: { ...header.own, predicates: [...header.own.predicates, ...extras] },
  };
}

/** That, for each function of a module. It is plain data, and outlives the checker. */
export type SignatureFacts = readonly Readonly<{ changesSelf: boolean; needs: readonly number[] }>[];

export function signatureFactsOf(checker: Checker, module: Module): SignatureFacts {
  return contentsOf(checker, module).functions.map((def) => ({
    changesSelf: writesSelf(def),
    needs: impliedIn(def).flatMap((predicate, at) => (def.signature().own.predicates.includes(predicate) ? [at] : [])),
  }));
}

/** Spares an unchanged module's bodies from being checked again for the sake of its importers. */
export function adoptSignatureFacts(checker: Checker, module: Module, facts: SignatureFacts): void {
  for (const [at, def] of contentsOf(checker, module).functions.entries()) {
    if (!def.owner) continue;
    assumeChangesSelf(def, facts[at].changesSelf);
    assumeNeeds(
      def,
      facts[at].needs.map((nth) => impliedIn(def)[nth]),
    );
  }
}
