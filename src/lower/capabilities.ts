/** A provider is an object of a capability's methods, kept in the running task's context under the capability's key. */

import {
  dropsResult,
  type ExprOf,
  type FunctionDef,
  type ImplDef,
  type Provider,
  partsOf,
  resolved,
  suspensionsOf,
  takesSelf,
  type Witness,
  writesSelf,
} from "../check/index.ts";
import { entering } from "./boundary.ts";
import { array, callRuntime, literal, member, store, UNDEFINED, use } from "./build.ts";
import { applyFunction, lowerArguments, withExtras } from "./calls.ts";
import { capabilityKey } from "./capability-keys.ts";
import { dispatch, implementationOf, methodEntry, parentWitnesses, takeSelf, witnessValues } from "./dictionaries.ts";
import { hoisted } from "./hoisted.ts";
import type { Statement, Value } from "./ir.ts";
import { type Destination, type Scope, variableOf } from "./scope.ts";
import { lowerBlock } from "./statements.ts";
import { callClosure } from "./suspension.ts";

function defaultProvider(scope: Scope, impl: ImplDef): Value {
  const trait = impl.trait?.trait;
  const entry = ([name, method]: [string, FunctionDef]): { name: string; value: Value } => ({
    name,
    value: methodEntry(method, 0, (args, extras, out) => applyFunction(scope, method, args, [], extras, {}, out)),
  });
  const build = (): Value => ({ kind: "object", fields: [...impl.methods].map(entry), provider: trait });
  return hoisted(scope.unit, `default ${impl.id}`, `${trait?.name}$default`, build);
}

function methodsOf(witness: Witness): (readonly [method: FunctionDef, witness: Witness])[] {
  const own = witness.predicate.kind === "trait" ? [...witness.predicate.ref.trait.methods.values()] : [];
  return [...own.map((method) => [method, witness] as const), ...parentWitnesses(witness).flatMap(methodsOf)];
}

function valueProvider(scope: Scope, provider: Extract<Provider, { kind: "value" }>): Map<string, Value> {
  const methods = methodsOf(provider.witness);
  const kept = use(variableOf(scope, provider.value));
  const cell = provider.inCell ? kept : undefined;
  const value = cell ? callRuntime("readCell", [cell], undefined, partsOf(resolved(provider.value.type))[0]) : kept;
  const fields = new Map<string, Value>();
  for (const [method, witness] of methods) {
    // An impl may take a `self` that the trait's method does not.
    const receiver = takesSelf(implementationOf(witness)?.methods.get(method.name) ?? method) ? [value] : [];
    const entry = methodEntry(method, takesSelf(method) ? 1 : 0, (args, extras, out) => {
      const given = dispatch(scope, witness, method, [...receiver, ...args], extras, {}, out);
      if (!cell || !writesSelf(method)) return given;
      const [rest, self] = takeSelf(method, given, out);
      const isLone = rest.length === 2 && dropsResult(method);
      const result = rest.length > 1 && !isLone ? array(rest) : (rest.at(-1) ?? UNDEFINED);
      return callRuntime("advanceCell", [cell, array([self, result])]);
    });
    if (!fields.has(method.name)) fields.set(method.name, entry);
  }
  return fields;
}

function inheritedMethods(witness: Witness): string[] {
  const impl = implementationOf(witness);
  const own = [...(impl?.trait?.trait.methods.keys() ?? [])].filter((name) => !impl?.methods.has(name));
  return [...own, ...parentWitnesses(witness).flatMap(inheritedMethods)];
}

function providerObject(scope: Scope, provider: Provider): Value {
  if (provider.kind === "default") return defaultProvider(scope, provider.impl);
  if (provider.kind === "functions")
    return {
      kind: "object",
      fields: [...provider.methods].map(([name, local]) => ({ name, value: use(variableOf(scope, local)) })),
    };
  const fields = valueProvider(scope, provider);
  const inherited = inheritedMethods(provider.witness);
  if (inherited.length > 0) fields.set("$inherited", array(inherited.map((name) => literal(name))));
  return { kind: "object", fields: [...fields].map(([name, value]) => ({ name, value })) };
}

export function lowerProvide(
  scope: Scope,
  { trait, provider, body, span }: ExprOf<"provide">,
  destination: Destination,
  out: Statement[],
): void {
  const methods = { ...providerObject(scope, provider), provider: trait };
  const outer = store(
    callRuntime(
      provider.kind === "default" ? "provideDefault" : "provide",
      [literal(capabilityKey(trait)), methods],
      span,
    ),
    "outer",
    out,
  );
  out.push({
    kind: "try",
    body: lowerBlock(scope, body, destination),
    cleanup: [{ kind: "evaluate", value: callRuntime("restore", [outer]) }],
    span,
  });
}

export function lowerCapabilityCall(
  scope: Scope,
  { trait, callee, args, fallback, span, type }: ExprOf<"capabilityCall">,
  out: Statement[],
): Value {
  const values = lowerArguments(scope, args, out);
  const provider = callRuntime(
    "capability",
    [literal(capabilityKey(trait)), ...(fallback ? [defaultProvider(scope, fallback)] : [])],
    span,
  );
  const arity = callee.def.signature().params.length - (takesSelf(callee.def) ? 1 : 0);
  const all = withExtras(values, arity, witnessValues(scope, callee.witnesses, out));
  const suspends = scope.canAwait && suspensionsOf(scope.unit.checker).capabilitySuspends(trait);
  // A handler's operation is a closure, which may be a suspending one.
  const result = callClosure(member({ ...provider, provider: trait }, callee.def.name), all, {
    span,
    type,
    twin: suspends,
  });
  // JavaScript can provide a capability that is public.
  return trait.symbol.declaration.public
    ? entering(scope.unit, result, type, `the result of ${trait.name}.${callee.def.name}`)
    : result;
}
