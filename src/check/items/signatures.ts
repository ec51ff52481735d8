import { attributeText, findAttribute, type Module } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import {
  type FunctionDef,
  type ImplDef,
  lazy,
  nextId,
  type Parameter,
  resultName,
  type Signature,
  type TraitDef,
  type TypeDef,
  type TypeScope,
} from "../model/definitions.ts";
import { showType } from "../model/show.ts";
import {
  ERROR,
  type FunctionType,
  functionOf,
  isVoid,
  listOf,
  mapPredicate,
  named,
  type Predicate,
  pairUp,
  resultWithUpdates,
  type Substitution,
  substitute,
  type Type,
  type TypeParam,
  typeParam,
  withSupertraits,
} from "../model/types.ts";
import { type AnnotationScope, moduleScope, resolveBounds, resolveConvention, resolveType } from "./annotations.ts";
import { isSuspension, resolveCapabilities } from "./capsets.ts";
import { withImplied } from "./default-methods.ts";
import { addBound, addImpliedKeyBounds, declareParams, enterGenerics } from "./generics.ts";
import { isOpenIterator, isSelfParameter } from "./object-safety.ts";

export function defineFunction(
  checker: Checker,
  module: Module,
  clauses: readonly Ast.FunctionDeclaration[],
  owner?: ImplDef | TraitDef,
  extern?: Ast.ExternDeclaration,
): FunctionDef {
  let complete: Signature | undefined;
  const def: FunctionDef = {
    kind: "function",
    id: nextId(),
    name: clauses[0].name.text,
    module,
    clauses,
    owner,
    extern:
      extern ?? (owner?.kind === "inherent" && "extern" in owner.declaration ? owner.declaration.extern : undefined),
    isTest: !owner && testClauses(module).has(clauses[0]),
    header: lazy(() => headerOf(checker, def)),
    signature() {
      complete ??= checker.completeSignature(def);
      return complete ?? def.header();
    },
  };
  return def;
}

const testsByModule = new WeakMap<Module, ReadonlySet<Ast.FunctionDeclaration>>();

function testClauses(module: Module): ReadonlySet<Ast.FunctionDeclaration> {
  const clauses = testsByModule.get(module) ?? new Set(module.tests.map((test) => test.clauses[0]));
  testsByModule.set(module, clauses);
  return clauses;
}

export function ownerScope(def: FunctionDef): TypeScope {
  if (!def.owner) return moduleScope(def.module);
  return def.owner.kind === "trait" ? def.owner.scope() : def.owner.scope;
}

/** The other names that the standard library gives a function, with `#alias`. */
export function aliasesOf(def: FunctionDef): string[] {
  return def.clauses[0].attributes.flatMap((attribute) =>
    attribute.name === "alias" ? (attributeText(attribute) ?? []) : [],
  );
}

export function hasAttribute(def: FunctionDef, name: string): boolean {
  return findAttribute(def.clauses[0], name) !== undefined;
}

export function traitMethodNamed(trait: TraitDef, name: string): FunctionDef | undefined {
  return trait.methods.get(name) ?? [...trait.methods.values()].find((method) => aliasesOf(method).includes(name));
}

/** The trait's method that a method of an impl implements. */
export function implementedMethod(def: FunctionDef): FunctionDef | undefined {
  if (!def.owner || def.owner.kind === "trait" || !def.owner.trait) return undefined;
  const method = traitMethodNamed(def.owner.trait.trait, def.name);
  return method && def.owner.methods.get(method.name) === def ? method : undefined;
}

/** From the generics of a trait's method to those of its implementation. */
export function traitToImpl(method: FunctionDef, impl: ImplDef, ownParams: readonly TypeParam[]): Substitution {
  return pairUp(method.header().scope.params, [...(impl.trait?.args ?? []), ...ownParams]);
}

function typeOfSignature({ params, result }: Signature): FunctionType {
  return functionOf(
    params.map((param) => param.type),
    result,
    params.map((param) => param.convention),
  );
}

export function writesSelf(method: FunctionDef): boolean {
  const { hasSelf, params } = method.signature();
  return hasSelf && params[0].convention === "mut";
}

