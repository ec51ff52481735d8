import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import { isBoolConst } from "../model/const-arithmetic.ts";
import { lazy, type TraitDef, type TypeScope } from "../model/definitions.ts";
import {
  argumentsOf,
  BOOL,
  containsType,
  ERROR,
  INT,
  MAP,
  type Predicate,
  pairUp,
  refKey,
  SET,
  substituteRef,
  type TraitRef,
  type Type,
  type TypeParam,
  typeKey,
  typeParam,
  withSupertraits,
} from "../model/types.ts";
import { resolveArgument, resolveBounds, resolveType } from "./annotations.ts";

interface Generic {
  readonly generics: readonly Ast.Generic[];
  readonly where: readonly Ast.Constraint[];
  readonly result?: Ast.Type;
}

export function declareParams(checker: Checker, generics: readonly Ast.Generic[], outer: TypeScope): TypeParam[] {
  const params: TypeParam[] = [];
  for (const { name, constType, default: fallback } of generics) {
    if (params.some((param) => param.name === name.text))
      checker.report("duplicate", name.span, `the parameter \`${name.text}\` is declared twice`);
    const type = constType && resolveType(checker, constType, outer);
    if (constType && type !== INT && type !== BOOL && type?.kind !== "error") {
      checker.report("typeArguments", constType.span, "a const parameter is an `int` or a `bool`", {
        help: "take other values as ordinary parameters",
      });
    }
    const earlier = { ...outer, params: [...outer.params, ...params] };
    const param: TypeParam = typeParam(
      name.text,
      type,
      fallback && lazy(() => resolveArgument(checker, fallback, param, earlier)),
    );
    params.push(param);
    checker.recorder?.typeParameter(name, param);
  }
  return params;
}

/** The scope inside a declaration: `outer` with `params`, and the predicates that its bounds and `where` state. */
export function enterGenerics(
  checker: Checker,
  node: Generic,
  params: readonly TypeParam[],
  outer: TypeScope,
): TypeScope {
  const predicates = [...outer.predicates];
  const scope: TypeScope = { ...outer, params: [...outer.params, ...params], predicates };
  const bound = (subject: Type, bounds: readonly Ast.NamedType[]): void => {
    for (const ref of resolveBounds(checker, bounds, [], subject, scope)) addBound(predicates, ref);
  };
  for (const [at, generic] of node.generics.entries()) {
    if (generic.constType) predicates.push({ kind: "value", of: params[at] });
    else bound(params[at], generic.bounds);
  }
  for (const constraint of node.where) {
    if (constraint.kind === "bound") bound(resolveType(checker, constraint.subject, scope), constraint.bounds);
    else if (constraint.kind === "equality")
      addEquality(checker, constraint, scope, predicates, outer.predicates.length);
    else predicates.push({ kind: "holds", condition: resolveCondition(checker, constraint.condition, scope) });
  }
  for (let at = outer.predicates.length; at < predicates.length; at++) {
    if (!mentionsOutput(node)) predicates[at] = mapBound(predicates[at], withOwnOutput);
  }
  return scope;
}

function resolveCondition(checker: Checker, node: Ast.Expression, scope: TypeScope): Type {
  const condition = checker.constantIn(withBitsFirst(node), scope);
  if (condition.kind === "error" || isBoolConst(condition)) return condition;
  checker.report("mismatch", node.span, "type mismatch: a `where` condition is a `bool`", {
    help: "compare it, as in `N > 0`",
  });
  return ERROR;
}

/** The specification writes the bound `N & (N - 1) == 0`, in which `==` would bind first. */
function withBitsFirst(node: Ast.Expression): Ast.Expression {
  if (node.kind !== "binary") return node;
  const { operator, left, right } = node;
  if (operator === "&&" || operator === "||")
    return { ...node, left: withBitsFirst(left), right: withBitsFirst(right) };
  const isSplit =
    ["&", "|", "^"].includes(operator) && right.kind === "binary" && /^(?:[=!]=|[<>]=?)$/.test(right.operator);
  return isSplit ? { ...right, span: node.span, left: { ...node, right: right.left } } : node;
}

function mentionsOutput(node: Generic): boolean {
  return node.result?.kind === "named" && node.result.path.at(-1)?.text === "Output";
}

/** `T: Add` means that `T + T` is a `T`, unless the signature speaks of `T.Output`. */
export function withOwnOutput(ref: TraitRef): TraitRef {
  const { trait, args } = ref;
  const isOperator = trait.symbol.module.standardName !== undefined && trait.associated.has("Output");
  return isOperator && !ref.equalities ? { trait, args, equalities: [["Output", args[0]]] } : ref;
}

function mapBound(predicate: Predicate, change: (ref: TraitRef) => TraitRef): Predicate {
  return predicate.kind === "trait" ? { kind: "trait", ref: change(predicate.ref) } : predicate;
}

/** Adds a bound, and with it the bounds that its trait puts on its associated types. */
export function addBound(predicates: Predicate[], ref: TraitRef, open: readonly TraitDef[] = []): void {
  predicates.push({ kind: "trait", ref });
  if (open.includes(ref.trait)) return;
  for (const { trait, args } of withSupertraits(ref)) {
    for (const associated of trait.associated.values()) {
      for (const bound of associated().bounds)
        addBound(predicates, substituteRef(bound, pairUp(trait.params, args)), [...open, ref.trait]);
    }
  }
}

function addEquality(
  checker: Checker,
  { path, type, span }: Ast.Equality,
  scope: TypeScope,
  predicates: Predicate[],
  inherited: number,
): void {
  const constant = scope.params.find((param) => param.constType && param.name === path[0].text);
  if (constant) {
    const operands = [constant, resolveArgument(checker, type, constant, scope)];
    predicates.push({ kind: "holds", condition: { kind: "computed", operator: "==", operands } });
    return;
  }
  const name = path[path.length - 1].text;
  const subject =
    path.length > 1
      ? resolveType(checker, { kind: "named", span, path: path.slice(0, -1), args: [] }, scope)
      : undefined;
  const at = predicates.findLastIndex(
    (predicate) =>
      predicate.kind === "trait" &&
      (!subject || typeKey(predicate.ref.args[0]) === typeKey(subject)) &&
      withSupertraits(predicate.ref).some((ref) => ref.trait.associated.has(name)),
  );
  const found = predicates[at];
  if (found?.kind !== "trait") {
    checker.report("unknownType", span, `no bound here has an associated type \`${name}\``, {
      help: "add a bound whose trait declares it",
    });
    return;
  }
  const equalities = [...(found.ref.equalities ?? []), [name, resolveType(checker, type, scope)] as const];
  // A predicate of the enclosing impl keeps its place, since the impl's witnesses are matched to it.
  predicates[at < inherited ? predicates.length : at] = { kind: "trait", ref: { ...found.ref, equalities } };
}

/** A signature that mentions `{K: V}` or `Set<K>` implies `K: Hashable`, since no such value exists otherwise. */
export function addImpliedKeyBounds(checker: Checker, types: readonly Type[], predicates: Predicate[]): void {
  const visit = (type: Type): boolean => {
    const key = (argumentsOf(type, MAP) ?? argumentsOf(type, SET))?.[0];
    if (key?.kind !== "param") return false;
    const ref = { trait: checker.preludeTrait("Hashable"), args: [key] };
    const stated = predicates.flatMap((predicate) =>
      predicate.kind === "trait" ? withSupertraits(predicate.ref) : [],
    );
    if (!stated.some((other) => refKey(other) === refKey(ref))) predicates.push({ kind: "trait", ref });
    return false;
  };
  for (const type of types) containsType(type, visit);
}
