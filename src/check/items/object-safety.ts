import type { Problem, Span } from "../../diagnostics/index.ts";
import type { Module } from "../../resolve/index.ts";
import { lookupTypePath } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, TraitDef } from "../model/definitions.ts";
import { isKnown } from "../model/known.ts";
import { type TraitRef, withSupertraits } from "../model/types.ts";

interface Violation {
  readonly problem: Problem;
  readonly reason: string;
  readonly span: Span;
}

export function isSelfParameter(param: Ast.Parameter | undefined): boolean {
  return param?.pattern.kind === "name" && param.pattern.name.text === "self";
}

export function takesSelf(method: FunctionDef | undefined): boolean {
  return isSelfParameter(method?.clauses[0].params[0]);
}

function mentions(type: Ast.Type | undefined, test: (node: Ast.Type) => boolean): boolean {
  if (!type) return false;
  if (test(type)) return true;
  const any = (...parts: readonly Ast.Type[]): boolean => parts.some((part) => mentions(part, test));
  switch (type.kind) {
    case "named":
      return any(...type.args);
    case "tuple":
      return any(...type.items);
    case "list":
      return any(type.element);
    case "map":
      return any(type.key, type.value);
    case "function":
      return any(type.result, ...type.params.map((param) => param.type));
    case "object":
      return any(...type.bounds);
    case "impl":
      return any(...type.bounds, ...type.equalities.map((equality) => equality.type));
    case "const":
      return false;
  }
}

function isSelf(node: Ast.Type): boolean {
  return node.kind === "named" && node.path.length === 1 && node.path[0].text === "Self";
}

/** Read from the syntax, since a trait's signatures may use the trait itself as a type. */
function violationsOf(trait: TraitDef): Violation[] {
  return [...trait.methods.values()].flatMap(({ name, clauses: [method] }) => {
    const found: Violation[] = [];
    const { span } = method.name;
    const others = method.params.filter((param) => !isSelfParameter(param));
    if (mentions(method.result, isSelf))
      found.push({ problem: "selfInResult", reason: `\`${name}\` returns \`Self\``, span });
    if (others.some((param) => mentions(param.type, isSelf))) {
      found.push({ problem: "selfInParameter", reason: `\`${name}\` takes \`Self\` as a parameter`, span });
    }
    if (method.generics.length > 0)
      found.push({ problem: "genericMethod", reason: `\`${name}\` has type parameters`, span });
    return found;
  });
}

/** The Types chapter gives `Printable + Hashable` as an object, so `Hashable` leaves its supertrait `Eq` behind. */
export function traitsInObject(ref: TraitRef): TraitRef[] {
  const all = withSupertraits(ref);
  return all.some(({ trait }) => isKnown(trait, "Hashable")) ? all.filter(({ trait }) => !isKnown(trait, "Eq")) : all;
}

/** Whether a trait object can stand in for a `T` with this bound: every method must be reachable from a value. */
export function objectSatisfiesBound(ref: TraitRef): boolean {
  const hasReceivers = (trait: TraitDef): boolean => [...trait.methods.values()].every(takesSelf);
  return withSupertraits(ref).every(({ trait }) => hasReceivers(trait) && violationsOf(trait).length === 0);
}

export function checkObjectSafety(checker: Checker, ref: TraitRef, span: Span): boolean {
  const traits = traitsInObject(ref);
  const violations = traits.flatMap(({ trait }) => violationsOf(trait));
  for (const { trait, equalities } of violations.length === 0 ? traits : []) {
    for (const {
      name,
      module,
      clauses: [method],
    } of trait.methods.values())
      if (isOpenIterator(checker, module, method.result))
        violations.push({
          problem: "selfInResult",
          reason: `the items of \`${name}\` differ from one type to the next`,
          span: method.name.span,
        });
    const open = [...trait.associated.keys()].find((name) => !equalities?.some(([bound]) => bound === name));
    if (open)
      violations.push({
        problem: "selfInResult",
        reason: `\`Self.${open}\` differs from one type to the next`,
        span: trait.symbol.name.span,
      });
  }
  const firstOfEachKind = violations.filter(
    ({ problem }, at) => violations.findIndex((other) => other.problem === problem) === at,
  );
  for (const violation of firstOfEachKind) {
    const note = ref.trait.symbol.module.standardName ? undefined : { span: violation.span, message: "declared here" };
    checker.report(
      violation.problem,
      span,
      `the trait \`${ref.trait.name}\` cannot be made into an object: ${violation.reason}`,
      { note },
    );
  }
  return violations.length === 0;
}

/** `impl Iterator`, with no word on its items. No trait object can stand for that. */
export function isOpenIterator(checker: Checker, module: Module, type: Ast.Type | undefined): boolean {
  if (type?.kind !== "impl" || type.equalities.length > 0) return false;
  const iterators = (["Iterator", "DoubleEndedIterator"] as const).map(
    (name) => checker.graph.prelude.types.get(name)?.symbol,
  );
  return type.bounds.some(({ path, args }) => args.length === 0 && iterators.includes(lookupTypePath(module, path)));
}