/** Whether the function, or the trait's method that it implements, is declared to give `void`. */
export function dropsResult(def: FunctionDef): boolean {
  const ref = def.owner?.kind === "trait" ? undefined : def.owner?.trait;
  const inherited = ref && def.owner?.kind === "default" ? withSupertraits(ref) : [];
  const declared = implementedMethod(def) ?? inherited.map(({ trait }) => trait.methods.get(def.name)).find(Boolean);
  return isVoid((declared ?? def).header().result);
}

/** What a call of the function gives in JavaScript. */
export function outcomeOf(def: FunctionDef): Type {
  return resultWithUpdates(typeOfSignature(def.signature()), dropsResult(def));
}

/** What a function writes in its own `<...>`, `where` and parameter types, with its parameters' types. */
function declaredGenerics(
  checker: Checker,
  def: FunctionDef,
  declared: readonly TypeParam[],
): { scope: TypeScope; types: Type[] } {
  const [first] = def.clauses;
  const entered = enterGenerics(checker, first, declared, ownerScope(def));
  const params = [...entered.params];
  const predicates = [...entered.predicates];
  const scope: TypeScope = { ...entered, params, predicates };
  const implTrait: AnnotationScope["implTrait"] = (node) => {
    const param = typeParam(`impl ${node.bounds.map((bound) => bound.path.at(-1)?.text).join(" + ")}`);
    params.push(param);
    for (const ref of resolveBounds(checker, node.bounds, node.equalities, param, scope)) addBound(predicates, ref);
    return param;
  };
  const types = first.params.map((param, at) => {
    if (param.type) return resolveType(checker, param.type, withImplied(def, { ...scope, implTrait }));
    if (at === 0 && isSelfParameter(param) && def.owner) return scope.self ?? ERROR;
    const help = isSelfParameter(param)
      ? "`self` is the first parameter of a method, in an `impl` block"
      : "write `name: Type`; only later clauses may leave the type out";
    checker.report("missingAnnotation", param.span, "this parameter needs a type", { help });
    return ERROR;
  });
  return { scope, types };
}

function headerOf(checker: Checker, def: FunctionDef): Signature {
  const [first] = def.clauses;
  const outer = ownerScope(def);
  const { scope: written, types } = declaredGenerics(checker, def, declareParams(checker, first.generics, outer));
  const ownParams = written.params.slice(outer.params.length);
  const method = implementedMethod(def);
  const inherited = method?.header();
  const substitution =
    method && def.owner && def.owner.kind !== "trait" ? traitToImpl(method, def.owner, ownParams) : undefined;

  const predicates: Predicate[] = [...written.predicates];
  const scope: TypeScope = { ...written, predicates };
  const trait = (method ?? def).owner;
  const associated = resultName((method ?? def).name);
  const isAssociated = trait?.kind === "trait" && trait.associated.has(associated);
  const isOpenDefault =
    def.owner?.kind === "trait" && first.body !== undefined && isOpenIterator(checker, def.module, first.result);
  const mayHide =
    isAssociated || isOpenDefault || !def.owner || def.owner.kind === "inherent" || def.owner.kind === "extension";
  const implTrait: AnnotationScope["implTrait"] = mayHide ? (node) => hiddenType(checker, def, node, scope) : undefined;
  const promised = def.extern && promisedType(first.result);
  // An impl may repeat the trait's `impl Iterator` without saying again what the items are.
  const repeats =
    !isAssociated &&
    method?.clauses[0].result?.kind === "impl" &&
    first.result?.kind === "impl" &&
    first.result.equalities.length === 0;
  let result: Type =
    isAssociated && !method
      ? { kind: "projection", of: { trait, args: trait.params }, name: associated }
      : first.result && !repeats
        ? resolveType(checker, promised ?? first.result, withImplied(def, { ...scope, implTrait }))
        : ERROR;

  if (inherited && substitution) {
    // A dictionary's caller passes the witnesses that the trait asks for, so those are the ones the method takes.
    const asked = inherited.own.predicates.map((predicate) =>
      mapPredicate(predicate, (type) => substitute(type, substitution)),
    );
    predicates.splice(outer.predicates.length, predicates.length, ...asked);
    // An impl may name its own iterator type where the trait says `impl Iterator`; the body's result is coerced.
    const erased = checker.preludeTypeDef("Iter");
    const isErased = (type: Type): boolean => type.kind === "named" && type.def === erased;
    if (first.result && !isAssociated && method?.clauses[0].result?.kind === "impl" && !isErased(result))
      result = substitute(inherited.result, substitution);
  } else if (!def.module.standardName) {
    addImpliedKeyBounds(checker, [...types, result], predicates);
  }

  const hasSelf = def.owner !== undefined && isSelfParameter(first.params[0]);
  // A provider's method may take a `self` that the trait's lacks, and a `def impl`'s leaves the trait's out.
  const offset = inherited ? Number(hasSelf) - Number(inherited.hasSelf) : 0;
  const fromTrait = first.params.map((_, at) => inherited?.params[at - offset]);
  const labels = labelsOf(def, fromTrait);
  const params = first.params.map(
    (param, position): Parameter => ({
      labels: labels[position],
      type: param.variadic ? listOf(types[position]) : types[position],
      span: param.span,
      default: param.default
        ? { value: param.default, module: def.module, declaredBy: def, position }
        : fromTrait[position]?.default,
      isSelf: hasSelf && position === 0,
      variadic: param.variadic === true,
      convention: resolveConvention(checker, param.convention, param.span, def.module),
    }),
  );
  const uses = resolveCapabilities(checker, first.uses, def.module);
  return {
    scope,
    own: { params: ownParams, predicates: predicates.slice(outer.predicates.length) },
    params,
    result,
    hasSelf,
    uses: uses.filter((capability) => !isSuspension(capability)),
    suspends: promised !== undefined || uses.some(isSuspension),
  };
}

