import type { Module, TraitSymbol } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import {
  type AssociatedType,
  type FunctionDef,
  type ImplDef,
  lazy,
  nextId,
  resultName,
  type TraitDef,
  type TypeScope,
} from "../model/definitions.ts";
import { type Predicate, type TraitRef, type Type, typeParam } from "../model/types.ts";
import { moduleScope, resolveBounds, resolveType, traitNamed } from "./annotations.ts";
import { declareParams, withOwnOutput } from "./generics.ts";
import { isOpenIterator } from "./object-safety.ts";
import { defineFunction } from "./signatures.ts";

export function defineTrait(checker: Checker, symbol: TraitSymbol): TraitDef {
  const { declaration, module } = symbol;
  const self = typeParam("Self");
  const base: TypeScope = { ...moduleScope(module), self, params: [self] };
  const params = [self, ...declareParams(checker, declaration.generics, base)];
  const methods = new Map<string, FunctionDef>();
  const associated = new Map<string, () => AssociatedType>();

  const scope = lazy((): TypeScope => {
    const predicates: Predicate[] = [{ kind: "trait", ref: { trait, args: params } }];
    return { ...base, params, predicates };
  });
  // Bounds on the trait's other parameters work as supertraits do: an impl proves them, and users may assume them.
  const supertraits = lazy((): TraitRef[] => {
    if (inheritsFrom(checker, trait, trait, new Set())) {
      checker.report("cycle", symbol.name.span, `the trait \`${trait.name}\` is its own supertrait`);
      return [];
    }
    const plain = { ...base, params };
    return [
      ...resolveBounds(checker, declaration.supertraits, [], self, plain).map(withOwnOutput),
      ...declaration.generics.flatMap((generic, at) =>
        resolveBounds(checker, generic.bounds, [], params[at + 1], plain),
      ),
      ...declaration.where.flatMap((constraint) => {
        if (constraint.kind === "bound")
          return resolveBounds(checker, constraint.bounds, [], resolveType(checker, constraint.subject, plain), plain);
        checker.report("unsupported", constraint.span, "a trait's `where` clause supports only bounds");
        return [];
      }),
    ];
  });
  const trait: TraitDef = {
    kind: "trait",
    id: nextId(),
    name: symbol.name.text,
    symbol,
    params,
    methods,
    associated,
    supertraits,
    scope,
  };

  for (const [name, def] of defineMethods(checker, trait, declaration.members)) methods.set(name, def);
  for (const member of declaration.members) {
    const bounds = member.kind === "associatedType" ? member.bounds : openResultOf(checker, module, member);
    if (!bounds) continue;
    const name = member.kind === "associatedType" ? member.name.text : resultName(member.name.text);
    const projection: Type = { kind: "projection", of: { trait, args: params }, name };
    const define = (): AssociatedType => ({
      bounds: resolveBounds(checker, bounds, [], projection, scope()),
      default: member.kind === "associatedType" ? member.type && resolveType(checker, member.type, scope()) : undefined,
    });
    associated.set(name, lazy(define));
  }
  return trait;
}

/** With `@steps (self) -> impl Iterator` each impl has its own items, so the result is an associated type. */
function openResultOf(
  checker: Checker,
  module: Module,
  method: Ast.FunctionDeclaration,
): readonly Ast.NamedType[] | undefined {
  const { result, body, generics } = method;
  return result?.kind === "impl" && !body && generics.length === 0 && isOpenIterator(checker, module, result)
    ? result.bounds
    : undefined;
}

function inheritsFrom(checker: Checker, trait: TraitDef, ancestor: TraitDef, seen: Set<TraitDef>): boolean {
  const { supertraits, generics, where } = trait.symbol.declaration;
  const bounds = [
    ...supertraits,
    ...generics.flatMap((generic) => generic.bounds),
    ...where.flatMap((one) => (one.kind === "bound" ? one.bounds : [])),
  ];
  seen.add(trait);
  return bounds.some((bound) => {
    const parent = traitNamed(checker, bound.path, trait.symbol.module);
    return (
      parent !== undefined &&
      (parent === ancestor || (!seen.has(parent) && inheritsFrom(checker, parent, ancestor, seen)))
    );
  });
}

/** Methods of one name are the clauses of one method. */
export function defineMethods(
  checker: Checker,
  owner: TraitDef | ImplDef,
  members: readonly Ast.Member[],
): Map<string, FunctionDef> {
  const clauses = new Map<string, Ast.FunctionDeclaration[]>();
  for (const member of members) {
    if (member.kind === "function") clauses.set(member.name.text, [...(clauses.get(member.name.text) ?? []), member]);
  }
  const module = owner.kind === "trait" ? owner.symbol.module : owner.module;
  return new Map([...clauses].map(([name, group]) => [name, defineFunction(checker, module, group, owner)]));
}
