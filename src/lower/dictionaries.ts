/**
 * A dictionary is an object of a trait's methods for one type. It holds the supertraits' methods too, and so
 * serves as their dictionary. Where two of those share a name, it holds the supertraits' dictionaries instead,
 * as `$0`, `$1` and so on.
 */

import {
  allMethodsOf,
  directSupertraits,
  dropsResult,
  type ExprOf,
  type FunctionDef,
  familyOf,
  holdsClosures,
  type ImplDef,
  isStream,
  isType,
  PRIMITIVES,
  type Predicate,
  type Proof,
  refKey,
  resolved,
  simplifyConst,
  suspensionsOf,
  type TraitDef,
  type TraitRef,
  takesSelf,
  traitsInObject,
  traitsOfObject,
  type Witness,
  writesSelf,
} from "../check/index.ts";
import { array, callRuntime, element, fresh, literal, member, repeatable, store, use } from "./build.ts";
import { applyFunction, functionOver, parameterNames, type Site, withExtras } from "./calls.ts";
import { withProviderHidden } from "./capabilities.ts";
import { constValue } from "./const-arguments.ts";
import { slotOf } from "./givens.ts";
import { nameOfType } from "./globals.ts";
import { callOperation } from "./handlers.ts";
import { hoisted } from "./hoisted.ts";
import type { Statement, Value } from "./ir.ts";
import { extrasInside } from "./object-bounds.ts";
import type { Scope } from "./scope.ts";
import { awaited, callClosure, dual } from "./suspension.ts";

/** Whether a call passes something for this predicate. */
export function isPassed(predicate: Predicate): boolean {
  return (
    predicate.kind === "value" ||
    (predicate.kind === "trait" && familyOf(predicate.ref.trait).some(({ trait }) => trait.methods.size > 0))
  );
}

export function isFlat(trait: TraitDef): boolean {
  const names = allMethodsOf(trait).map(({ name }) => name);
  return new Set(names).size === names.length;
}

type Proved = Readonly<{ ref: TraitRef; proof: Exclude<Proof, { kind: "revealed" }> }>;

function proved({ predicate, proof }: Witness): Proved {
  if (!proof || predicate.kind !== "trait") throw new Error("a trait bound was never proved");
  return proof.kind === "revealed" ? proved(proof.witness) : { ref: "ref" in proof ? proof.ref : predicate.ref, proof };
}

export function implementationOf(witness: Witness): ImplDef | undefined {
  const { proof } = proved(witness);
  return proof.kind === "impl" ? proof.impl : undefined;
}

/** The dictionary of a map's or set's key, unless JavaScript's own equality is the right one. */
export function keysOf(scope: Scope, witness: Witness, out: Statement[]): Value | undefined {
  const { proof } = proved(witness);
  const isStandard = (one: Witness): boolean => implementationOf(one)?.module.standardName !== undefined;
  const isNative =
    proof.kind === "impl" && isType(proof.impl.subject, ...PRIMITIVES) && [witness, ...proof.parents].every(isStandard);
  return isNative || proof.kind === "evident" ? undefined : dictionaryOf(scope, witness, out);
}

/** With `forRuntime`, a last dictionary that only says that a key is primitive is left out. */
export function witnessValues(
  scope: Scope,
  witnesses: readonly Witness[],
  out: Statement[],
  forRuntime = false,
): Value[] {
  const passed = witnesses.filter(({ predicate }) => isPassed(predicate));
  return passed.flatMap((witness, at) => {
    const { predicate } = witness;
    if (predicate.kind !== "trait") return predicate.kind === "value" ? [constValue(scope, predicate.of)] : [];
    const isKey = forRuntime && at === passed.length - 1 && predicate.ref.trait.name === "Hashable";
    return (isKey ? keysOf(scope, witness, out) : dictionaryOf(scope, witness, out)) ?? [];
  });
}

/** From a trait's dictionary to that of one of its supertraits. */
export function upcast(dictionary: Value, from: TraitRef, to: TraitRef): Value {
  const search = (value: Value, ref: TraitRef, isGoal: (ref: TraitRef) => boolean): Value | undefined => {
    if (isGoal(ref)) return value;
    for (const [at, parent] of directSupertraits(ref).entries()) {
      const found = search(isFlat(ref.trait) ? value : member(value, `$${at}`), parent, isGoal);
      if (found) return found;
    }
    return undefined;
  };
  return (
    search(dictionary, from, (ref) => refKey(ref) === refKey(to)) ??
    search(dictionary, from, (ref) => ref.trait === to.trait) ??
    dictionary
  );
}

export function lowerBox(scope: Scope, { type, witnesses }: ExprOf<"box">, value: Value, out: Statement[]): Value {
  const object = resolved(type);
  const traits = object.kind === "object" ? object.traits : [];
  const dictionaries = witnesses.map((witness, at) => ({
    name: slotOf(traits, at),
    value: dictionaryOf(scope, witness, out),
  }));
  return { kind: "object", fields: [{ name: "$value", value }, ...dictionaries], type };
}

/** The dictionaries being built, so that a default method can be handed the one it belongs to. */
const building = new WeakMap<Proof, Value>();

