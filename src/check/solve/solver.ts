/** Finds how a type satisfies a trait: by a bound in scope, by being a trait object, or by an impl. */
import { findAttribute, type Module } from "../../resolve/index.ts";
import { headOf } from "../items/impls.ts";
import { traitsInObject } from "../items/object-safety.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, ImplDef } from "../model/definitions.ts";
import type { Proof } from "../model/typed.ts";
import {
  argumentsOf,
  FIXED_LIST,
  freshVariable,
  isUnsolved,
  listOf,
  mapPredicate,
  mapRef,
  type NamedType,
  type Predicate,
  pairUp,
  resolved,
  type Substitution,
  substitute,
  substituteRef,
  type TraitRef,
  type Type,
  type TypeParam,
  traitsOfObject,
  withSupertraits,
} from "../model/types.ts";
import { Unifier } from "../model/unify.ts";
import { isSendable } from "./sendable.ts";

/** A trait that a type is known to have without looking for an impl. */
export interface Assumption {
  readonly ref: TraitRef;
  readonly proof: Extract<Proof, { kind: "given" | "object" }> | { readonly kind: "hidden" };
}

export type Selection =
  | { readonly kind: "assumed"; readonly assumption: Assumption }
  | { readonly kind: "impl"; readonly impl: ImplDef; readonly ref: TraitRef }
  | { readonly kind: "evident" | "undecided" | "none" };

/** Blanket impls that ask for each other would otherwise be tried for ever. */
const DEEPEST_PROBE = 12;

export function freshFor(params: readonly TypeParam[]): Map<TypeParam, Type> {
  return pairUp(params, params.map(freshVariable));
}

export class Solver {
  private readonly givens: readonly Assumption[];

  constructor(
    private readonly checker: Checker,
    private readonly module: Module,
    private readonly unifier: Unifier,
    predicates: readonly Predicate[],
  ) {
    // Those with more equalities come first: a method's `where Item == T` refines its impl's bound.
    this.givens = predicates
      .flatMap((root) =>
        root.kind === "trait"
          ? withSupertraits(root.ref).map((ref) => ({ ref, proof: { kind: "given", root } as const }))
          : [],
      )
      .sort((a, b) => (b.ref.equalities?.length ?? 0) - (a.ref.equalities?.length ?? 0));
  }

  assumptionsAbout(type: Type): Assumption[] {
    const self = resolved(type);
    if (this.givens.length === 0 && self.kind === "named" && self.def.symbol) return [];
    const found = this.givens.filter(
      ({ ref }) => !isUnsolved(self) && this.unifier.probe(() => this.unifier.unify(ref.args[0], self)),
    );
    if (self.kind === "object") {
      const carried = traitsOfObject(self).flatMap((root, index) =>
        traitsInObject(root).map((ref) => ({ ref, proof: { kind: "object", index } as const })),
      );
      return [...found, ...carried];
    }
    if (self.kind === "projection" && hiddenUnder(self)) {
      const { trait, args } = self.of;
      const declared = trait.associated.get(self.name)?.().bounds ?? [];
      const bounds = declared.flatMap((bound) => withSupertraits(substituteRef(bound, pairUp(trait.params, args))));
      return [...found, ...bounds.map((ref) => ({ ref, proof: { kind: "hidden" } as const }))];
    }
    const shape = self.kind === "named" && !self.def.symbol ? self.def.shape() : undefined;
    if (shape?.kind !== "hidden" || self.kind !== "named") return found;
    const bounds = shape.bounds.flatMap((bound) =>
      withSupertraits(substituteRef(bound, pairUp(self.def.params, self.args))),
    );
    return [...found, ...bounds.map((ref) => ({ ref, proof: { kind: "hidden" } as const }))];
  }

