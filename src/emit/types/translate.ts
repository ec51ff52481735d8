/** Ori's types as TypeScript's. */
import {
  type Checker,
  containsType,
  ERASED,
  FIXED_LIST,
  type FunctionDef,
  familyOf,
  isVoid,
  LIST,
  MAP,
  mapParts,
  type Predicate,
  pairUp,
  partsOf,
  resolved,
  resultWithUpdates,
  SET,
  substitute,
  type TraitDef,
  type TraitRef,
  type Type,
  type TypeDef,
  type TypeParam,
  typeKey,
  withSupertraits,
} from "../../check/index.ts";
import {
  applied,
  BOOLEAN,
  callable,
  type Generic,
  type Head,
  INT,
  NEVER,
  NUMBER,
  STRING,
  type Ts,
  UNKNOWN,
  VOID,
} from "./model.ts";

const PRIMITIVES: ReadonlyMap<string, Ts> = new Map([
  ["int", INT],
  ["Duration", INT],
  ["Size", INT],
  ["float", NUMBER],
  ["byte", NUMBER],
  ["bool", BOOLEAN],
  ["str", STRING],
  ["char", STRING],
]);

const COLLECTIONS: ReadonlyMap<TypeDef, Head> = new Map([
  [LIST, "list"],
  [FIXED_LIST, "list"],
  [MAP, "ReadonlyMap"],
  [SET, "ReadonlySet"],
]);

/** The opaque types of the prelude that TypeScript has its own names for. */
const FOREIGN: ReadonlyMap<string, Head> = new Map([
  ["JsValue", "unknown"],
  ["JsPromise", "Promise"],
]);

export function foreignHead(def: TypeDef): Head | undefined {
  if (def.symbol?.declaration.extern) return "unknown";
  return def.symbol?.module.standardName === undefined ? undefined : FOREIGN.get(def.name);
}

export function genericOf({ id, name }: TypeParam): Generic {
  return { kind: "generic", key: `${id}`, name: name.replace(/^impl (\w+).*/, "Some$1") };
}

export function weaklyMemoised<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => known.get(key) ?? (known.set(key, compute(key)).get(key) as Value);
}

function associatedIn(ref: TraitRef): Type[] {
  return withSupertraits(ref).flatMap((of) =>
    [...of.trait.associated.keys()].map((name): Type => ({ kind: "projection", of, name })),
  );
}

function typesInMethod(method: FunctionDef): Type[] {
  const { params, result, own } = method.signature();
  const bounded = own.predicates.flatMap((predicate) => (predicate.kind === "trait" ? predicate.ref.args : []));
  return [...params.map(({ type }) => type), result, ...bounded];
}

/** A capability's methods seldom mention `Self`, and then its interface does not take it. */
const mentionsSelf = weaklyMemoised((trait: TraitDef): boolean =>
  familyOf(trait).some(
    (ref) =>
      [...ref.trait.methods.values()]
        .flatMap(typesInMethod)
        .some((type) => containsType(type, (part) => part === ref.trait.params[0])) ||
      ref.args.slice(1).includes(trait.params[0]),
  ),
);

/** For each associated type of the trait and its supertraits: whether the trait leaves it to the impl. */
const isOpen = weaklyMemoised((trait: TraitDef): readonly boolean[] =>
  associatedIn({ trait, args: trait.params }).map(
    (type) => type.kind === "projection" && !type.of.equalities?.some(([name]) => name === type.name),
  ),
);

/** What the interface of a trait takes: `Self`, the trait's parameters, and the associated types. */
export function argumentsOfTrait(ref: TraitRef): Type[] {
  const { trait, args } = ref;
  return [
    ...args.filter((_, at) => (at === 0 ? mentionsSelf(trait) : !trait.params[at]?.constType)),
    ...associatedIn(ref).filter((_, at) => isOpen(trait)[at]),
  ];
}

/** What the TypeScript type takes: the parameters that are types, and the associated types that the fields mention. */
export const parametersOfType = weaklyMemoised((def: TypeDef): readonly Type[] => {
  const shape = def.shape();
  const fields =
    shape.kind === "sum" ? shape.variants.flatMap((one) => one.fields) : shape.kind === "struct" ? shape.fields : [];
  const projections = new Map<string, Type>();
  for (const type of shape.kind === "newtype" ? [shape.inner] : fields.map((field) => field.type))
    containsType(type, (part) => part.kind === "projection" && !projections.set(typeKey(part), part));
  return [...def.params.filter((param) => !param.constType), ...projections.values()];
});