/** Calls a trait's method for the type that `witness` speaks of. `extras` answer the method's own predicates. */
export function dispatch(
  scope: Scope,
  witness: Witness,
  method: FunctionDef,
  args: readonly Value[],
  extras: readonly Value[],
  site: Site,
  out: Statement[],
): Value {
  const { ref, proof } = proved(witness);
  const arity = method.signature().params.length;
  const callEntry = (entry: Value, values: readonly Value[]): Value => {
    const value = callClosure(entry, values, site);
    return !site.twin && suspensionsOf(scope.unit.checker).isAsync(method) ? awaited(value) : value;
  };
  switch (proof.kind) {
    case "evident":
      return callRuntime("unreachable", [array(args)], site.span);
    case "given":
      return callEntry(member(dictionaryOf(scope, witness, out), method.name), withExtras(args, arity, extras));
    case "object": {
      const type = resolved(ref.args[0]);
      const traits = type.kind === "object" ? traitsOfObject(type) : [];
      if (!takesSelf(method))
        return callRuntime(
          "panic",
          [literal(`\`${method.name}\` takes no \`self\`, so a trait object cannot call it`)],
          site.span,
        );
      const object = repeatable(args[0], "object", out);
      const dictionary = upcast(member(object, slotOf(traits, proof.index)), traits[proof.index], ref);
      const given = callEntry(
        member(dictionary, method.name),
        withExtras([member(object, "$value"), ...args.slice(1)], arity, extrasInside(method, ref, object, extras)),
      );
      if (!writesSelf(method)) return given;
      // The impl gives back its bare value, which must go into the object again.
      const [rest, value] = takeSelf(method, given, out);
      const boxed: Value = { kind: "object", fields: [{ value: object }, { name: "$value", value }], type };
      return rest.length === 0 ? boxed : array(rest.toSpliced(1, 0, boxed), site.type);
    }
    case "impl":
    case "handler": {
      const own = ownMethod(scope, proof, method, args, extras, site);
      if (own) return proof.provides ? withProviderHidden(scope, proof.provides, own, out) : own(out);
      if (!method.clauses[0].body)
        return callRuntime("broken", [literal(`the impl has no method \`${method.name}\``)], site.span);
      return applyFunction(scope, method, args, [], [dictionaryOf(scope, witness, out), ...extras], site, out);
    }
  }
}

/** How to call the method that an impl itself has. Undefined if it inherits the trait's. */
function ownMethod(
  scope: Scope,
  proof: Extract<Proof, { kind: "impl" | "handler" }>,
  method: FunctionDef,
  args: readonly Value[],
  extras: readonly Value[],
  site: Site,
): ((out: Statement[]) => Value) | undefined {
  if (proof.kind === "impl") {
    const written = proof.impl.methods.get(method.name);
    return written && ((out) => applyFunction(scope, written, args, proof.nested, extras, site, out));
  }
  const operation = proof.operations.get(method.name);
  return (
    operation && ((out) => callOperation(scope, { state: proof.state, operation }, method, args, extras, site, out))
  );
}

export function isInherited(witness: Witness, { name }: FunctionDef): boolean {
  const { proof } = proved(witness);
  return proof.kind === "impl"
    ? !proof.impl.methods.has(name)
    : proof.kind === "handler" && !proof.operations.has(name);
}

/**
 * Parts what a call of a method with `mut self` gives: the result and the other `mut` parameters, and the new `self`.
 * There are none of the former if the new `self` is all that it gives.
 */
export function takeSelf(method: FunctionDef, given: Value, out: Statement[]): [rest: Value[], self: Value] {
  const count = method.signature().params.filter(({ convention }) => convention === "mut").length;
  if (count === 1 && dropsResult(method)) return [[], given];
  const outcome = store(given, "outcome", out);
  const [first, self, ...others] = Array.from({ length: count + 1 }, (_, at) => element(outcome, at));
  return [[first, ...others], self];
}

/** The witness for a supertrait, given the witness for the trait. */
export function parentWitnesses(witness: Witness): readonly Witness[] {
  const { ref, proof } = proved(witness);
  return "parents" in proof
    ? proof.parents
    : directSupertraits(ref).map((parent) => ({ predicate: { kind: "trait", ref: parent }, proof }));
}

/** A function that calls `method`, and takes its own dictionaries after its arguments. */
export function methodEntry(
  method: FunctionDef,
  skipped: number,
  apply: (args: readonly Value[], extras: readonly Value[], out: Statement[]) => Value,
): Value {
  const names = parameterNames(method).slice(skipped);
  const arity = names.length + method.signature().own.predicates.filter(isPassed).length;
  return functionOver(arity, names, [], (values, out) =>
    apply(values.slice(0, names.length), values.slice(names.length), out),
  );
}

/** Whether the method is handed anything to call, its receiver apart. */
export function takesClosures(method: FunctionDef): boolean {
  const { params, own } = method.signature();
  return params.some(({ type }) => holdsClosures(type, own)) || own.params.some((param) => holdsClosures(param, own));
}

