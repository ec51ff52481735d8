import { type FunctionDef, nextId, type TraitDef, type TypeDef } from "./definitions.ts";
import { isKnown } from "./known.ts";

export type Convention = "mut" | "sink";
export type ConstValue = bigint | boolean;

export interface TypeParam {
  readonly kind: "param";
  readonly id: number;
  readonly name: string;
  /** Set for a const parameter: `int` or `bool`. */
  readonly constType?: Type;
  readonly default?: () => Type;
}

/** An unknown of inference. */
export interface TypeVariable {
  readonly kind: "variable";
  readonly id: number;
  solution?: Type;
}

export type NamedType = Readonly<{ kind: "named"; def: TypeDef; args: readonly Type[] }>;
export type FunctionType = Readonly<{
  kind: "function";
  params: readonly Type[];
  result: Type;
  /** Present only if some parameter has one. */
  conventions?: readonly (Convention | undefined)[];
}>;
export type ObjectType = Readonly<{ kind: "object"; traits: readonly TraitRef[] }>;

export type Type =
  | NamedType
  | FunctionType
  /** A trait object. In each of its `traits`, `Self` is the placeholder `ERASED`. */
  | ObjectType
  | TypeParam
  | TypeVariable
  | Readonly<{ kind: "tuple"; items: readonly Type[] }>
  /** An associated type, such as `T.Item`. */
  | Readonly<{ kind: "projection"; of: TraitRef; name: string }>
  /** A const argument, and arithmetic on const parameters. */
  | Readonly<{ kind: "const"; value: ConstValue }>
  | Readonly<{ kind: "computed"; operator: string; operands: readonly Type[] }>
  /** `open` marks an unknown that nothing constrained. Patterns treat it as having values. */
  | Readonly<{ kind: "never"; open: boolean }>
  /** The type of something already reported. It fits everywhere, so that one fault gives one error. */
  | Readonly<{ kind: "error" }>;

export interface TraitRef {
  readonly trait: TraitDef;
  /** `Self` first. */
  readonly args: readonly Type[];
  /** `Item == T` */
  readonly equalities?: readonly (readonly [name: string, type: Type])[];
}

export type Predicate =
  | Readonly<{ kind: "trait"; ref: TraitRef }>
  /** The value of a const parameter must be known, and is passed at run time. */
  | Readonly<{ kind: "value"; of: Type }>
  /** `where N > 0` */
  | Readonly<{ kind: "holds"; condition: Type }>;

export type Substitution = ReadonlyMap<TypeParam, Type>;

export function typeParam(name: string, constType?: Type, fallback?: () => Type): TypeParam {
  return { kind: "param", id: nextId(), name, constType, default: fallback };
}

export function freshVariable(): TypeVariable {
  return { kind: "variable", id: nextId(), solution: undefined };
}

export function named(def: TypeDef, args: readonly Type[] = []): NamedType {
  return { kind: "named", def, args };
}

function builtin(name: string, ...params: TypeParam[]): TypeDef {
  return { id: nextId(), name, params, predicates: () => [], shape: () => ({ kind: "builtin" }) };
}

export const INT = named(builtin("int"));
export const FLOAT = named(builtin("float"));
export const BOOL = named(builtin("bool"));
export const STR = named(builtin("str"));
export const CHAR = named(builtin("char"));
export const BYTE = named(builtin("byte"));
export const DURATION = named(builtin("Duration"));
export const SIZE = named(builtin("Size"));
export const LIST = builtin("List", typeParam("T"));
export const FIXED_LIST = builtin("FixedList", typeParam("T"), typeParam("N", INT));
export const MAP = builtin("Map", typeParam("K"), typeParam("V"));
export const SET = builtin("Set", typeParam("T"));
export const VOID: Type = { kind: "tuple", items: [] };
export const NEVER: Type = { kind: "never", open: false };
export const OPEN: Type = { kind: "never", open: true };
export const ERROR: Type = { kind: "error" };
export const ERASED = typeParam("Self");

