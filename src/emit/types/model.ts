/** TypeScript's types, as far as the output uses them. */
import type { TraitDef, TypeDef } from "../../check/index.ts";

export type Keyword = "number" | "bigint" | "string" | "boolean" | "void" | "never" | "unknown";
/** The generic types of TypeScript's own library. */
export type Library = "ReadonlyMap" | "ReadonlySet" | "Map" | "Set" | "Promise" | "Iterable" | "AsyncIterable";
/** The first argument, and what else an entrance takes or gives for it. The second is an iterable's item. */
export type Outer = "orIterable" | "andIterable" | "orBytes" | "orName";
/** A `list` and a `tuple` are read-only; an `array` and `arguments` are not.
 * `eventual` is `T | Promise<T>`. A trait stands for its dictionary. */
export type Head =
  | Keyword
  | Library
  | Outer
  | "Int"
  | "list"
  | "array"
  | "tuple"
  | "arguments"
  | "eventual"
  | "trusted"
  | TypeDef
  | TraitDef;

export type Applied = Readonly<{ kind: "applied"; head: Head; args: readonly Ts[] }>;
/** A type parameter, or an associated type of one, which TypeScript has to take as a parameter of its own. */
export type Generic = Readonly<{ kind: "generic"; key: string; name: string }>;
export type Slot = Readonly<{ name: string; type: Ts; optional?: boolean }>;
export type Callable = Readonly<{
  kind: "callable";
  generics: readonly Generic[];
  params: readonly Slot[];
  result: Ts;
}>;
export type Structure = Readonly<{ kind: "structure"; fields: readonly Slot[]; writable?: boolean }>;
export type Ts = Applied | Generic | Callable | Structure;

export type Bindings = Map<string, Ts>;

export function applied(head: Head, ...args: Ts[]): Applied {
  return { kind: "applied", head, args };
}

export const INT = applied("Int");
export const NUMBER = applied("number");
export const BIGINT = applied("bigint");
export const STRING = applied("string");
export const BOOLEAN = applied("boolean");
export const VOID = applied("void");
export const NEVER = applied("never");
export const UNKNOWN = applied("unknown");
/** Whatever the runtime's own declarations say. They are written to agree with Ori's types, and tsc checks that they do. */
export const TRUSTED = applied("trusted");

export function callable(params: readonly Ts[], result: Ts): Callable {
  const nameAt = (at: number): string => (params.length === 1 ? "value" : `arg${at}`);
  return { kind: "callable", generics: [], params: params.map((type, at) => ({ name: nameAt(at), type })), result };
}

export function is(type: Ts | undefined, ...heads: Head[]): boolean {
  return type?.kind === "applied" && heads.includes(type.head);
}

/** The type's first argument, if it has one of these heads. */
export function argumentOf(type: Ts, ...heads: Head[]): Ts | undefined {
  return type.kind === "applied" && heads.includes(type.head) ? type.args[0] : undefined;
}

/** A function, or the promise of one, whose result may be a promise. Any other type stays as it is. */
export function mayWait(type: Ts): Ts {
  const promised = argumentOf(type, "Promise");
  if (promised) return applied("Promise", mayWait(promised));
  return type.kind === "callable"
    ? { ...type, result: applied("eventual", argumentOf(type.result, "Promise", "eventual") ?? type.result) }
    : type;
}

export function definitionOf(type: Ts): TypeDef | undefined {
  return type.kind === "applied" && typeof type.head === "object" && "shape" in type.head ? type.head : undefined;
}

function partsOf(type: Ts): readonly Ts[] {
  if (type.kind === "applied") return type.args;
  if (type.kind === "structure") return type.fields.map((field) => field.type);
  return type.kind === "callable" ? [...type.params.map((param) => param.type), type.result] : [];
}

/** The parameters that the type mentions and does not itself declare, in order. */
export function freeIn(type: Ts, found = new Map<string, Generic>()): Map<string, Generic> {
  if (type.kind === "generic") return found.set(type.key, type);
  for (const part of partsOf(type)) freeIn(part, found);
  if (type.kind === "callable") for (const { key } of type.generics) found.delete(key);
  return found;
}

export function replaced(type: Ts, replace: (generic: Generic) => Ts): Ts {
  if (type.kind === "generic") return replace(type);
  if (type.kind === "applied")
    return type.args.length === 0 ? type : { ...type, args: type.args.map((arg) => replaced(arg, replace)) };
  const own = type.kind === "callable" ? type.generics : [];
  const inner = (part: Ts): Ts =>
    replaced(part, (generic) => (own.some(({ key }) => key === generic.key) ? generic : replace(generic)));
  const slots = (all: readonly Slot[]): Slot[] => all.map((slot) => ({ ...slot, type: inner(slot.type) }));
  if (type.kind === "structure") return { ...type, fields: slots(type.fields) };
  return { ...type, params: slots(type.params), result: inner(type.result) };
}

export function instantiated(type: Ts, generics: readonly Generic[], args: readonly Ts[]): Ts {
  if (generics.length === 0) return type;
  return replaced(type, (generic) => args[generics.findIndex(({ key }) => key === generic.key)] ?? generic);
}

/** A generic function, at these type arguments. */
export function specialised(type: Callable, args: readonly Ts[]): Callable {
  const instance = instantiated({ ...type, generics: [] }, type.generics, args);
  return instance.kind === "callable" ? instance : type;
}

/** Learns what the parameters in `pattern` stand for. The first answer holds, unless it says nothing. */
export function learn(pattern: Ts, actual: Ts, bindings: Bindings): void {
  if (is(actual, "trusted", "unknown")) return;
  if (pattern.kind === "generic") {
    const known = bindings.get(pattern.key);
    if (!known || saysNothing(known)) bindings.set(pattern.key, !known || !saysNothing(actual) ? actual : known);
    return;
  }
  const [wanted, given] = [partsOf(pattern), partsOf(actual)];
  if (is(pattern, "eventual") && !is(actual, "eventual", "Promise")) learn(wanted[0], actual, bindings);
  else if (pattern.kind === actual.kind && wanted.length === given.length)
    for (const [at, part] of wanted.entries()) learn(part, given[at], bindings);
}

function saysNothing(type: Ts): boolean {
  return is(type, "never", "unknown") || partsOf(type).some(saysNothing);
}
