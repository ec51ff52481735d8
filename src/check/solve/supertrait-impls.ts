import type { ImplTable } from "../items/impls.ts";
import { associatedTypes } from "../items/impls.ts";
import { traitMethodNamed } from "../items/signatures.ts";
import type { Checker } from "../model/checker.ts";
import type { ImplDef, TypeScope } from "../model/definitions.ts";
import { nextId } from "../model/definitions.ts";
import { withSupertraits } from "../model/types.ts";
import { Unifier } from "../model/unify.ts";
import { Solver } from "./solver.ts";
/** `impl T: Child { ... }` also implements a supertrait that `T` lacks, if it has every method that needs a body. */
export function addSupertraitImpls(checker: Checker, impls: ImplTable, impl: ImplDef): void {
  const { trait: ref, declaration, methods } = impl;
  if (!ref || impl.derived || declaration.kind !== "impl" || ref.trait.supertraits().length === 0) return;
  for (const parent of withSupertraits(ref).slice(1)) {
    const { trait, args } = parent;
    const solver = new Solver(checker, impl.module, new Unifier(), impl.scope.predicates);
    if (args[0] !== impl.subject || trait === checker.preludeTrait("Sendable")) continue;
    if (solver.select(parent).kind !== "none") continue;
    const own = [...methods].filter(([name]) => !ref.trait.methods.has(name) && traitMethodNamed(trait, name));
    const supplied = own.map(([name]) => traitMethodNamed(trait, name));
    if ([...trait.methods.values()].some((method) => !method.clauses[0].body && !supplied.includes(method))) continue;
    // A marker says something of its own, which no other impl implies.
    if (trait.methods.size === 0 && trait.supertraits().length === 0) continue;
    for (const [name] of own) if (methods instanceof Map) methods.delete(name);
    const members = declaration.members.filter(({ kind, name }) =>
      kind === "function" ? own.some(([taken]) => taken === name.text) : trait.associated.has(name.text),
    );
    const scope: TypeScope = {
      ...impl.scope,
      associated: associatedTypes(checker, declaration, parent, () => scope),
    };
    impls.add(
      impls.withMethods({ ...impl, id: nextId(), declaration: { ...declaration, members }, scope, trait: parent }),
    );
  }
}
