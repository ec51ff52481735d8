/** The state of inference in one body: its unknowns, and the predicates that are still to be proved. */

import type { Span } from "../../diagnostics/index.ts";
import { isImplied } from "../consts/const-bounds.ts";
import { objectSatisfiesBound, takesSelf } from "../items/object-safety.ts";
import type { Checker } from "../model/checker.ts";
import { simplifyConst } from "../model/const-arithmetic.ts";
import type { ImplDef, TypeScope } from "../model/definitions.ts";
import { quote, showTrait, showType } from "../model/show.ts";
import type { Proof, Witness } from "../model/typed.ts";
import {
  containsType,
  directSupertraits,
  ERROR,
  freshVariable,
  isAtomic,
  isType,
  isUnsolved,
  listOf,
  mapParts,
  mapPredicate,
  OPEN,
  PRIMITIVES,
  type Predicate,
  pairUp,
  resolved,
  type Substitution,
  substitute,
  type TraitRef,
  type Type,
  withSupertraits,
} from "../model/types.ts";
import { Unifier } from "../model/unify.ts";
import { type Cause, type Complaint, complaintAbout } from "./complaints.ts";
import { type Assumption, hiddenUnder, Solver } from "./solver.ts";

interface Obligation {
  readonly witness: Witness;
  readonly cause: Cause;
  readonly parent?: Obligation;
  readonly depth: number;
  /** Counts the obligations under the one at the top. */
  readonly family: { size: number };
}

const DEEPEST_OBLIGATION = 600;
const LARGEST_PROOF = 20_000;
const EVIDENT: Proof = { kind: "evident" };

export class Inference extends Unifier {
  readonly solver: Solver;
  /** Something with an error type was used, so the body cannot be lowered. */
  poisoned = false;
  private pending: Obligation[] = [];
  private waiting: { readonly on: Type; readonly resume: () => void }[] = [];
  private readonly defaults: { readonly unknown: Type; readonly value: () => Type }[] = [];
  /** Whatever is being checked will be taken back. */
  isSpeculating = false;
  private settledAt = -1;
  private readonly failed = new Set<Cause>();

  constructor(
    private readonly checker: Checker,
    private readonly scope: TypeScope,
  ) {
    super();
    this.solver = new Solver(checker, scope.module, this, scope.predicates);
  }

  require(predicate: Predicate, cause: Cause, parent?: Obligation): Witness {
    const [depth, family] = [(parent?.depth ?? 0) + 1, parent?.family ?? { size: 0 }];
    family.size++;
    const obligation = { witness: { predicate, proof: undefined }, cause, parent, depth, family };
    if (!this.attempt(obligation)) this.pending.push(obligation);
    return obligation.witness;
  }

  requireTrait(ref: TraitRef, cause: Cause): Witness {
    return this.require({ kind: "trait", ref }, cause);
  }

  /** Substitutes, and replaces each associated type by an unknown that its impl will settle. */
  instantiate(type: Type, substitution: Substitution, cause: Cause, parent?: Obligation): Type {
    if (isAtomic(type)) return type;
    const visit = (part: Type): Type => {
      const head = resolved(part);
      if (head.kind === "param") return substitution.get(head) ?? head;
      const rebuilt = mapParts(head, visit);
      if (rebuilt.kind !== "projection") return rebuilt;
      const value = freshVariable();
      this.require({ kind: "trait", ref: { ...rebuilt.of, equalities: [[rebuilt.name, value]] } }, cause, parent);
      return value;
    };
    return visit(type);
  }

  normalise(type: Type, span: Span): Type {
    return isAtomic(type) ? type : this.instantiate(type, new Map(), { span });
  }

  /** The top of a type, after learning all that can be learnt. An open `collect()` becomes a list, and `<T = D>` a `D`. */
  settle(type: Type): Type {
    if (resolved(type).kind !== "variable") return resolved(type);
    this.advance();
    for (const { unknown, value } of this.defaults)
      if (resolved(type).kind === "variable" && resolved(unknown) === resolved(type)) this.unify(unknown, value());
    for (const { witness } of this.pending) {
      if (witness.predicate.kind === "trait" && resolved(witness.predicate.ref.args[0]) === resolved(type))
        this.defaultCollection(witness.predicate.ref);
    }
    this.advance();
    return resolved(type);
  }