export const PRIMITIVES: readonly NamedType[] = [INT, FLOAT, BOOL, STR, CHAR, BYTE, DURATION, SIZE];

export function listOf(element: Type): NamedType {
  return named(LIST, [element]);
}

export function tupleOf(items: readonly Type[]): Type {
  return { kind: "tuple", items };
}

export function functionOf(
  params: readonly Type[],
  result: Type,
  conventions: FunctionType["conventions"] = [],
): FunctionType {
  return { kind: "function", params, result, conventions: conventions.some(Boolean) ? conventions : undefined };
}

/** Follows solved variables at the top of a type. */
export function resolved(type: Type): Type {
  let current = type;
  while (current.kind === "variable" && current.solution) current = current.solution;
  return current;
}

/** The type's arguments, if it is an instance of this definition. */
export function argumentsOf(type: Type | undefined, def: TypeDef): readonly Type[] | undefined {
  const head = type && resolved(type);
  return head?.kind === "named" && head.def === def ? head.args : undefined;
}

export function isType(type: Type | undefined, ...options: readonly NamedType[]): boolean {
  const head = type && resolved(type);
  if (head?.kind !== "named") return false;
  for (let at = 0; at < options.length; at++) if (options[at].def === head.def) return true;
  return false;
}

/** A named type with no arguments, which most types are. No walk has anything to do in it. */
export function isAtomic(type: Type): type is NamedType {
  return type.kind === "named" && type.args.length === 0;
}

export function isVoid(type: Type): boolean {
  const head = resolved(type);
  return head.kind === "tuple" && head.items.length === 0;
}

/** Whether it is the prelude's `Iter`, which every iterator coerces to. */
export function isIter(type: Type): boolean {
  const head = resolved(type);
  return head.kind === "named" && isKnown(head.def, "Iter");
}

/** The element type of a list, fixed-capacity or not. */
export function elementOf(type: Type | undefined): Type | undefined {
  return (argumentsOf(type, LIST) ?? argumentsOf(type, FIXED_LIST))?.[0];
}

function typesInRef(ref: TraitRef): readonly Type[] {
  return ref.equalities ? [...ref.args, ...ref.equalities.map(([, type]) => type)] : ref.args;
}

const NO_TYPES: readonly Type[] = [];

export function partsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case "named":
      return type.args;
    case "tuple":
      return type.items;
    case "function":
      return [...type.params, type.result];
    case "object":
      return type.traits.flatMap(typesInRef);
    case "projection":
      return type.of.args;
    case "computed":
      return type.operands;
    default:
      return NO_TYPES;
  }
}

export function containsType(type: Type, test: (part: Type) => boolean): boolean {
  const head = resolved(type);
  if (test(head)) return true;
  const parts = partsOf(head);
  for (let at = 0; at < parts.length; at++) if (containsType(parts[at], test)) return true;
  return false;
}

const isVariable = ({ kind }: Type): boolean => kind === "variable";

export function isUnsolved(type: Type): boolean {
  return containsType(type, isVariable);
}

export function mapRef(ref: TraitRef, change: (type: Type) => Type): TraitRef {
  const equalities = ref.equalities?.map(([name, type]) => [name, change(type)] as const);
  return { trait: ref.trait, args: ref.args.map(change), equalities };
}

export function mapPredicate(predicate: Predicate, change: (type: Type) => Type): Predicate {
  if (predicate.kind === "trait") return { kind: "trait", ref: mapRef(predicate.ref, change) };
  return predicate.kind === "value"
    ? { kind: "value", of: change(predicate.of) }
    : { kind: "holds", condition: change(predicate.condition) };
}

/** Rebuilds a type with `change` applied to each of its direct parts. */
export function mapParts(type: Type, change: (part: Type) => Type): Type {
  switch (type.kind) {
    case "named":
      return type.args.length === 0 ? type : named(type.def, type.args.map(change));
    case "tuple":
      return type.items.length === 0 ? type : tupleOf(type.items.map(change));
    case "function":
      return { ...type, params: type.params.map(change), result: change(type.result) };
    case "object":
      return { kind: "object", traits: type.traits.map((ref) => mapRef(ref, change)) };
    case "projection":
      return { ...type, of: mapRef(type.of, change) };
    case "computed":
      return { ...type, operands: type.operands.map(change) };
    default:
      return type;
  }
}

