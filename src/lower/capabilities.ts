/**
 * A provider is an object of a capability's methods, kept in the running task's context under the capability's key.
 * Each is made from an impl: a type's, a handler's anonymous one, or a `def impl`.
 */

import {
  dropsResult,
  type ExprOf,
  type FunctionDef,
  type ImplDef,
  type Provider,
  partsOf,
  resolved,
  suspensionsOf,
  type TraitDef,
  takesSelf,
  traitsOfObject,
  type Witness,
  writesSelf,
} from "../check/index.ts";
import { providerShape } from "./boundary.ts";
import { array, callRuntime, fresh, literal, member, store, UNDEFINED, use } from "./build.ts";
import { asCallersCode, dictionaryAsCallersCode } from "./callback-routes.ts";
import { applyFunction, lowerArguments, withExtras } from "./calls.ts";
import {
  dictionaryOf,
  dispatch,
  implementationOf,
  isInherited,
  methodEntry,
  parentWitnesses,
  sharingDictionary,
  takeSelf,
  takesClosures,
  witnessValues,
} from "./dictionaries.ts";
import { slotOf } from "./givens.ts";
import { hoisted } from "./hoisted.ts";
import type { Statement, Value } from "./ir.ts";
import { type Destination, type Scope, variableOf } from "./scope.ts";
import { lowerBlock } from "./statements.ts";
import { callClosure, dual } from "./suspension.ts";

/** The same from any folder and in any thread. JavaScript provides by the part before the `#`. */
function keyOf({ unit }: Scope, { name, symbol }: TraitDef): Value {
  return literal(symbol.module.prelude ? `${name}#${unit.checker.moduleId(symbol.module)}` : name);
}

function inContext(outer: Value, body: readonly Statement[], out: Statement[]): void {
  const saved = store(outer, "outer", out);
  out.push({
    kind: "try",
    body,
    cleanup: [{ kind: "evaluate", value: callRuntime("restore", [saved]) }],
    span: outer.span,
  });
}

/** Calls a provider's own method, during which the capability means the provider that this one replaced. */
export function withProviderHidden(
  scope: Scope,
  trait: TraitDef,
  call: (out: Statement[]) => Value,
  out: Statement[],
  unlessInherited: readonly Value[] = [],
): Value {
  const body: Statement[] = [];
  const value = call(body);
  const variable = fresh("result", value.type);
  out.push({ kind: "let", variable });
  inContext(
    callRuntime("hide", [keyOf(scope, trait), ...unlessInherited]),
    [...body, { kind: "assign", variable, value }],
    out,
  );
  return use(variable);
}

type Apply = (args: readonly Value[], extras: readonly Value[], twin: boolean, out: Statement[]) => Value;

function providerEntry({ flow }: Scope, trait: TraitDef, method: FunctionDef, apply: Apply): Value {
  const form = (twin: boolean): Value =>
    methodEntry(method, takesSelf(method) ? 1 : 0, (args, extras, out) => apply(args, extras, twin, out));
  const hasTwin = flow?.expectsClosures && (takesClosures(method) || flow.isExposed(trait));
  return hasTwin ? dual(form(false), form(true)) : form(false);
}

function defaultProvider(scope: Scope, trait: TraitDef, impl: ImplDef): Value {
  const entry = ([name, method]: [string, FunctionDef]): { name: string; value: Value } => ({
    name,
    value: providerEntry(scope, trait, method, (args, extras, twin, out) =>
      applyFunction(scope, method, args, [], extras, { twin }, out),
    ),
  });
  const build = (): Value => ({ kind: "object", fields: [...impl.methods].map(entry), provider: trait });
  const key = `default ${impl.id} ${scope.flow?.expectsClosures === true}`;
  return hoisted(scope.unit, key, `${trait.name}$default`, build);
}

function methodsOf(witness: Witness): (readonly [method: FunctionDef, witness: Witness])[] {
  const own = witness.predicate.kind === "trait" ? [...witness.predicate.ref.trait.methods.values()] : [];
  return [...own.map((method) => [method, witness] as const), ...parentWitnesses(witness).flatMap(methodsOf)];
}

/** The same impl in the part of a provider, so that its own methods hide it, also where a default method calls them. */
function providing(witness: Witness, trait: TraitDef): Witness {
  const { proof } = witness;
  if (proof?.kind === "revealed") return providing(proof.witness, trait);
  if (proof?.kind !== "impl" && proof?.kind !== "handler") return witness;
  return {
    ...witness,
    proof: { ...proof, provides: trait, parents: proof.parents.map((one) => providing(one, trait)) },
  };
}