  /** Calls `resume` once the top of the type is known. */
  wait(on: Type, resume: () => void): void {
    this.waiting.push({ on, resume });
  }

  get isWaiting(): boolean {
    return this.waiting.length > 0;
  }

  /** Gives an unknown this value if nothing else settles it. */
  byDefault(unknown: Type, value: () => Type): void {
    this.defaults.push({ unknown, value });
  }

  /** Runs `attempt` apart from what is still to be proved or resumed, then forgets all that it did. */
  speculate<Result>(attempt: () => Result): Result {
    const { pending, waiting, poisoned, isSpeculating } = this;
    const defaults = this.defaults.length;
    Object.assign(this, { pending: [], waiting: [], poisoned: false, isSpeculating: true });
    const result = this.probe(attempt);
    Object.assign(this, { pending, waiting, poisoned, isSpeculating, settledAt: -1 });
    this.defaults.length = defaults;
    return result;
  }

  advance(): void {
    while (this.settledAt !== this.progress) {
      this.settledAt = this.progress;
      if (this.pending.length + this.waiting.length === 0) return;
      for (const obligation of this.pending.splice(0)) if (!this.attempt(obligation)) this.pending.push(obligation);
      const ready = this.waiting.filter(({ on }) => resolved(on).kind !== "variable");
      if (ready.length > 0) this.waiting = this.waiting.filter((waiter) => !ready.includes(waiter));
      for (const { resume } of ready) resume();
    }
  }

  /** Proves what remains, giving defaults to the unknowns that nothing constrains. */
  finish(): void {
    this.advance();
    for (const { unknown, value } of this.defaults)
      if (resolved(unknown).kind === "variable") this.unify(unknown, value());
    for (this.advance(); this.pending.length + this.waiting.length > 0; this.advance()) {
      const refs = this.pending.flatMap(({ witness: { predicate } }) =>
        predicate.kind === "trait" ? [predicate.ref] : [],
      );
      if (refs.some((ref) => this.defaultCollection(ref)) || refs.some((ref) => this.defaultOperand(ref))) continue;
      // The earliest unknown goes first: later ones are often the results of operations on it.
      if (this.waiting.length > 0) this.unify(this.waiting[0].on, OPEN);
      else if (!refs.some((ref) => this.defaultOpen(ref)) && !refs.some((ref) => this.defaultInside(ref)))
        this.giveUp(this.pending.splice(0, 1)[0]);
    }
  }

  private defaultCollection({ trait, args }: TraitRef): boolean {
    const isOpen = resolved(args[0]).kind === "variable" && trait === this.checker.preludeTrait("Collect");
    return isOpen && this.unify(args[0], listOf(args[1]));
  }

  /** In `x * 2` or `2 * x`, an `x` that is otherwise unknown has the other operand's type. */
  private defaultOperand({ trait, args }: TraitRef): boolean {
    if (args.length !== 2 || !trait.associated.has("Output") || !args.some((arg) => isType(arg, ...PRIMITIVES)))
      return false;
    return args.some((arg) => resolved(arg).kind === "variable") && this.unify(args[0], args[1]);
  }

  /** No value of an unconstrained type exists, so it is `Never`, unless a method of the trait could make one. */
  private defaultOpen(ref: TraitRef): boolean {
    const self = resolved(ref.args[0]);
    return self.kind === "variable" && !conjuresValues(ref) && this.unify(self, OPEN);
  }

  /** Which blanket impl `Option<_>` has can be told once nothing is left to fill the hole. */
  private defaultInside(ref: TraitRef): boolean {
    if (ref.args.length > 1 || conjuresValues(ref)) return false;
    return containsType(ref.args[0], (part) => part.kind === "variable" && this.unify(part, OPEN));
  }

