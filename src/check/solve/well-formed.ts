import type { Span } from "../../diagnostics/index.ts";
import type { Checker } from "../model/checker.ts";
import { quote } from "../model/show.ts";
import type { Witness } from "../model/typed.ts";
import { containsType, MAP, mapPredicate, pairUp, SET, type Type } from "../model/types.ts";
import type { Cause } from "./complaints.ts";
import type { Inference } from "./inference.ts";

export function requireKey(checker: Checker, inference: Inference, key: Type, span: Span): Witness {
  const explain: Cause["explain"] = () => ({
    problem: "mapKey",
    message: `${quote(key)} cannot be used as map key or set element: it does not implement \`Hashable\``,
  });
  return inference.requireTrait({ trait: checker.preludeTrait("Hashable"), args: [key] }, { span, explain });
}

/** The arguments of every type inside `type` meet the bounds that its declaration puts on them. */
export function requireWellFormed(checker: Checker, inference: Inference, type: Type, span: Span): void {
  containsType(type, (part) => {
    if (part.kind !== "named" || part.args.length === 0) return false;
    if ((part.def === MAP || part.def === SET) && part.args[0].kind !== "param")
      requireKey(checker, inference, part.args[0], span);
    const substitution = pairUp(part.def.params, part.args);
    const cause = { span };
    for (const predicate of part.def.predicates()) {
      if (predicate.kind !== "value")
        inference.require(
          mapPredicate(predicate, (one) => inference.instantiate(one, substitution, cause)),
          cause,
        );
    }
    return false;
  });
}
