/** Why a trait is wanted, and the words for a type that lacks it. */

import type { Details, Problem, Span } from "../../diagnostics/index.ts";
import { attributeText, findAttribute } from "../../resolve/index.ts";
import { DERIVABLE } from "../derive/derive.ts";
import { isKnown } from "../model/known.ts";
import { quote, showTrait, showType } from "../model/show.ts";
import { resolved, type TraitRef } from "../model/types.ts";

export interface Complaint extends Details {
  readonly problem: Problem;
  readonly message: string;
}

/** Why a predicate is wanted. */
export interface Cause {
  readonly span: Span;
  /** Words for a failure, better than the general ones. `missing` may be nested inside what was asked. */
  readonly explain?: (missing: TraitRef, isNested: boolean) => Complaint | undefined;
  /** Only one method is called through the witness, so it need not yield a whole dictionary. */
  readonly dispatchOnly?: boolean;
  /** The dictionary is kept in a trait object. */
  readonly isStored?: boolean;
  /** The witness supplies a capability, so methods may take a `self` that the trait lacks. */
  readonly provides?: boolean;
}

export function complaintAbout(
  { cause, parent }: Readonly<{ cause: Cause; parent?: unknown }>,
  missing: TraitRef,
): Complaint {
  const special = cause.explain?.(missing, parent !== undefined);
  if (special) return special;
  const self = resolved(missing.args[0]);
  const trait = showTrait(missing);
  const custom = findAttribute(missing.trait.symbol.declaration, "missing");
  if (custom)
    return {
      problem: "unsatisfiedBound",
      message: attributeText(custom)?.replace("{}", showType(self)) ?? "",
      help: attributeText(custom, "help"),
    };
  const message = `${quote(self)} does not implement \`${trait}\`, so it does not satisfy trait bound \`${trait}\``;
  return { problem: "unsatisfiedBound", message, help: howToImplement(missing) };
}

export function howToImplement(missing: TraitRef): string | undefined {
  const self = resolved(missing.args[0]);
  const trait = showTrait(missing);
  if (self.kind === "param") return `add the bound \`${self.name}: ${trait}\``;
  if (self.kind === "projection") return `add \`where ${showType(self)}: ${trait}\``;
  if (isKnown(missing.trait, "Sendable"))
    return "a type is `Sendable` when all its parts are; handles and JavaScript's values are not";
  if (self.kind === "object") return "a trait object meets a bound only if all the bound's methods can be called on it";
  if (self.kind !== "named" || !self.def.symbol || self.def.symbol.module.standardName) return undefined;
  const derivable = missing.trait.symbol.module.standardName && DERIVABLE.includes(missing.trait.name);
  return derivable
    ? `add \`#derive(${trait})\` to \`${self.def.name}\``
    : `write \`impl ${trait} for ${showType(self)} { ... }\``;
}
