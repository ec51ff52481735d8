import { findAttribute } from "../../resolve/index.ts";
import { contentsOfType } from "../items/type-definitions.ts";
import type { Checker } from "../model/checker.ts";
import type { TypeDef } from "../model/definitions.ts";
import { pairUp, resolved, substitute, type Type, typeKey } from "../model/types.ts";

/**
 * Whether values of a type may cross to another task. A function type says nothing of what a closure
 * captures, so closures are judged where they are handed over. `assumes` knows the bounds in scope.
 */
export function isSendable(checker: Checker, type: Type, assumes: (type: Type) => boolean): boolean {
  const open = new Set<TypeDef>();
  // One part that is not `Sendable` ends the search, so a type that was seen before is as good as cleared.
  const seen = new Set<string>();
  const visit = (part: Type): boolean => {
    const head = resolved(part);
    if (head.kind === "param" || head.kind === "projection")
      return (head.kind === "param" && head.constType !== undefined) || assumes(head);
    if (head.kind === "tuple") return head.items.every(visit);
    if (head.kind !== "named") return true;
    const { def, args } = head;
    if (def.symbol && findAttribute(def.symbol.declaration, "not_sendable")) return false;
    if (open.has(def)) return args.every(visit);
    if (seen.size === seen.add(typeKey(head)).size) return true;
    open.add(def);
    const substitution = pairUp(def.params, args);
    const verdict = contentsOf(checker, def).every((content) => visit(substitute(content, substitution)));
    open.delete(def);
    return verdict;
  };
  return visit(type);
}

function contentsOf(checker: Checker, def: TypeDef): readonly Type[] {
  const shape = def.shape();
  if (shape.kind === "hidden") return [checker.typedBody(shape.owner)?.hiddenType ?? []].flat();
  return shape.kind === "builtin" ? def.params : contentsOfType(def);
}
