/** Which function `value.name(...)` or `Type.name(...)` means. */

import { headOf } from "../../items/impls.ts";
import { traitMethodNamed } from "../../items/signatures.ts";
import type { MethodEntry } from "../../model/checker.ts";
import type { FunctionDef, TraitDef } from "../../model/definitions.ts";
import { pairUp, refKey, type Type, withSupertraits } from "../../model/types.ts";
import { isFallback, preferring } from "../../solve/solver.ts";
import type { Context } from "../context.ts";
import type { Reference } from "./callees.ts";

export interface Candidate {
  readonly def: FunctionDef;
  readonly trait?: TraitDef;
  /** Commits to this candidate, which may solve unknowns in the receiver's type. */
  choose(): Reference;
}

/** Several candidates mean that the name is ambiguous. */
export function findMethod(
  cx: Context,
  type: Type,
  name: string,
  accepts?: (def: FunctionDef) => boolean,
): Candidate[] {
  const assumed = fromBounds(cx, type, name);
  if (assumed.length > 0) return mostDerived(assumed);
  const { solver } = cx.inference;
  const usable = ({ impl, method }: MethodEntry): boolean => {
    if (impl.module.standardName) return !name.startsWith("__") || cx.module.standardName !== undefined;
    if (cx.module.standardName) return false;
    return impl.kind === "extension"
      ? cx.module.extensions.has(method.clauses[0])
      : cx.checker.impls.isVisible(impl, cx.module);
  };
  const head = headOf(type);
  const own =
    head === "any"
      ? []
      : cx.checker.impls
          .methodsNamed(head, name)
          .filter((entry) => usable(entry) && cx.inference.probe(() => solver.match(entry.impl, [type])));
  const blankets = cx.checker.impls
    .methodsNamed("any", name)
    .filter((entry) => usable(entry) && solver.applies(entry.impl, [type]));
  let entries = [...own, ...blankets];
  if (entries.length > 1) {
    // An impl whose bounds fail is kept only when nothing else fits, so that the error names the bound.
    entries = preferring(entries, ({ impl }) => solver.applies(impl, [type]));
    if (accepts) entries = preferring(entries, ({ method }) => accepts(method));
    entries = preferring(entries, ({ impl }) => !isFallback(impl));
    // `extend [T] { @len (self) -> int = self.len() }` calls the built-in, not itself.
    const wraps = ({ impl, method }: MethodEntry): boolean => method === cx.body.def && impl.kind === "extension";
    entries = preferring(entries, (entry) => !wraps(entry));
    entries = preferring(
      entries,
      ({ impl }) => !impl.module.standardName && !impl.derived && headOf(impl.subject) !== "any",
    );
    entries = preferring(
      entries,
      ({ impl, method }) =>
        impl.kind === "inherent" || (impl.trait !== undefined && !traitMethodNamed(impl.trait.trait, method.name)),
    );
    entries = preferring(entries, ({ method }) => method.name === name);
    entries = preferring(entries, ({ impl }) => impl.kind !== "extension");
    entries = preferring(entries, ({ impl }) => headOf(impl.subject) !== "any");
    entries = preferring(entries, ({ impl }) => !impl.module.standardName);
  }
  return mostDerived(entries.flatMap((entry) => candidateOf(cx, type, entry, entries)));
}

function fromBounds(cx: Context, type: Type, name: string): Candidate[] {
  const refs = [...new Map(cx.inference.solver.assumptionsAbout(type).map(({ ref }) => [refKey(ref), ref])).values()];
  return refs.flatMap(({ trait, args }, at) => {
    const def = traitMethodNamed(trait, name);
    if (!def || refs.findIndex((other) => other.trait === trait) !== at) return [];
    const isAlone = refs.filter((other) => other.trait === trait).length === 1;
    return [
      { def, trait, choose: () => ({ def, known: pairUp(trait.params.slice(0, isAlone ? undefined : 1), args) }) },
    ];
  });
}

function candidateOf(cx: Context, type: Type, entry: MethodEntry, all: readonly MethodEntry[]): Candidate[] {
  const { impl, method } = entry;
  const trait = impl.trait?.trait;
  const declared = trait && traitMethodNamed(trait, method.name);
  const siblings = all.filter((other) => other.impl.trait?.trait === trait);
  // Among several impls of one trait, the arguments and the result decide, so the trait's method is called.
  if (trait && declared && (siblings.length > 1 || declared === method || headOf(impl.subject) === "any")) {
    return siblings[0] === entry
      ? [{ def: declared, trait, choose: () => ({ def: declared, known: new Map([[trait.params[0], type]]) }) }]
      : [];
  }
  return [
    {
      def: method,
      trait: declared && trait,
      choose: () => ({ def: method, known: cx.inference.solver.match(impl, [type]) }),
    },
  ];
}

/** A subtrait that declares a method again overrides its supertrait's, unless only the latter's impl defines it. */
function mostDerived(candidates: readonly Candidate[]): Candidate[] {
  if (candidates.length < 2) return [...candidates];
  const inherits = (a?: TraitDef, b?: TraitDef): boolean =>
    a !== undefined && a !== b && withSupertraits({ trait: a, args: a.params }).some(({ trait }) => trait === b);
  const isDefault = ({ def }: Candidate): boolean => def.owner?.kind === "trait";
  const shared = (a?: TraitDef, b?: TraitDef): boolean =>
    inherits(a, b) || inherits(b, a) || candidates.some(({ trait }) => inherits(a, trait) && inherits(b, trait));
  const written = candidates.filter(
    (one) => !isDefault(one) || !candidates.some((other) => !isDefault(other) && shared(one.trait, other.trait)),
  );
  return written.filter((one) => !written.some((other) => inherits(other.trait, one.trait)));
}

export function methodNames(cx: Context, type: Type): string[] {
  const fromTraits = cx.inference.solver.assumptionsAbout(type).flatMap(({ ref }) => [...ref.trait.methods.keys()]);
  return [...fromTraits, ...(headOf(type) === "any" ? [] : cx.checker.impls.methodTable(headOf(type)).keys())].filter(
    (name) => !name.includes("/"),
  );
}