  private giveUp(obligation: Obligation): true {
    const { predicate } = obligation.witness;
    let message = "cannot infer the value of a const parameter here";
    if (predicate.kind === "trait") {
      const { trait, args } = predicate.ref;
      message = ["variable", "never"].includes(resolved(args[0]).kind)
        ? `cannot infer which type's \`${trait.name}\` is meant here`
        : `ambiguous: cannot infer which \`${trait.name}\` of ${quote(args[0])} is meant here`;
    }
    return this.fail(obligation, {
      problem: "cannotInfer",
      message,
      help: "annotate the variable, or give type arguments, as in `name<int>(...)`",
    });
  }

  private fail(obligation: Obligation, { problem, message, ...details }: Complaint): true {
    const { witness, cause } = obligation;
    if (!this.failed.has(cause)) this.checker.report(problem, cause.span, message, details);
    this.failed.add(cause);
    return this.abandon(witness);
  }

  private abandon(witness: Witness): true {
    this.poisoned = true;
    witness.proof = EVIDENT;
    mapPredicate(witness.predicate, (type) => {
      this.unify(type, ERROR);
      return type;
    });
    return true;
  }

  /** False if it cannot be decided yet. */
  private attempt(obligation: Obligation): boolean {
    const { witness } = obligation;
    const { predicate } = witness;
    if (predicate.kind !== "trait")
      return this.attemptConst(obligation, predicate.kind === "value" ? predicate.of : predicate.condition);
    const { ref } = predicate;
    if (obligation.depth > DEEPEST_OBLIGATION) {
      return this.fail(obligation, {
        problem: "limit",
        message: `proving \`${ref.trait.name}\` here never ends`,
        help: "look for impls whose bounds ask for each other",
      });
    }
    if (obligation.family.size > LARGEST_PROOF) {
      return this.fail(obligation, {
        problem: "limit",
        message: `proving the bounds here takes more than ${LARGEST_PROOF} steps`,
        help: "look for supertraits or bounds that are reached in very many ways",
      });
    }
    const selection = this.solver.select(ref);
    switch (selection.kind) {
      case "undecided":
        return false;
      case "none":
        return this.fail(obligation, complaintAbout(obligation, ref));
      case "assumed":
        return this.commitAssumption(obligation, ref, selection.assumption);
      case "impl":
        return this.commitImpl(obligation, selection.ref, selection.impl);
      case "evident": {
        const self = resolved(ref.args[0]);
        if (self.kind === "never" && conjuresValues(ref))
          return self.open ? this.giveUp(obligation) : this.fail(obligation, complaintAbout(obligation, ref));
        if (self.kind === "error") return this.abandon(witness);
        witness.proof = EVIDENT;
        // An unknown that stayed open may have been taken to have any associated types.
        return self.kind !== "never" || self.open || this.checkEqualities(obligation, ref, () => self);
      }
    }
  }

  private attemptConst(obligation: Obligation, type: Type): boolean {
    if (isUnsolved(type)) return false;
    const value = simplifyConst(type);
    obligation.witness.proof = EVIDENT;
    if (containsType(value, (part) => part.kind === "error")) this.poisoned = true;
    else if (obligation.witness.predicate.kind === "holds" && !isImplied(value, this.scope.predicates)) {
      const condition = resolved(type);
      const shown =
        condition.kind === "computed"
          ? condition.operands.map((operand) => showType(operand)).join(` ${condition.operator} `)
          : showType(condition);
      const help = value.kind === "const" ? undefined : `add \`where ${shown}\` to this function`;
      this.fail(obligation, { problem: "constBound", message: `const bound not satisfied: \`${shown}\``, help });
    }
    return true;
  }

  private commitAssumption(obligation: Obligation, ref: TraitRef, { ref: known, proof }: Assumption): boolean {
    const { witness, cause } = obligation;
    this.unifyAll(known.args, ref.args);
    if (proof.kind === "object" && !cause.dispatchOnly && !objectSatisfiesBound(ref)) {
      return this.fail(obligation, complaintAbout(obligation, ref));
    }
    // `-> impl Iterator` hides which iterator it is, but its items would be of no use if they were hidden too.
    const isOpen =
      proof.kind === "hidden" && ref.trait === this.checker.preludeTrait("Iterator") && !known.equalities?.length;
    witness.proof = proof.kind === "hidden" ? this.reveal(obligation, ref, isOpen ? ref.equalities : undefined) : proof;
    if (isOpen) return true;
    return this.checkEqualities(obligation, ref, (name) => {
      const declaring = withSupertraits(known).find(({ trait }) => trait.associated.has(name)) ?? known;
      const stated = declaring.equalities?.find(([bound]) => bound === name)?.[1];
      if (stated) return this.instantiate(stated, new Map(), cause, obligation);
      return { kind: "projection", of: { trait: declaring.trait, args: declaring.args }, name };
    });
  }