/** Whether `type` is an instance of `pattern`, and with which values for the pattern's parameters. */
function isInstance(pattern: Type, type: Type, found: Map<TypeParam, Type>): boolean {
  const [wanted, given] = [resolved(pattern), resolved(type)];
  if (wanted.kind === "param") return Boolean(found.set(wanted, given));
  const bare = (whole: Type): string => typeKey(mapParts(whole, () => ERASED));
  const parts = partsOf(given);
  return bare(wanted) === bare(given) && partsOf(wanted).every((part, at) => isInstance(part, parts[at], found));
}

/** Translates the types of one declaration, whose bounds say what some associated types are. */
export class Translator {
  private readonly stated = new Map<string, Type>();
  private readonly known = new Map<Type, Ts>();
  /** The associated and hidden types being worked out, which a cycle would ask for again. */
  private readonly open = new Set<string>();

  /** `asNumbers` is for what JavaScript sees under `--int number`. */
  constructor(
    private readonly checker: Checker,
    predicates: readonly Predicate[] = [],
    private readonly asNumbers = false,
  ) {
    for (const predicate of predicates) {
      for (const of of predicate.kind === "trait" ? withSupertraits(predicate.ref) : [])
        for (const [name, type] of of.equalities ?? [])
          this.stated.set(typeKey({ kind: "projection", of, name }), type);
    }
  }

  type(type: Type): Ts {
    const known = this.known.get(type) ?? this.translate(resolved(type));
    if (this.open.size === 0) this.known.set(type, known);
    return known;
  }

  dictionary(ref: TraitRef): Ts {
    return applied(ref.trait, ...argumentsOfTrait(ref).map((arg) => this.type(arg)));
  }

  /** What a call passes for a bound or a const parameter. */
  evidence(predicate: Predicate): Ts {
    if (predicate.kind === "trait") return this.dictionary(predicate.ref);
    const subject = predicate.kind === "value" ? resolved(predicate.of) : undefined;
    return subject?.kind === "param" && subject.constType ? this.type(subject.constType) : INT;
  }

  private translate(type: Type): Ts {
    const all = (types: readonly Type[]): Ts[] => types.map((part) => this.type(part));
    switch (type.kind) {
      case "named":
        return this.named(type.def, type.args);
      case "tuple":
        return isVoid(type) ? VOID : applied("tuple", ...all(type.items));
      case "function":
        return callable(all(type.params), this.type(resultWithUpdates(type)));
      case "object": {
        const slots = type.traits.map((ref, at) => {
          const { name } = ref.trait;
          const isFirst = type.traits.findIndex(({ trait }) => trait.name === name) === at;
          return { name: isFirst ? name : `${name}$${at}`, type: this.dictionary(ref) };
        });
        return { kind: "structure", fields: [{ name: "$value", type: UNKNOWN }, ...slots] };
      }
      case "param":
        return type === ERASED ? UNKNOWN : genericOf(type);
      case "projection":
        return this.projection(type.of, type.name);
      case "never":
      case "variable":
        return NEVER;
      default:
        return UNKNOWN;
    }
  }

  private named(def: TypeDef, args: readonly Type[]): Ts {
    const shape = def.shape();
    if (shape.kind === "hidden") {
      const real = this.checker.body(shape.owner)?.hiddenType;
      return this.through(`${def.id}`, real && substitute(real, pairUp(def.params, args)));
    }
    const primitive = def.symbol ? undefined : PRIMITIVES.get(def.name);
    if (primitive) return primitive === INT && this.asNumbers ? NUMBER : primitive;
    const substitution = pairUp(def.params, args);
    const head = COLLECTIONS.get(def) ?? foreignHead(def) ?? def;
    return applied(head, ...parametersOfType(def).map((param) => this.type(substitute(param, substitution))));
  }

  private through(key: string, type: Type | undefined): Ts {
    if (!type || this.open.has(key)) return UNKNOWN;
    this.open.add(key);
    const result = this.type(type);
    this.open.delete(key);
    return result;
  }

  private projection(of: TraitRef, name: string): Ts {
    const key = typeKey({ kind: "projection", of, name });
    const stated = of.equalities?.find(([bound]) => bound === name)?.[1] ?? this.stated.get(key);
    if (stated && typeKey(stated) !== key) return this.through(key, stated);
    const subject = resolved(of.args[0]);
    if (subject.kind === "param" || subject.kind === "projection") {
      const owner = this.type(subject);
      if (owner.kind !== "generic") return UNKNOWN;
      return { kind: "generic", key, name: owner.name === "Self" ? name : owner.name + name };
    }
    for (const { trait, scope } of this.checker.impls.allOf(of.trait)) {
      const found = new Map<TypeParam, Type>();
      if (!trait?.args.every((arg, at) => isInstance(arg, of.args[at], found))) continue;
      const type = scope.associated?.(name);
      return this.through(key, type && substitute(type, found));
    }
    return UNKNOWN;
  }
}