/** The `T` of `JsPromise<T>`. The promise is awaited where the function is called. */
function promisedType(result: Ast.Type | undefined): Ast.Type | undefined {
  const isPromise = result?.kind === "named" && result.path[0].text === "JsPromise" && result.args.length === 1;
  return isPromise ? result.args[0] : undefined;
}

/**
 * A label means one parameter: the one that has it in the trait, or else in the earliest clause. After
 * `@sub (0: int, n: int)`, the clause `@sub (n, k)` gives the second parameter the label `k`, and the first none.
 */
function labelsOf(def: FunctionDef, fromTrait: readonly (Parameter | undefined)[]): string[][] {
  const inherited = fromTrait.map((param) => param?.labels ?? []);
  const written = def.clauses.map(({ params }) =>
    fromTrait.map((_, at) => {
      const pattern = params[at]?.pattern;
      return (pattern?.kind === "name" || pattern?.kind === "at") && isLabel(pattern.name.text, def)
        ? [pattern.name.text]
        : [];
    }),
  );
  const positions = new Map<string, number>();
  for (const row of [inherited, ...written])
    for (const [at, names] of row.entries())
      for (const name of names) if (!positions.has(name)) positions.set(name, at);
  return inherited.map((names, at) =>
    [...new Set([...written.flatMap((row) => row[at]), ...names])].filter((name) => positions.get(name) === at),
  );
}

/** In `@next (Red: Light)` the name is a variant, not the parameter's label. */
function isLabel(name: string, def: FunctionDef): boolean {
  return name !== "_" && !def.module.variants.has(name) && !def.module.prelude?.variants.get(name)?.[0].public;
}

function hiddenType(
  checker: Checker,
  owner: FunctionDef,
  node: Extract<Ast.Type, { kind: "impl" }>,
  scope: TypeScope,
): Type {
  const def: TypeDef = {
    id: nextId(),
    name: `impl ${node.bounds.map((bound) => bound.path.at(-1)?.text).join(" + ")}`,
    params: scope.params,
    predicates: () => [],
    shape: lazy(() => ({
      kind: "hidden",
      owner,
      bounds: resolveBounds(checker, node.bounds, node.equalities, named(def, def.params), scope),
    })),
  };
  return named(def, def.params);
}

export function showSignature(def: FunctionDef): string {
  const { params, result, hasSelf, own } = def.header();
  const generics = own.params.slice(0, def.clauses[0].generics.length).map(({ name }) => name);
  const list = params.map(({ labels, type, default: fallback }, at) =>
    hasSelf && at === 0 ? "self" : `${labels[0] ?? "_"}: ${showType(type)}${fallback ? " = ..." : ""}`,
  );
  return `@${def.name}${generics.length > 0 ? `<${generics.join(", ")}>` : ""} (${list.join(", ")}) -> ${showType(result)}`;
}
