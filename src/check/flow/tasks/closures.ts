/** Which types can have a closure somewhere inside their values. */

import { findAttribute } from "../../../resolve/index.ts";
import { contentsOfType } from "../../items/type-definitions.ts";
import type { Signature, TypeDef } from "../../model/definitions.ts";
import { partsOf, resolved, type Type, withSupertraits } from "../../model/types.ts";

/** Whether `test` holds for the type or for any type that its values are made of. */
export function isMadeWith(
  type: Type,
  test: (part: Type) => boolean,
  isInDeclaration = false,
  seen = new Set<TypeDef>(),
): boolean {
  const head = resolved(type);
  // A declaration's own parameters stand for its arguments, which are looked at where it is named.
  if (isInDeclaration && head.kind === "param") return false;
  if (test(head)) return true;
  if (head.kind === "function") return false;
  if (partsOf(head).some((part) => isMadeWith(part, test, isInDeclaration, seen))) return true;
  if (head.kind !== "named" || !head.def.symbol || seen.has(head.def)) return false;
  seen.add(head.def);
  return contentsOfType(head.def).some((part) => isMadeWith(part, test, true, seen));
}

/** The consuming end of a channel. */
export function isStream(type: Type): boolean {
  const head = resolved(type);
  return (
    head.kind === "named" &&
    head.def.symbol !== undefined &&
    findAttribute(head.def.symbol.declaration, "stream") !== undefined
  );
}

/** A trait object or an `impl Trait` value may be anything, and so may a type parameter with methods to call. */
export function holdsClosures(
  type: Type,
  { predicates }: Pick<Signature["scope"], "predicates"> = { predicates: [] },
): boolean {
  const hasMethods = (param: Type): boolean =>
    predicates.some(
      (one) =>
        one.kind === "trait" &&
        resolved(one.ref.args[0]) === param &&
        withSupertraits(one.ref).some(({ trait }) => trait.methods.size > 0),
    );
  return isMadeWith(type, (part) => {
    if (part.kind === "named") return !part.def.symbol && part.def.shape().kind === "hidden";
    return (
      part.kind === "function" ||
      part.kind === "object" ||
      part.kind === "projection" ||
      (part.kind === "param" && hasMethods(part))
    );
  });
}
