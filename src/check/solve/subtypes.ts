/** Types whose values serve as another's with no change at run time. */
import type { Checker } from "../model/checker.ts";
import { argumentsOf, containsType, FIXED_LIST, isType, LIST, MAP, resolved, type Type } from "../model/types.ts";
import type { Unifier } from "../model/unify.ts";

/** A fixed-capacity list is a list, and a double-ended iterator an iterator, also inside the built-in containers. */
export function isSubtype(checker: Checker, unifier: Unifier, narrow: Type, wide: Type): boolean {
  const iter = checker.preludeTypeDef("Iter");
  const containers = [LIST, MAP, checker.preludeTypeDef("Option"), checker.preludeTypeDef("Result")];
  const all = (from: readonly Type[], to: readonly Type[]): boolean =>
    from.length === to.length && from.every((part, at) => fits(part, to[at]));
  const fits = (left: Type, right: Type): boolean => {
    if (unifier.unify(left, right)) return true;
    const [from, to] = [resolved(left), resolved(right)];
    if (from.kind === "tuple" && to.kind === "tuple") return all(from.items, to.items);
    if (from.kind !== "named" || to.kind !== "named") return false;
    if (from.def === FIXED_LIST && to.def === LIST) return fits(from.args[0], to.args[0]);
    if (from.def !== to.def) return false;
    if (from.def === iter)
      return isType(to.args[1], checker.preludeType("ForwardOnly")) && fits(from.args[0], to.args[0]);
    // A key's type chooses its hash.
    if (from.def === MAP && !unifier.unify(from.args[0], to.args[0])) return false;
    return containers.includes(from.def) && all(from.args, to.args);
  };
  return unifier.unify(narrow, wide) || (unifier.probe(() => fits(narrow, wide)) && fits(narrow, wide));
}

export function hasSupertype(checker: Checker, type: Type): boolean {
  const bothEnds = checker.preludeType("BothEnds");
  return containsType(type, (part) => argumentsOf(part, FIXED_LIST) !== undefined || isType(part, bothEnds));
}
