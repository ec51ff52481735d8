/** No module sees two impls that could answer one question. */
import type { Span } from "../../diagnostics/index.ts";
import type { Module } from "../../resolve/index.ts";
import { headOf } from "../items/impls.ts";
import type { Checker } from "../model/checker.ts";
import type { ImplDef } from "../model/definitions.ts";
import { quote, showTrait } from "../model/show.ts";
import { containsType, ERROR, isType, PRIMITIVES, substitute } from "../model/types.ts";
import { Unifier } from "../model/unify.ts";
import { freshFor, headerOf, isMoreSpecific, Solver } from "../solve/solver.ts";
import { headerSpan } from "./impl-rules.ts";

export function checkCoherence(checker: Checker, module: Module): void {
  const { impls } = checker;
  for (const impl of impls.declaredIn(module)) {
    for (const { other, method } of clashesOf(checker, module, impl))
      report(checker, placeOf(impl, method), impl, other, method);
    if (!module.standardName) checkSpecialisation(checker, impl);
  }
  // Two imports that know nothing of each other clash where they meet.
  if (module.imports.filter(({ standardName }) => !standardName).length < 2) return;
  const use = module.declarations.findLast(({ kind }) => kind === "use" || kind === "extensionUse");
  for (const impl of [...impls.reachOf(module)].flatMap((one) => (one === module ? [] : impls.declaredIn(one)))) {
    if (impl.module.standardName) continue;
    for (const { other, method } of clashesOf(checker, module, impl)) {
      const isReported = module.imports.some((one) => impls.isVisible(impl, one) && impls.isVisible(other, one));
      if (use && !isReported) report(checker, use.span, impl, other, method);
    }
  }
}

/**
 * Where impls overlap, generic code uses the general one and other code the special one. They share values, so the
 * two must agree on how a map is hashed, and on the types of fields.
 */
function checkSpecialisation(checker: Checker, impl: ImplDef): void {
  const trait = impl.trait?.trait;
  // JavaScript finds a primitive key by itself, whatever its hash.
  const isHash = trait === checker.preludeTrait("Hashable") && !isType(impl.subject, ...PRIMITIVES);
  if (!trait || impl.kind === "default" || !(isHash || trait.associated.size > 0)) return;
  const heads = new Set([headOf(impl.subject), "any"]);
  for (const other of [...heads].flatMap((head) => checker.impls.of(trait, head))) {
    const isRival = other.module.standardName ? isHash : isMoreSpecific(impl, other);
    if (!isRival || !checker.impls.isVisible(other, impl.module) || !overlap(checker, impl.module, impl, other))
      continue;
    const unifier = new Unifier();
    const substitution = new Solver(checker, impl.module, unifier, []).match(other, headerOf(impl)) ?? new Map();
    const differs = (name: string): boolean => {
      const [own, theirs] = [impl, other].map(({ scope }) => scope.associated?.(name) ?? ERROR);
      return !unifier.unify(own, substitute(theirs, substitution));
    };
    const changed = [...trait.associated.keys()].find(differs);
    if (!isHash && !changed) continue;
    const what = isHash ? "how its values are hashed" : `its \`${changed}\``;
    const message = `${quote(impl.subject)} already has an impl of \`${trait.name}\`, and a second one cannot change ${what}`;
    const note = other.module.standardName ? undefined : { span: headerSpan(other), message: "the other is here" };
    checker.report("conflictingImpls", headerSpan(impl), message, { note, help: "wrap the type in a newtype" });
    return;
  }
}

function placeOf(impl: ImplDef, method: string | undefined): Span {
  return (method && impl.methods.get(method)?.clauses[0].name.span) || headerSpan(impl);
}

/** The first earlier impl of the same trait, or with a method of the same name, that overlaps this one. */
function clashesOf(checker: Checker, from: Module, impl: ImplDef): { other: ImplDef; method?: string }[] {
  if (impl.kind === "default" || headerOf(impl).some((type) => containsType(type, ({ kind }) => kind === "error")))
    return [];
  const head = headOf(impl.subject);
  const isRival = (other: ImplDef): boolean =>
    other.id < impl.id &&
    other.kind === impl.kind &&
    // A program may replace what the standard library gives a type.
    !other.module.standardName === !impl.module.standardName &&
    checker.impls.isVisible(other, from) &&
    overlap(checker, from, impl, other);
  if (impl.trait) {
    const other = checker.impls
      .of(impl.trait.trait, head)
      .find((one) => isRival(one) && !isMoreSpecific(one, impl) && !isMoreSpecific(impl, one));
    return other ? [{ other }] : [];
  }
  if (impl.declaration.trait) return [];
  return [...impl.methods.keys()].flatMap((method) => {
    const found = checker.impls.methodsNamed(head, method).find(({ impl: other }) => {
      // Extensions of different modules are imported by name, and clash only where both are called for.
      const mayClash = impl.kind === "inherent" || (other.module === impl.module && head !== "any");
      return mayClash && isRival(other);
    });
    return found ? [{ other: found.impl, method }] : [];
  });
}

function overlap(checker: Checker, from: Module, one: ImplDef, other: ImplDef): boolean {
  const solver = new Solver(checker, from, new Unifier(), []);
  const substitution = freshFor(one.scope.params);
  const header = headerOf(one).map((type) => substitute(type, substitution));
  return solver.match(other, header) !== undefined && solver.applies(one, header) && solver.applies(other, header);
}

function report(checker: Checker, span: Span, impl: ImplDef, other: ImplDef, method: string | undefined): void {
  const place = span === placeOf(impl, method) ? "" : ` among this module's imports`;
  const note = { span: placeOf(other, method), message: other.derived ? "it is derived here" : "the other is here" };
  if (impl.trait) {
    const message = `duplicate trait implementation: ${quote(impl.subject)} has two impls of \`${showTrait(impl.trait)}\`${place}`;
    checker.report("conflictingImpls", span, message, { note });
  } else {
    checker.report("duplicate", span, `the method \`${method}\` of ${quote(impl.subject)} is declared twice${place}`, {
      note,
    });
  }
}