  private reveal(obligation: Obligation, ref: TraitRef, equalities: TraitRef["equalities"]): Proof {
    const self = hiddenUnder(ref.args[0]) ?? resolved(ref.args[0]);
    const shape = self.kind === "named" ? self.def.shape() : undefined;
    const hidden = shape?.kind === "hidden" ? this.checker.typedBody(shape.owner)?.hiddenType : undefined;
    if (!hidden || self.kind !== "named") {
      this.fail(obligation, {
        problem: "cycle",
        message: `${quote(self)} is used while its own function is being checked`,
        help: "give the function a concrete result type",
      });
      return EVIDENT;
    }
    const real = substitute(hidden, pairUp(self.def.params, self.args));
    const revealed = (type: Type): Type => {
      const head = resolved(type);
      return head === self ? real : head.kind === "projection" ? mapParts(head, revealed) : head;
    };
    const args = ref.args.map((arg) => this.instantiate(revealed(arg), new Map(), obligation.cause, obligation));
    return {
      kind: "revealed",
      witness: this.require(
        { kind: "trait", ref: { trait: ref.trait, args, equalities } },
        obligation.cause,
        obligation,
      ),
    };
  }

  private commitImpl(obligation: Obligation, ref: TraitRef, impl: ImplDef): boolean {
    const { witness, cause } = obligation;
    if (!cause.provides && addsSelf(impl)) {
      const help = "its methods take a `self` that the trait's do not, so it serves only in `with ... in`";
      return this.fail(obligation, { ...complaintAbout(obligation, ref), help });
    }
    const substitution = this.solver.match(impl, ref.args) ?? new Map();
    const instantiate = (type: Type): Type => this.instantiate(type, substitution, cause, obligation);
    const nested = impl.scope.predicates.map((predicate) =>
      this.require(mapPredicate(predicate, instantiate), cause, obligation),
    );
    const bare = { trait: ref.trait, args: ref.args };
    // A method that the impl itself has can be called without the missing supertrait.
    const isDirect =
      cause.dispatchOnly &&
      !cause.provides &&
      !cause.isStored &&
      !obligation.parent &&
      [...ref.trait.methods.keys()].every((name) => impl.methods.has(name));
    if (this.checker.unfounded.has(impl) && !isDirect) this.poisoned = true;
    const parents = (this.checker.unfounded.has(impl) ? [] : directSupertraits(bare)).map((parent) =>
      this.require({ kind: "trait", ref: parent }, cause, obligation),
    );
    witness.proof = { kind: "impl", impl, ref: bare, nested, parents };
    return this.checkEqualities(obligation, ref, (name) => instantiate(impl.scope.associated?.(name) ?? ERROR));
  }

  private checkEqualities(obligation: Obligation, ref: TraitRef, evaluate: (name: string) => Type): true {
    for (const [name, wanted] of ref.equalities ?? []) {
      const actual = evaluate(name);
      if (this.unify(actual, wanted)) continue;
      const message = `type mismatch: expected ${quote(wanted)}, but the \`${name}\` of ${quote(ref.args[0])} as \`${showTrait(ref)}\` is ${quote(actual)}`;
      this.fail(obligation, { problem: "mismatch", message });
    }
    return true;
  }
}

function conjuresValues(ref: TraitRef): boolean {
  return withSupertraits(ref).some(({ trait }) => [...trait.methods.values()].some((method) => !takesSelf(method)));
}

function addsSelf({ trait, methods, module }: ImplDef): boolean {
  if (!trait || module.standardName) return false;
  return [...trait.trait.methods].some(([name, method]) => !takesSelf(method) && takesSelf(methods.get(name)));
}
