/**
 * A dictionary holds only methods. So a trait's constants, and the bounds of its associated types, are passed to each
 * default method that needs them: one whose typed body uses them, or calls something that does.
 */

import type { Span } from "../../diagnostics/index.ts";
import { impliedIn, scopeOfBody } from "../items/default-methods.ts";
import { implementedMethod, traitToImpl } from "../items/signatures.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef } from "../model/definitions.ts";
import type { Callee, Expr, ExprOf, Witness } from "../model/typed.ts";
import { childrenOf } from "../model/typed.ts";
import type { Predicate, Type } from "../model/types.ts";
import { containsType, familyOf, mapPredicate, pairUp, substitute } from "../model/types.ts";
import { Inference } from "../solve/inference.ts";
import type { Scope } from "./scope.ts";

type Needs = (method: FunctionDef) => ReadonlySet<Predicate>;

const NOTHING: ReadonlySet<Predicate> = new Set();
const known = new WeakMap<FunctionDef, ReadonlySet<Predicate>>();

function mayNeed(method: FunctionDef): boolean {
  return method.clauses[0].body !== undefined && impliedIn(method).length > 0;
}

/** What a method takes beyond its header. An impl's takes what the trait's does, since callers pass that. */
function extraPredicates(def: FunctionDef, needs: Needs): Predicate[] {
  const declared = implementedMethod(def) ?? def;
  if (!mayNeed(declared)) return [];
  const needed = needs(declared);
  const extras = impliedIn(declared).filter((predicate) => needed.has(predicate));
  if (declared === def || def.owner?.kind === "trait" || !def.owner) return extras;
  const substitution = traitToImpl(declared, def.owner, def.header().own.params);
  return extras.map((predicate) => mapPredicate(predicate, (type) => substitute(type, substitution)));
}

function witnessesFor(
  inference: Inference,
  predicates: readonly Predicate[],
  { def, typeArgs }: Callee,
  span: Span,
): Witness[] {
  const substitution = pairUp(def.header().scope.params, typeArgs);
  const apply = (type: Type): Type => inference.instantiate(type, substitution, { span });
  return predicates.map((predicate) => inference.require(mapPredicate(predicate, apply), { span }));
}

/** The checker proves what a callee's header asks for. This adds the rest. */
export function withImpliedWitnesses<Use extends ExprOf<"call" | "function">>(cx: Scope, use: Use): Use {
  const { callee, span } = use;
  const { predicates } = callee.def.signature().scope;
  if (predicates.length === callee.witnesses.length) return use;
  const extras = witnessesFor(cx.inference, predicates.slice(callee.witnesses.length), callee, span);
  return { ...use, callee: { ...callee, witnesses: [...callee.witnesses, ...extras] } };
}

function witnessesIn(expr: Expr): readonly Witness[] {
  if (expr.kind === "box") return expr.witnesses;
  if (expr.kind === "map") return [expr.keys];
  if (expr.kind === "constParam") return [{ predicate: { kind: "value", of: expr.value } }];
  if (expr.kind === "provide") return "witness" in expr.provider ? [expr.provider.witness] : [];
  return "callee" in expr ? expr.callee.witnesses : [];
}

/** The predicates of a method's scope that these parts of it rest on. */
export function predicatesUsedBy(
  checker: Checker,
  def: FunctionDef,
  roots: readonly Expr[],
  needs: Needs = (method) => needsOf(checker, method),
): Set<Predicate> {
  const scope = scopeOfBody(def);
  const inference = new Inference(checker, scope);
  const witnesses: Witness[] = [];
  const used = new Set<Predicate>();
  // Desugaring writes to elements, compares keys and hashes arguments, and the typed tree has no witnesses for that yet.
  const helpers = ["IndexSet", "Eq"].map((name) => checker.preludeTrait(name));
  const helping = scope.predicates.filter(
    (one) => one.kind === "trait" && familyOf(one.ref.trait).some(({ trait }) => helpers.includes(trait)),
  );
  const all = [...roots];
  for (const expr of all) {
    witnesses.push(...witnessesIn(expr));
    if (expr.kind === "call" || expr.kind === "function")
      witnesses.push(...witnessesFor(inference, extraPredicates(expr.callee.def, needs), expr.callee, expr.span));
    if (expr.kind === "sugar" && (expr.sugar.kind === "index" || expr.sugar.kind === "recursion"))
      for (const one of helping) used.add(one);
    for (const child of childrenOf(expr)) all.push(child);
  }
  inference.advance();
  for (const { predicate, proof } of witnesses) {
    if (proof?.kind === "given") used.add(proof.root);
    if (proof?.kind === "revealed") witnesses.push(proof.witness);
    if (proof?.kind === "impl") witnesses.push(...proof.nested, ...proof.parents);
    for (const one of predicate.kind === "value" ? scope.predicates : [])
      if (one.kind === "value" && predicate.kind === "value" && containsType(predicate.of, (part) => part === one.of))
        used.add(one);
  }
  return used;
}

function needsOf(checker: Checker, start: FunctionDef): ReadonlySet<Predicate> {
  const found = new Map<FunctionDef, ReadonlySet<Predicate>>();
  const soFar: Needs = (method) => {
    if (!known.has(method) && !found.has(method)) found.set(method, NOTHING);
    return known.get(method) ?? found.get(method) ?? NOTHING;
  };
  soFar(start);
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (const [method, before] of found) {
      const checked = checker.typedBody(method);
      const roots = checked ? [checked.body, ...checked.params.flatMap((param) => param.default ?? [])] : [];
      const used = predicatesUsedBy(checker, method, roots, soFar);
      hasGrown ||= used.size > before.size;
      found.set(method, used);
    }
  }
  for (const [method, needs] of found) known.set(method, needs);
  return soFar(start);
}

export function impliedPredicatesOf(checker: Checker, def: FunctionDef): Predicate[] {
  return extraPredicates(def, (method) => needsOf(checker, method));
}

export function assumeNeeds(method: FunctionDef, needs: readonly Predicate[]): void {
  known.set(method, new Set(needs));
}
