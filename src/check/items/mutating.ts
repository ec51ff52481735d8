/**
 * Which methods change `self`. A signature depends on the answer, so it is read from the syntax and the
 * declared types of fields, before any body is checked.
 */

import { textOf } from "../../diagnostics/index.ts";
import { lookupType } from "../../resolve/index.ts";
import { type Ast, findAll, rootName } from "../../syntax/index.ts";
import { constantNamed } from "../consts/const-eval.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef } from "../model/definitions.ts";
import { elementOf, familyOf, pairUp, substitute, type Type, typeKey, withSupertraits } from "../model/types.ts";
import { traitNamed } from "./annotations.ts";
import { headOf } from "./impls.ts";
import { ownerScope } from "./signatures.ts";

const verdicts = new WeakMap<FunctionDef, boolean>();

export function changesSelf(checker: Checker, def: FunctionDef): boolean {
  const seen = new Set<FunctionDef>();
  const verdict = search(checker, def, seen);
  // A search that found nothing has cleared all that it went through.
  for (const one of verdict ? [def] : seen) verdicts.set(one, verdict);
  return verdict;
}

function search(checker: Checker, def: FunctionDef, seen: Set<FunctionDef>): boolean {
  if (verdicts.has(def) || seen.has(def)) return verdicts.get(def) ?? false;
  seen.add(def);
  if (def.clauses[0].params[0]?.convention) return def.clauses[0].params[0].convention === "mut";
  // One impl that changes `self` makes the trait's method, and so every impl of it, do so. Only the impls beside
  // the trait count, since its module must compile to the same code whatever imports it.
  const trait = def.owner?.kind === "trait" ? def.owner : def.owner?.trait?.trait;
  const declared = trait?.methods.get(def.name);
  if (declared ? declared.module.standardName : def.module.standardName) return false;
  if (returnsSelf(declared ?? def)) return false;
  if (declared && declared !== def) return search(checker, declared, seen);
  const family =
    declared && trait
      ? [
          declared,
          ...checker.impls
            .allOf(trait)
            .flatMap((impl) => (impl.module === def.module && impl.methods.get(def.name)) || []),
        ]
      : [def];
  return family.some((member) =>
    member.clauses.some(({ body }) => body && bodyChangesSelf(checker, member, body, seen)),
  );
}

/** Such a method gives the changed value as its result instead. */
function returnsSelf(def: FunctionDef): boolean {
  const { result } = def.clauses[0];
  const self = ownerScope(def).self;
  const declaration = def.owner?.kind === "trait" ? undefined : def.owner?.declaration;
  const spelling = ({ span }: Ast.Type): string => textOf(span).replace(/\s/g, "");
  if (result && declaration && "subject" in declaration && spelling(result) === spelling(declaration.subject))
    return true;
  if (result?.kind !== "named" || result.path.length > 1) return false;
  return (
    result.path[0].text === "Self" || (self?.kind === "named" && self.def.symbol?.name.text === result.path[0].text)
  );
}

function bodyChangesSelf(checker: Checker, def: FunctionDef, body: Ast.Expression, seen: Set<FunctionDef>): boolean {
  if (findAll(body, "assign").some(({ target }) => rootName(target) === "self")) return true;
  const changesReceiver = (path: Ast.Expression, name: string): boolean => {
    const receiver = rootName(path) === "self" ? typeOfPath(path, ownerScope(def).self) : undefined;
    return (
      receiver !== undefined && methodsOn(checker, def, receiver, name).some((method) => search(checker, method, seen))
    );
  };
  return findAll(body, "call").some(({ callee, args }) => {
    if (passesSelfAsMut(def, callee, args)) return true;
    if (callee.kind !== "member") return false;
    const { object, name } = callee;
    const owner = object.kind === "name" ? lookupType(def.module, object.name) : undefined;
    if (!owner) return changesReceiver(object, name.text);
    if (args.length === 0 || rootName(args[0].value) !== "self") return false;
    const ofType = owner.kind === "type" ? checker.impls.methodsNamed(checker.typeDef(owner), name.text) : [];
    const ofTrait = owner.kind === "trait" ? checker.traitDef(owner).methods.get(name.text) : undefined;
    return [ofTrait ?? [], ofType.map(({ method }) => method)].flat().some((method) => search(checker, method, seen));
  });
}

function passesSelfAsMut({ module }: FunctionDef, callee: Ast.Expression, args: readonly Ast.Argument[]): boolean {
  const symbol = constantNamed(callee.kind === "instantiate" ? callee.target : callee, module);
  if (symbol?.kind !== "function" || !symbol.module.allowsExtensions) return false;
  const positional = args.filter(({ label }) => !label);
  return symbol.clauses[0].params.some(({ pattern, convention }) => {
    const labelled = args.find(({ label }) => pattern.kind === "name" && label?.text === pattern.name.text);
    const given = labelled ?? positional.shift();
    return convention === "mut" && given !== undefined && rootName(given.value) === "self";
  });
}

function typeOfPath(path: Ast.Expression, self: Type | undefined): Type | undefined {
  if (path.kind === "index") return elementOf(typeOfPath(path.object, self));
  if (path.kind !== "member") return self;
  const parent = typeOfPath(path.object, self);
  if (parent?.kind === "tuple") return parent.items[Number(path.name.text)];
  const shape = parent?.kind === "named" ? parent.def.shape() : undefined;
  const field = shape?.kind === "struct" ? shape.fields.find(({ name }) => name === path.name.text) : undefined;
  const part = shape?.kind === "newtype" && path.name.text === "inner" ? shape.inner : field?.type;
  return part && parent?.kind === "named" ? substitute(part, pairUp(parent.def.params, parent.args)) : undefined;
}

function methodsOn(checker: Checker, caller: FunctionDef, receiver: Type, name: string): FunctionDef[] {
  const bounds = ownerScope(caller).predicates.flatMap((one) =>
    one.kind === "trait" && typeKey(one.ref.args[0]) === typeKey(receiver) ? [one.ref] : [],
  );
  const own = caller.clauses[0].where.flatMap((one) =>
    one.kind === "bound" && receiver.kind === "param" && textOf(one.subject.span) === receiver.name
      ? one.bounds.flatMap(({ path }) => traitNamed(checker, path, caller.module) ?? [])
      : [],
  );
  const given = [...bounds, ...(receiver.kind === "object" ? receiver.traits : [])].flatMap(withSupertraits);
  const traits = [...given, ...own.flatMap(familyOf)];
  return [
    ...traits.flatMap(({ trait }) => trait.methods.get(name) ?? []),
    ...checker.impls.methodsNamed(headOf(receiver), name).map(({ method }) => method),
  ];
}
