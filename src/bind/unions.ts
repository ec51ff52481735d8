/** Ori has no unions. One becomes a sum type, a struct, or for a parameter a trait that each member implements. */
import ts from "typescript-5";
import { type Context, has, type Place } from "./context.ts";
import { docOf } from "./docs.ts";
import type { Mapped, Variant } from "./model.ts";
import { pascal, variantNames } from "./names.ts";
import { isData, mapStruct } from "./objects.ts";
import { isBytes, mapAnything, mapOne, primitiveOf } from "./types.ts";

const LONGEST_NAME = 40;

function aliasOf(cx: Context, written: readonly ts.Type[]): ts.Symbol | undefined {
  const type = written.length === 1 ? cx.checker.getNonNullableType(written[0]) : undefined;
  return type && (type.aliasSymbol ?? (has(type, ts.TypeFlags.EnumLiteral) ? type.symbol : undefined));
}

function isInstance(cx: Context, type: ts.Type): boolean {
  return (
    ((type.symbol?.flags ?? 0) & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) !== 0 &&
    !cx.libraryName(type) &&
    !isData(cx, type)
  );
}

function variantsOf(literals: readonly ts.StringLiteralType[], payloads: readonly Mapped[]): Variant[] {
  const names = variantNames();
  const claim = (name: string): string => names.claim(name, `${name}Value`);
  return [
    ...literals.map(({ value, symbol }) => ({
      name: claim(pascal(symbol?.name ?? (value || "empty"))),
      foreign: value,
    })),
    ...payloads.map((payload) => ({ name: claim(nameOf(payload)), payload: payload.text })),
  ];
}

function nameOf({ text, look }: Mapped): string {
  if (look === "function" || look === "bytes") return pascal(look);
  if (look === "array") return /^\[\w+\]$/.test(text) ? `${pascal(text)}List` : "Items";
  return text.startsWith("{") ? "Entries" : pascal(text.replace(/<.*/, ""));
}

function genericsIn(texts: readonly string[], { scope }: Place): string[] {
  const words = new Set(texts.flatMap((text) => text.match(/\w+/g) ?? []));
  return [...new Set(scope.values())].filter((name) => words.has(name));
}

function joinedName(names: readonly string[], place: Place): string {
  const joined = names.join("Or");
  return joined.length > LONGEST_NAME ? place.hint : joined;
}

function sumType(cx: Context, variants: Variant[], alias: ts.Symbol | undefined, place: Place): string {
  const generics = genericsIn(
    variants.flatMap(({ payload }) => payload ?? []),
    place,
  );
  const key = JSON.stringify(variants);
  const hasLiterals = variants.some(({ payload }) => !payload);
  const wish =
    alias?.name ??
    (hasLiterals
      ? place.hint
      : joinedName(
          variants.map(({ name }) => name),
          place,
        ));
  const name =
    cx.made.get(key) ??
    cx.add({ kind: "sum", name: cx.claim(wish), generics, variants, doc: docOf(cx.checker, alias), untyped: new Set() })
      .name;
  cx.made.set(key, name);
  return generics.length > 0 ? `${name}<${generics.join(", ")}>` : name;
}

function choice(
  cx: Context,
  members: readonly Mapped[],
  takesNone: boolean,
  alias: ts.Symbol | undefined,
  place: Place,
): string {
  const bare = members.map(({ text }) => text);
  const types = takesNone ? [...bare, ...bare.map((text) => `Option<${text}>`)] : bare;
  const key = `choice ${types}`;
  const wish = `${alias?.name ?? joinedName(members.map(nameOf), place)}${takesNone ? "OrNone" : ""}`;
  const name =
    cx.made.get(key) ??
    cx.add({
      kind: "choice",
      name: cx.claim(wish),
      generics: [],
      types,
      doc: docOf(cx.checker, alias),
      untyped: new Set(),
    }).name;
  cx.made.set(key, name);
  return name;
}

/**
 * `members` are two or more, and none is nullish. `written` is what they came from.
 * With `takesNone`, a parameter takes each member both bare and in an `Option`, so that `red("x")` needs no `Some`.
 */
export function mapUnion(
  cx: Context,
  members: readonly ts.Type[],
  written: readonly ts.Type[],
  place: Place,
  takesNone: boolean,
): Mapped {
  const alias = aliasOf(cx, written);
  // Such strings as ">=" and "/" make no names.
  const isNameable = (type: ts.Type): boolean =>
    type.isStringLiteral() && (type.symbol !== undefined || /^$|[A-Za-z\d]/.test(type.value));
  const hasText = members.some((type) => !isNameable(type) && primitiveOf(type)?.text === "str");
  const literals = hasText ? [] : members.filter((type) => type.isStringLiteral());
  const hasBytes = members.some((type) => isBytes(cx, type));
  // Where bytes will do, the other views of a buffer add nothing.
  const isOtherView = (type: ts.Type): boolean =>
    hasBytes &&
    !isBytes(cx, type) &&
    /^(?:\w+\d\w*Array|DataView|(?:Shared)?ArrayBuffer)$/.test(cx.libraryName(type) ?? "");
  // What comes out as a class or its subclass is of that class.
  const isSubsumed = (type: ts.Type, at: number): boolean =>
    place.direction !== "in" &&
    isInstance(cx, type) &&
    members.some(
      (other, nth) =>
        nth !== at &&
        isInstance(cx, other) &&
        cx.checker.isTypeAssignableTo(type, other) &&
        (nth < at || !cx.checker.isTypeAssignableTo(other, type)),
    );
  const others = members.filter(
    (type, at) => !literals.some((one) => one === type) && !isOtherView(type) && !isSubsumed(type, at),
  );
  const records = others.filter((type) => isData(cx, type));
  const inside: Place = { ...place, generalise: undefined, untyped: new Set() };
  const joined =
    records.length > 1 ? [mapStruct(cx, records, records.length === members.length ? alias : undefined, inside)] : [];
  const mapped = others
    .filter((type) => joined.length === 0 || !records.includes(type))
    .map((type) => mapOne(cx, type, inside));
  const payloads = [...new Map([...mapped, ...joined].map((one) => [one.text, one])).values()];
  if (payloads.length === 0) return { text: sumType(cx, variantsOf(literals, []), alias, place), look: "string" };
  if (payloads.length === 1 && literals.length === 0 && !(place.generalise && inside.untyped.size > 0)) {
    for (const text of inside.untyped) place.untyped.add(text);
    return payloads[0];
  }

  const looks = payloads.map(({ look }) => look);
  const isTyped = inside.untyped.size === 0;
  const isGeneric =
    genericsIn(
      payloads.map(({ text }) => text),
      place,
    ).length > 0;
  // A lambda gets the types of its parameters from a variant, and would not from a bound.
  if (place.generalise && place.direction === "in" && isTyped && !isGeneric && !looks.includes("function")) {
    const named: Mapped[] =
      literals.length > 0 ? [{ text: sumType(cx, variantsOf(literals, []), undefined, place), look: "string" }] : [];
    const all = [...named, ...payloads];
    const bound = choice(cx, all, takesNone, alias, place);
    return { text: place.generalise({ bound, fallback: all[0].text }), look: "other", takesNone };
  }
  const isTold = place.direction === "in" || (new Set(looks).size === looks.length && !looks.includes("other"));
  if (!isTyped || !isTold) return mapAnything(cx, written, place);
  return { text: sumType(cx, variantsOf(literals, payloads), alias, place), look: "other" };
}