/** A method that is given closures, in its receiver or beside it, or that meets them by itself, has a twin beside it. */
function hasTwin({ forTwin, flow }: Scope, witness: Witness, method: FunctionDef): boolean {
  if (!forTwin || !flow) return false;
  const { ref, proof } = proved(witness);
  return (
    isStream(ref.args[0]) ||
    ref.args.some((type) => flow.holds(type)) ||
    takesClosures(method) ||
    flow.doubtsWitness(witness) ||
    ("provides" in proof && proof.provides !== undefined && flow.isExposed(proof.provides))
  );
}

function hasTwins(scope: Scope, witness: Witness): boolean {
  const methods = [...proved(witness).ref.trait.methods.values()];
  return (
    scope.forTwin === true &&
    (methods.some((method) => hasTwin(scope, witness, method)) ||
      parentWitnesses(witness).some((one) => hasTwins(scope, one)))
  );
}

function entriesOf(
  scope: Scope,
  witness: Witness,
  out: Statement[],
  entries = new Map<string, Value>(),
): Map<string, Value> {
  const { ref, proof } = proved(witness);
  for (const method of ref.trait.methods.values()) {
    const entry = (twin: boolean): Value =>
      methodEntry(method, 0, (args, extras, inner) => dispatch(scope, witness, method, args, extras, { twin }, inner));
    if (!entries.has(method.name))
      entries.set(method.name, hasTwin(scope, witness, method) ? dual(entry(false), entry(true)) : entry(false));
  }
  for (const [at, parent] of parentWitnesses(witness).entries()) {
    if (proof.kind === "object" && !traitsInObject(ref).some(({ trait }) => trait === proved(parent).ref.trait))
      continue;
    if (isFlat(ref.trait)) entriesOf(scope, parent, out, entries);
    else entries.set(`$${at}`, dictionaryOf(scope, parent, out));
  }
  return entries;
}

/** Generic code may make the value a provider, whose inherited methods must then see it. So a capability's dictionary lists them. */
function inheritedEntry(whole: Witness): (readonly [string, Value])[] {
  const namesIn = (witness: Witness): string[] => {
    const { symbol, methods } = proved(witness).ref.trait;
    const mayCallItself = (method: FunctionDef): boolean =>
      symbol.module.defaults.has(symbol) || method.signature().uses.length > 0;
    const own = [...methods.values()].filter((method) => isInherited(witness, method) && mayCallItself(method));
    return [...own.map(({ name }) => name), ...parentWitnesses(witness).flatMap(namesIn)];
  };
  const { proof } = proved(whole);
  const names = proof.kind === "impl" && !proof.provides ? namesIn(whole) : [];
  return names.length > 0 ? [["$inherited", array(names.map((name) => literal(name)))]] : [];
}

/** Equal for equal dictionaries. Undefined if it needs one of the enclosing function's parameters. */
function closedKey(witness: Witness): string | undefined {
  const { predicate } = witness;
  if (predicate.kind !== "trait") {
    const value = predicate.kind === "value" ? simplifyConst(predicate.of) : undefined;
    return !value ? "" : value.kind === "const" ? `${value.value}` : undefined;
  }
  const { ref, proof } = proved(witness);
  if (proof.kind === "handler") return undefined;
  if (proof.kind !== "impl") return proof.kind === "given" ? (isPassed(predicate) ? undefined : "") : refKey(ref);
  const parts = [...proof.nested, ...proof.parents].map(closedKey);
  return parts.includes(undefined) ? undefined : `${proof.impl.id}(${parts})${proof.provides?.id ?? ""}`;
}

export function dictionaryOf(scope: Scope, witness: Witness, out: Statement[]): Value {
  const { ref, proof } = proved(witness);
  if (proof.kind === "evident") return { kind: "object", fields: [] };
  if (proof.kind === "given") {
    const variable = scope.givens.get(proof.root);
    return variable && proof.root.kind === "trait"
      ? upcast(use(variable), proof.root.ref, ref)
      : { kind: "object", fields: [] };
  }
  const literalOf = (): Value => ({
    dictionary: ref,
    kind: "object",
    fields: [...entriesOf(scope, witness, out), ...inheritedEntry(witness)].map(([name, value]) => ({ name, value })),
  });
  const name = `${nameOfType(ref.args[0], true).slice(0, 40)}$${ref.trait.name}`;
  const closed = closedKey(witness);
  const key = closed !== undefined && hasTwins(scope, witness) ? `twin ${closed}` : closed;
  if (key !== undefined) return { ...hoisted(scope.unit, key, name, literalOf), dictionary: ref };
  const unfinished = building.get(proof);
  if (unfinished) return unfinished;
  const variable = fresh(name);
  building.set(proof, use(variable));
  const value = literalOf();
  building.delete(proof);
  out.push({ kind: "let", variable, value });
  return { ...use(variable), dictionary: ref };
}

/** Builds the dictionary once, for all the default methods that `build` calls. */
export function sharingDictionary(scope: Scope, witness: Witness, out: Statement[], build: () => Value): Value {
  const { proof } = proved(witness);
  building.set(proof, dictionaryOf(scope, witness, out));
  const value = build();
  building.delete(proof);
  return value;
}