  /** Solves nothing: the caller commits to what is selected. */
  select(ref: TraitRef, depth = 0): Selection {
    const self = resolved(ref.args[0]);
    if (self.kind === "variable") return { kind: "undecided" };
    if (self.kind === "never" || self.kind === "error") return { kind: "evident" };
    const fits = (args: readonly Type[]): boolean => this.unifier.probe(() => this.unifier.unifyAll(args, ref.args));
    const isOpen = (): boolean => ref.args.slice(1).some(isUnsolved);

    const assumed = this.assumptionsAbout(self).filter((one) => one.ref.trait === ref.trait && fits(one.ref.args));
    if (assumed.length > 0) {
      const agree = assumed.every((one) =>
        this.unifier.probe(() => this.unifier.unifyAll(one.ref.args, assumed[0].ref.args)),
      );
      return agree || !isOpen() ? { kind: "assumed", assumption: assumed[0] } : { kind: "undecided" };
    }
    if (ref.trait === this.checker.preludeTrait("Sendable")) {
      if (isUnsolved(self)) return { kind: "undecided" };
      const assumes = (type: Type): boolean => this.assumptionsAbout(type).some((one) => one.ref.trait === ref.trait);
      return { kind: isSendable(this.checker, self, assumes) ? "evident" : "none" };
    }

    const matching = (head: ReturnType<typeof headOf>): ImplDef[] =>
      this.checker.impls.of(ref.trait, head).filter((impl) => {
        if (!impl.trait || !this.checker.impls.isVisible(impl, this.module)) return false;
        const { params } = impl.scope;
        return fits((params.length === 0 ? impl.trait : substituteRef(impl.trait, freshFor(params))).args);
      });
    let impls = headOf(self) === "any" ? [] : matching(headOf(self));
    if (impls.length > 1) {
      impls = preferring(impls, (impl) => this.applies(impl, ref.args, depth));
      impls = preferring(impls, (impl) => !isFallback(impl));
      // A user's impl for a built-in type replaces the standard one for the same arguments.
      const replaces = (own: ImplDef, other: ImplDef): boolean =>
        !own.module.standardName && other.module.standardName !== undefined && covers(own, other);
      const isKnown = !ref.args.some(isUnsolved);
      if (isKnown) impls = preferring(impls, (impl) => !impl.module.standardName);
      const rivals = impls;
      impls = rivals.filter(
        (impl) => !rivals.some((other) => replaces(other, impl) || (isKnown && isMoreSpecific(other, impl))),
      );
    }
    if (impls.length === 0 && argumentsOf(self, FIXED_LIST)) {
      const relaxed = this.select(mapRef(ref, asDynamicList), depth);
      if (relaxed.kind !== "none") return relaxed;
    }
    if (impls.length === 0) {
      const blankets = matching("any").filter((impl) => this.applies(impl, ref.args, depth));
      impls = blankets.filter((impl) => !blankets.some((other) => isMoreSpecific(other, impl)));
      if (blankets.length > 0 && isUnsolved(self) && matching("any").length > 1) return { kind: "undecided" };
    }
    if (impls.length === 0) return { kind: "none" };
    if (impls.length > 1 && ref.args.some(isUnsolved)) return { kind: "undecided" };
    return { kind: "impl", impl: impls[0], ref };
  }

  /** Whether a predicate could hold, given what is known so far. */
  mayHold(ref: TraitRef, depth = 0): boolean {
    if (depth > DEEPEST_PROBE) return false;
    const selection = this.select(ref, depth + 1);
    return selection.kind === "impl"
      ? this.applies(selection.impl, selection.ref.args, depth + 1)
      : selection.kind !== "none";
  }

  /** Whether an impl's subject fits, and its own bounds may hold. `args` may stop after `Self`. */
  applies(impl: ImplDef, args: readonly Type[], depth = 0): boolean {
    return this.unifier.probe(() => {
      const substitution = this.match(impl, args);
      if (!substitution) return false;
      return impl.scope.predicates.every((general) => {
        const predicate = mapPredicate(general, (type) => substitute(type, substitution));
        return (
          predicate.kind !== "trait" ||
          resolved(predicate.ref.args[0]).kind === "projection" ||
          this.mayHold(predicate.ref, depth)
        );
      });
    });
  }

  /** Unifies an impl's header with the arguments, and gives its parameters' values. */
  match(impl: ImplDef, args: readonly Type[]): Substitution | undefined {
    const substitution = freshFor(impl.scope.params);
    const header = headerOf(impl)
      .slice(0, args.length)
      .map((arg) => substitute(arg, substitution));
    return this.unifier.unifyAll(header, args) ? substitution : undefined;
  }
}

/** The result of an `impl Trait` function that this type is, or is an associated type of. */
export function hiddenUnder(type: Type): NamedType | undefined {
  const head = resolved(type);
  if (head.kind === "projection") return hiddenUnder(head.of.args[0]);
  return head.kind === "named" && head.def.shape().kind === "hidden" ? head : undefined;
}

/** An impl's trait arguments, or its subject alone. */
export function headerOf(impl: ImplDef): readonly Type[] {
  return impl.trait?.args ?? [impl.subject];
}

/** Whether `general` fits all the types that `special` does, bounds aside. */
function covers(general: ImplDef, special: ImplDef): boolean {
  const substitution = freshFor(general.scope.params);
  const header = headerOf(general).map((arg) => substitute(arg, substitution));
  return new Unifier().unifyAll(header, headerOf(special));
}

/** `Box<int>` wins over `Box<T>`, and `T: Bound` over a bare `T`. */
export function isMoreSpecific(one: ImplDef, other: ImplDef): boolean {
  if (one === other || !covers(other, one)) return false;
  const isBounded = ({ scope }: ImplDef): boolean => scope.predicates.some(({ kind }) => kind !== "value");
  return !covers(one, other) || (isBounded(one) && !isBounded(other));
}

/**
 * `#fallback` marks the impls that a released standard type has gained since. Anything else that fits comes first, or
 * `extend [T] { @repeat … }` would stop calling itself, and `"a" + chars.collect()` would not know what to collect.
 */
export function isFallback(owner: FunctionDef["owner"]): boolean {
  return owner !== undefined && owner.kind !== "trait" && findAttribute(owner.declaration, "fallback") !== undefined;
}

export function preferring<Item>(items: readonly Item[], test: (item: Item) => boolean): Item[] {
  const preferred = items.filter(test);
  return preferred.length > 0 ? preferred : [...items];
}

/** A fixed-capacity list has the traits of a list. */
function asDynamicList(type: Type): Type {
  const fixed = argumentsOf(type, FIXED_LIST);
  return fixed ? listOf(fixed[0]) : type;
}
