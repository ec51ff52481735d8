/** TypeScript's types as Ori's. */
import ts from "typescript-5";
import { type Context, has, isNullish, membersOf, objectFlags, type Place } from "./context.ts";
import type { Mapped } from "./model.ts";
import { isAnything, mapObject, supportType } from "./objects.ts";
import { mapUnion } from "./unions.ts";

const { TypeFlags } = ts;

/** Only a type that grows as it recurses is nested so deeply, or makes so many others. */
const DEEPEST = 10;
const MOST_UNIONS = 3;
const MOST_TYPES = 5000;

const VOID: Mapped = { text: "void", look: "other" };
export const BYTES: Mapped = { text: "[byte]", look: "bytes" };

export function optional({ text }: Mapped): Mapped {
  return { text: text === "void" || text.startsWith("Option<") ? text : `Option<${text}>`, look: "other" };
}

/** The union of `types`. Several stand for the overloads that one function joins. */
export function mapType(cx: Context, types: readonly ts.Type[], outer: Place): Mapped {
  const { within = [] } = outer;
  const unions = types.filter((type) => erased(cx, type, outer).isUnion());
  const place = { ...outer, isRequired: false, depth: outer.depth + 1, within: [...within, ...unions] };
  if (within.length > MOST_UNIONS || unions.some((type) => within.includes(type))) return cx.untyped(types, place);
  if (place.depth > DEEPEST || cx.declared.size > MOST_TYPES) return cx.untyped(types, place);
  const all = membersOf(membersOf(types).map((type) => erased(cx, type, place)));
  const members = all.filter((type) => !isNullish(type) && !has(type, TypeFlags.Never));
  if (members.length === 0) return all.some(isNullish) ? VOID : { text: "Never", look: "other" };
  const anything = members.find((type) => isAnything(cx, type, place));
  const one = anything
    ? mapAnything(cx, [anything], place)
    : members.length === 1
      ? mapOne(cx, members[0], place)
      : mapUnion(cx, members, types, place, outer.isRequired === true && all.some(isNullish));
  return all.some(isNullish) && !one.takesNone ? optional(one) : one;
}

/** What Ori cannot name stands for its constraint: a bounded type parameter, a conditional type, `T["key"]`. */
export function erased(cx: Context, type: ts.Type, { scope }: Pick<Place, "scope">): ts.Type {
  if (scope.has(type) || !has(type, TypeFlags.Instantiable) || has(type, TypeFlags.StringLike)) return type;
  return cx.checker.getBaseConstraintOfType(type) ?? cx.checker.getUnknownType();
}

export function mapAnything(cx: Context, types: readonly ts.Type[], place: Place): Mapped {
  if (place.direction === "out") cx.untyped(types, place);
  return place.generalise ? { text: place.generalise({}), look: "other" } : cx.untyped(types, place);
}

export function primitiveOf(type: ts.Type): Mapped | undefined {
  // A brand, as in `string & { __brand: "id" }`, is nothing at run time.
  if (type.isIntersection()) return type.types.map(primitiveOf).find(Boolean);
  if (has(type, TypeFlags.StringLike)) return { text: "str", look: "string" };
  if (has(type, TypeFlags.NumberLike)) return { text: "float", look: "number" };
  return has(type, TypeFlags.BooleanLike) ? { text: "bool", look: "boolean" } : undefined;
}

/** A type that is no union, and has values. */
export function mapOne(cx: Context, type: ts.Type, place: Place): Mapped {
  const generic = place.scope.get(type);
  const known = generic ? { text: generic, look: "other" as const } : primitiveOf(type);
  if (known) return known;
  if (has(type, TypeFlags.BigIntLike)) return { text: supportType(cx, "BigInt"), look: "object" };
  if (!has(type, TypeFlags.Object | TypeFlags.Intersection)) return cx.untyped([type], place);
  return mapLibrary(cx, type, place) ?? mapCallback(cx, type, place) ?? mapObject(cx, type, place);
}

export function argumentsOf({ checker }: Context, type: ts.Type): readonly ts.Type[] {
  return objectFlags(type) & ts.ObjectFlags.Reference ? checker.getTypeArguments(type as ts.TypeReference) : [];
}

export function promisedBy(cx: Context, type: ts.Type): ts.Type | undefined {
  return /^Promise(?:Like)?$/.test(cx.libraryName(type) ?? "") ? argumentsOf(cx, type)[0] : undefined;
}