/** The dictionary of a provider whose impl is not known here, because it is generic or a trait object. */
function dictionaryBehind(scope: Scope, witness: Witness, self: Value, out: Statement[]): Value {
  const { predicate, proof } = witness;
  const type = predicate.kind === "trait" ? resolved(predicate.ref.args[0]) : undefined;
  const isObject = proof?.kind === "object" && type?.kind === "object";
  return isObject ? member(self, slotOf(traitsOfObject(type), proof.index)) : dictionaryOf(scope, witness, out);
}

function valueProvider(
  outer: Scope,
  trait: TraitDef,
  provider: Extract<Provider, { kind: "value" }>,
  out: Statement[],
): Value {
  const scope = { ...outer, forTwin: outer.flow?.expectsClosures };
  const whole = providing(provider.witness, trait);
  const methods = methodsOf(whole);
  const kept = use(variableOf(scope, provider.value));
  const cell = provider.inCell ? kept : undefined;
  const current = cell ? callRuntime("readCell", [cell], undefined, partsOf(resolved(provider.value.type))[0]) : kept;
  const entry = (method: FunctionDef, witness: Witness): Value =>
    providerEntry(scope, trait, method, (args, extras, twin, inner) => {
      const self = cell && writesSelf(method) ? store(current, "self", inner) : current;
      // An impl may take a `self` that the trait's method does not.
      const receiver = takesSelf(implementationOf(witness)?.methods.get(method.name) ?? method) ? [self] : [];
      const call = (into: Statement[]): Value =>
        dispatch(scope, witness, method, [...receiver, ...args], extras, { twin }, into);
      const isKnown = witness.proof !== undefined && "provides" in witness.proof;
      const asked =
        !isKnown && method.clauses[0].body ? [dictionaryBehind(scope, whole, self, inner), literal(method.name)] : [];
      const given = isKnown ? call(inner) : withProviderHidden(scope, trait, call, inner, asked);
      if (!writesSelf(method)) return given;
      const [rest, changed] = takeSelf(method, given, inner);
      const isLone = rest.length === 2 && dropsResult(method);
      const result = rest.length > 1 && !isLone ? array(rest) : (rest.at(-1) ?? UNDEFINED);
      if (cell) return callRuntime("advanceCell", [cell, array([changed, result]), self]);
      if (rest.length === 0) inner.push({ kind: "evaluate", value: changed });
      return result;
    });
  const build = (): Value => {
    const fields = methods
      .filter(([{ name }], at) => methods.findIndex(([other]) => other.name === name) === at)
      .map(([method, witness]) => ({ name: method.name, value: entry(method, witness) }));
    return { kind: "object", fields, provider: trait };
  };
  const inherits = methods.some(([method, witness]) => witness === whole && isInherited(witness, method));
  return inherits ? sharingDictionary(scope, whole, out, build) : build();
}

export function lowerProvide(
  scope: Scope,
  { trait, provider, body, span }: ExprOf<"provide">,
  destination: Destination,
  out: Statement[],
): void {
  const [name, methods] =
    provider.kind === "default"
      ? ["provideDefault", defaultProvider(scope, trait, provider.impl)]
      : ["provide", valueProvider(scope, trait, provider, out)];
  const outer = callRuntime(name, [keyOf(scope, trait), { ...methods, provider: trait }], span);
  inContext(outer, lowerBlock(scope, body, destination), out);
}

export function lowerCapabilityCall(scope: Scope, expr: ExprOf<"capabilityCall">, out: Statement[]): Value {
  const { trait, callee, args, fallback, span, type } = expr;
  const key = keyOf(scope, trait);
  const params = callee.def.signature().params.slice(takesSelf(callee.def) ? 1 : 0);
  const values = lowerArguments(scope, args, out).map((value, at) =>
    asCallersCode(scope.unit, key, value, params[at].type),
  );
  const extras = witnessValues({ ...scope, forTwin: scope.flow?.expectsClosures }, callee.witnesses, out).map(
    (value) =>
      value.dictionary?.trait.symbol.module.standardName || value.type || value.kind === "literal"
        ? value
        : dictionaryAsCallersCode(key, value),
  );
  const shape = providerShape(scope.unit, trait, callee.def);
  const otherwise = fallback ? [defaultProvider(scope, trait, fallback)] : [];
  const provider = callRuntime("capability", [key, ...withExtras(otherwise, 1, shape ? [shape] : [])], span);
  const twin = suspensionsOf(scope.unit.checker).capabilitySuspends(trait) || scope.flow?.needsTwin(expr) === true;
  const method = member({ ...provider, provider: trait }, callee.def.name);
  return callClosure(method, withExtras(values, params.length, extras), {
    span,
    type,
    twin: scope.canAwait && twin,
  });
}