export function substitute(type: Type, substitution: Substitution): Type {
  if (substitution.size === 0) return type;
  const head = resolved(type);
  if (head.kind === "param") return substitution.get(head) ?? head;
  return isAtomic(head) ? head : mapParts(head, (part) => substitute(part, substitution));
}

export function substituteRef(ref: TraitRef, substitution: Substitution): TraitRef {
  return mapRef(ref, (type) => substitute(type, substitution));
}

export function pairUp(params: readonly TypeParam[], args: readonly Type[]): Map<TypeParam, Type> {
  const pairs = new Map<TypeParam, Type>();
  for (let at = 0; at < params.length; at++) pairs.set(params[at], args[at] ?? ERROR);
  return pairs;
}

/** Equal for equal types, and only for them. */
export function typeKey(type: Type): string {
  const head = resolved(type);
  switch (head.kind) {
    case "param":
    case "variable":
      return `${head.id}`;
    case "const":
      return `=${head.value}`;
    case "object":
      return `object(${head.traits.map(refKey)})`;
    case "projection":
      return `${refKey(head.of)}.${head.name}`;
    case "named":
      return `${head.def.id}(${head.args.map(typeKey)})`;
    case "function":
      return `function${head.conventions ?? ""}(${partsOf(head).map(typeKey)})`;
    default:
      return `${head.kind === "computed" ? head.operator : head.kind}(${partsOf(head).map(typeKey)})`;
  }
}

export function refKey(ref: TraitRef): string {
  return `${ref.trait.id}<${ref.args.map(typeKey)}>`;
}

/** The trait and all its supertraits, each once, at the given arguments. */
export function withSupertraits(ref: TraitRef): TraitRef[] {
  if (ref.trait.supertraits().length === 0) return [ref];
  const found = new Map<string, TraitRef>();
  const visit = (current: TraitRef): void => {
    if (found.has(refKey(current))) return;
    found.set(refKey(current), current);
    for (const parent of directSupertraits(current)) visit(parent);
  };
  visit(ref);
  return [...found.values()];
}

/** The trait at its own parameters, and its supertraits. */
export function familyOf(trait: TraitDef): TraitRef[] {
  return withSupertraits({ trait, args: trait.params });
}

/** The methods of a trait and of its supertraits. */
export function allMethodsOf(trait: TraitDef): FunctionDef[] {
  return familyOf(trait).flatMap((ref) => [...ref.trait.methods.values()]);
}

export function directSupertraits(ref: TraitRef): TraitRef[] {
  const parents = ref.trait.supertraits();
  if (parents.length === 0) return [];
  const substitution = pairUp(ref.trait.params, ref.args);
  return parents.map((parent) => {
    const instance = substituteRef(parent, substitution);
    // `impl DoubleEndedIterator where Item == int` says what the supertrait's `Item` is.
    const inherited = ref.equalities?.filter(([name]) => !ref.trait.associated.has(name));
    return inherited?.length ? { ...instance, equalities: [...(instance.equalities ?? []), ...inherited] } : instance;
  });
}

/** The traits of a trait object, with the object itself as `Self`. */
export function traitsOfObject(type: ObjectType): TraitRef[] {
  return type.traits.map((ref) => substituteRef(ref, new Map([[ERASED, type]])));
}

/**
 * What a call gives in JavaScript: the result, then the new value of each `mut` parameter. With `isResultDropped` a lone
 * new value comes bare. The type cannot decide that, since a caller may see `void` where the callee sees a `T`.
 */
export function resultWithUpdates({ params, result, conventions }: FunctionType, isResultDropped = false): Type {
  const updates = params.filter((_, at) => conventions?.[at] === "mut");
  if (updates.length === 0) return result;
  return updates.length === 1 && isResultDropped ? updates[0] : tupleOf([result, ...updates]);
}
