/** Gives a function's generics their values at one use. */

import { count, type Span } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { resolveArgument } from "../../items/annotations.ts";
import { simplifyConst } from "../../model/const-arithmetic.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import type { KnownFunction } from "../../model/known.ts";
import { quote } from "../../model/show.ts";
import type { Expr, Instance, Witness } from "../../model/typed.ts";
import {
  argumentsOf,
  containsType,
  FIXED_LIST,
  freshVariable,
  functionOf,
  isUnsolved,
  mapParts,
  mapPredicate,
  PRIMITIVES,
  type Predicate,
  pairUp,
  resolved,
  type Substitution,
  substitute,
  type Type,
  type TypeParam,
} from "../../model/types.ts";
import type { Cause } from "../../solve/complaints.ts";
import { coerce } from "../coercion.ts";
import { type Context, fail, relyOn, typeScope } from "../context.ts";

/** A function, with what the way it was named says about its generics. */
export interface Reference {
  readonly def: FunctionDef;
  readonly known?: Substitution;
  readonly typeArgs?: readonly Ast.Type[];
  readonly direct?: boolean;
}

export function instantiate(cx: Context, reference: Reference, cause: Cause): Instance {
  const { def, known, typeArgs, direct } = reference;
  cx.body.references.add(def);
  const given = def.header().scope.params.map((param) => resolved(known?.get(param) ?? freshVariable()));
  const isShared =
    !typeArgs &&
    !direct &&
    given.length <= 4 &&
    given.every(isPrimitive) &&
    cx.scope.predicates.every(isAboutParameter);
  if (!isShared) return instantiateAt(cx, reference, given, cause);

  // Most uses are of a function with no generics, or of an operator on primitives. Each is worked out once.
  const instances = cx.checker.instancesIn(cx.module)(def);
  const key = given.reduce((all, type) => all * PRIMITIVES.length + primitiveNumber(type), 0);
  const earlier = instances.get(key);
  if (earlier) return earlier;
  const { callee, type } = instantiateAt(cx, reference, given, cause);
  if (cx.inference.poisoned || isUnsolved(type) || !callee.witnesses.every(isClosed)) return { callee, type };
  const instance = { callee, type: { ...type, params: type.params.map(solved), result: solved(type.result) } };
  instances.set(key, instance);
  return instance;
}

function primitiveNumber(type: Type): number {
  return type.kind === "named" ? PRIMITIVES.findIndex(({ def }) => def === type.def) : -1;
}

function isPrimitive(type: Type): boolean {
  return primitiveNumber(type) >= 0;
}

/** Such a bound cannot change how a primitive has a trait. */
function isAboutParameter(predicate: Predicate): boolean {
  return predicate.kind !== "trait" || predicate.ref.args[0].kind === "param";
}

function isClosed({ predicate, proof }: Witness): boolean {
  const isPlain = predicate.kind === "trait" && !predicate.ref.equalities && predicate.ref.args.every(isPrimitive);
  return isPlain && proof?.kind === "impl" && proof.nested.length === 0 && proof.parents.every(isClosed);
}

function solved(type: Type): Type {
  return mapParts(resolved(type), solved);
}

function instantiateAt(
  cx: Context,
  { def, typeArgs, direct }: Reference,
  given: readonly Type[],
  cause: Cause,
): Instance {
  const { inference } = cx;
  const signature = def.header();
  const substitution = pairUp(signature.scope.params, given);
  if (typeArgs) giveTypeArguments(cx, def, typeArgs, substitution, cause.span);
  for (const param of signature.own.params) {
    const fallback = param.default;
    if (fallback) inference.byDefault(substitute(param, substitution), () => substitute(fallback(), substitution));
  }
  const apply = (type: Type): Type => inference.instantiate(relyOn(cx, type), substitution, cause);
  const dispatch = def.owner?.kind === "trait" ? { ...cause, dispatchOnly: true } : cause;
  const witnesses = signature.scope.predicates.map((predicate, at) =>
    inference.require(mapPredicate(predicate, apply), at === 0 ? dispatch : cause),
  );
  const type = functionOf(
    signature.params.map((param) => apply(param.type)),
    apply(signature.result),
    signature.params.map((param) => param.convention),
  );
  if (signature.scope.params.some((param) => param.constType))
    cx.body.finishers.push(() => checkCapacities(cx, type, cause.span));
  return { callee: { def, typeArgs: [...substitution.values()], witnesses, direct }, type };
}

/** `[T, max N - 1]` is a type only for some values of `N`. */
function checkCapacities(cx: Context, type: Type, span: Span): void {
  containsType(type, (part) => {
    const written = argumentsOf(part, FIXED_LIST)?.[1];
    if (!written || containsType(written, ({ kind }) => kind !== "const" && kind !== "computed")) return false;
    const capacity = simplifyConst(written);
    if (capacity.kind === "const" && Number(capacity.value) > 0) return false;
    fail(cx, "constBound", span, `a capacity is a positive integer, and here it would be ${quote(capacity)}`, {
      help: "pass another constant",
    });
    return true;
  });
}

export function giveTypeArguments(
  cx: Context,
  def: FunctionDef,
  written: readonly Ast.Type[],
  substitution: Map<TypeParam, Type>,
  span: Span,
): void {
  const params = def.header().own.params.slice(0, def.clauses[0].generics.length);
  if (written.length > params.length) {
    cx.checker.report(
      "typeArguments",
      span,
      `\`${def.name}\` takes ${count(params.length, "type argument")}, but has ${written.length}`,
    );
  }
  for (const [at, node] of written.slice(0, params.length).entries()) {
    const type = resolveArgument(cx.checker, node, params[at], typeScope(cx));
    substitution.set(params[at], relyOn(cx, cx.inference.normalise(type, node.span)));
  }
}

/** Calls a function of the prelude, `name` or `Trait.method`, on expressions that are already checked. */
export function callPrelude(
  cx: Context,
  path: KnownFunction,
  values: readonly Expr[],
  cause: Cause,
  typeArgs: readonly Type[] = [],
): Expr {
  const def = cx.checker.preludeFunction(path);
  const { params } = def.header().scope;
  const given = def.owner && typeArgs.length === 0 && values.length > 0 ? [values[0].type] : typeArgs;
  const { callee, type } = instantiate(cx, { def, known: pairUp(params.slice(0, given.length), given) }, cause);
  const args = values.map((value, position) => ({
    position,
    value: coerce(cx, value, type.params[position]),
    consumed: false,
  }));
  if (resolved(type.result).kind === "variable") cx.inference.advance();
  return { kind: "call", callee, args, type: type.result, span: cause.span };
}