export function isBytes(cx: Context, type: ts.Type): boolean {
  const name = cx.libraryName(type);
  return (
    name === "Uint8Array" || name === "ArrayBufferView" || (type.symbol?.name === "Buffer" && !cx.isOwn(type.symbol))
  );
}

/** The types of JavaScript's library that Ori has its own for. */
function mapLibrary(cx: Context, type: ts.Type, place: Place): Mapped | undefined {
  const { checker } = cx;
  const { direction } = place;
  const args = argumentsOf(cx, type);
  const inner = (...parts: ts.Type[]): string => mapType(cx, parts, place).text;
  const name = cx.libraryName(type);
  if (isBytes(cx, type) || (name === "ArrayBuffer" && direction === "out")) return BYTES;
  if (checker.isTupleType(type)) {
    const { elementFlags } = (type as ts.TupleTypeReference).target;
    const items = args.slice(0, elementFlags.length);
    const isFixed = items.length > 1 && elementFlags.every((flags) => flags & ts.ElementFlags.Required);
    if (items.length === 0) return { text: "[str]", look: "array" };
    return {
      text: isFixed ? `(${items.map((item) => inner(item)).join(", ")})` : `[${inner(...items)}]`,
      look: "array",
    };
  }
  const isIterable = /^(?:Iterable|IterableIterator|IteratorObject|Generator|(?:Array|Map|Set|String)Iterator)$/.test(
    name ?? "",
  );
  if (isIterable && (direction === "out" || name !== "Iterable"))
    return { text: `Iterator<${inner(args[0])}>`, look: "object" };
  if (checker.isArrayType(type) || isIterable || (name === "ArrayLike" && direction === "in"))
    return { text: `[${inner(args[0])}]`, look: "array" };
  if (name === "Error") return { text: "Error", look: "object" };
  const promised = promisedBy(cx, type);
  if (promised) return { text: `${supportType(cx, "Promise")}<${inner(promised)}>`, look: "object" };
  if (!/^(?:Readonly)?(?:Map|Set)$/.test(name ?? "")) return undefined;
  const key = primitiveOf(args[0])?.text;
  // Ori's `{str: V}` would arrive as a plain object, and its floats and objects are no keys.
  if (key !== "str" || (name?.endsWith("Map") && direction !== "out")) return undefined;
  return { text: name?.endsWith("Set") ? "Set<str>" : `{str: ${inner(args[1])}}`, look: "object" };
}

export function isRest(symbol: ts.Symbol): boolean {
  const node = symbol.valueDeclaration;
  return node !== undefined && ts.isParameter(node) && node.dotDotDotToken !== undefined;
}

export function isPlainFunction({ checker }: Context, type: ts.Type): boolean {
  return type.getCallSignatures().length > 0 && checker.getPropertiesOfType(type).length === 0;
}

/** Undefined for a function that no function type of Ori can describe, which then is an extern type with `call`. */
function mapCallback(cx: Context, type: ts.Type, place: Place): Mapped | undefined {
  const signatures = type.getCallSignatures();
  if (!isPlainFunction(cx, type)) return undefined;
  const [signature] = signatures;
  const isSimple = signatures.length === 1 && !signature.parameters.some(isRest);
  // The caller's own closure then says what it takes.
  if (!isSimple && place.direction === "in" && place.generalise)
    return { ...mapAnything(cx, [type], place), look: "function" };
  if (!isSimple && place.direction === "out") return undefined;
  if (!isSimple) return cx.untyped([type], place);
  const direction = ({ in: "out", out: "in", both: "both" } as const)[place.direction];
  const params = signature.parameters.map((param) => {
    const inside = { ...place, direction, generalise: undefined, hint: `${place.hint}_${param.name}` };
    return mapType(cx, [cx.checker.getTypeOfSymbol(param)], inside).text;
  });
  // A closure of Ori's gives a promise if it suspends.
  const results = membersOf([signature.getReturnType()]).map(
    (one) => (place.direction !== "out" && promisedBy(cx, one)) || one,
  );
  const isIgnored = place.direction !== "out" && results.some((one) => has(one, TypeFlags.Void));
  const result = isIgnored ? VOID : mapType(cx, results, { ...place, hint: `${place.hint}_result` });
  return { text: `(${params.join(", ")}) -> ${result.text}`, look: "function" };
}
