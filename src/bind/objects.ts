/** An object type is a struct if it is plain data, and otherwise an extern type. */
import ts from "typescript-5";
import { type Context, has, isNullish, isOffered, membersOf, type Opaque, objectFlags, type Place } from "./context.ts";
import { docOf } from "./docs.ts";
import type { Extern, Mapped } from "./model.ts";
import { isGenericName, Names, variableName } from "./names.ts";
import { argumentsOf, isBytes, mapType, optional } from "./types.ts";

const { TypeFlags, ObjectFlags, SymbolFlags } = ts;

/** Whether it says nothing of a value: `any`, `unknown`, `object`, `{}` or `Function`. */
export function isAnything(cx: Context, type: ts.Type, { scope }: Pick<Place, "scope">): boolean {
  if (has(type, TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive)) return true;
  if (scope.has(type) || !has(type, TypeFlags.Object)) return false;
  const isEmpty =
    !(objectFlags(type) & ObjectFlags.ClassOrInterface && type.symbol.flags & SymbolFlags.Class) &&
    [
      type.getProperties(),
      type.getCallSignatures(),
      type.getConstructSignatures(),
      cx.checker.getIndexInfosOfType(type),
    ].every(({ length }) => length === 0);
  return isEmpty || ["Object", "Function"].includes(cx.libraryName(type) ?? "");
}

function isOptional(symbol: ts.Symbol): boolean {
  return (symbol.flags & SymbolFlags.Optional) !== 0;
}

/** Whether a copy of its fields is as good as the object. An optional callback does not make it otherwise. */
export function isData(cx: Context, type: ts.Type): boolean {
  const { checker } = cx;
  const parts = type.isIntersection() ? type.types : [type];
  if (
    parts.some(
      (part) =>
        !has(part, TypeFlags.Object) || (part.symbol?.flags ?? 0) & (SymbolFlags.Class | SymbolFlags.ValueModule),
    )
  )
    return false;
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0 || isBytes(cx, type)) return false;
  if (cx.libraryName(type) === "Error" || checker.isArrayLikeType(type)) return false;
  const properties = checker.getPropertiesOfType(type);
  const isField = (symbol: ts.Symbol): boolean =>
    isOptional(symbol) ||
    (isOffered(symbol) &&
      !(symbol.flags & SymbolFlags.Accessor) &&
      checker.getTypeOfSymbol(symbol).getCallSignatures().length === 0);
  return properties.some(isOffered) && properties.every(isField);
}

/** A generic class or interface is declared once. Only its parameters with no constraint are Ori's too. */
function genericOf(
  cx: Context,
  type: ts.Type,
): Readonly<{ target: ts.Type; scope: Map<ts.Type, string>; args: ts.Type[] }> {
  const target = objectFlags(type) & ObjectFlags.Reference ? (type as ts.TypeReference).target : undefined;
  const params = target?.typeParameters ?? [];
  const kept = params.filter((param) => !param.getConstraint());
  const args = argumentsOf(cx, type);
  return {
    target: target ?? type,
    scope: scopeOf(kept),
    args: kept.map((param) => args[params.indexOf(param)] ?? param),
  };
}

export function scopeOf(params: readonly ts.Type[], names = new Names()): Map<ts.Type, string> {
  const initial = ({ symbol: { name } }: ts.Type): string =>
    isGenericName(name) ? name : (/[A-Z]/.exec(name.replace(/^T(?=[A-Z])/, ""))?.[0] ?? "T");
  return new Map(params.map((param) => [param, names.claim(initial(param))]));
}

function symbolOf({ aliasSymbol, symbol }: ts.Type): ts.Symbol | undefined {
  const isUtility = aliasSymbol?.declarations?.some(
    (node) => node.getSourceFile().hasNoDefaultLib || /\/lib\.[\w.]+\.d\.ts$/.test(node.getSourceFile().fileName),
  );
  const named = symbol && symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface) ? symbol : undefined;
  return named ?? (isUtility ? undefined : aliasSymbol);
}

/** A class that is a default export has the name `default`, and its own only in its declaration. */
export function nameOfSymbol(symbol: ts.Symbol | undefined): string | undefined {
  if (symbol?.name !== "default") return symbol?.name;
  return symbol.declarations?.map((node) => ts.getNameOfDeclaration(node)?.getText()).find(Boolean);
}

function applied(cx: Context, name: string, args: readonly ts.Type[], place: Place): string {
  return args.length > 0 ? `${name}<${args.map((arg) => mapType(cx, [arg], place).text).join(", ")}>` : name;
}

/** Several types make one struct, in which a field that some of them lack is optional. */
export function mapStruct(cx: Context, types: readonly ts.Type[], alias: ts.Symbol | undefined, place: Place): Mapped {
  const { checker } = cx;
  const generic = types.length === 1 ? genericOf(cx, types[0]) : undefined;
  // A constrained parameter says more as its argument does.
  const isShared = generic !== undefined && generic.args.length > 0;
  const sources = isShared ? [generic.target] : types;
  const key = sources.length === 1 ? sources[0] : `union ${sources.map((type) => Reflect.get(type, "id"))}`;
  let name = cx.made.get(key);
  if (!name) {
    const symbol = alias ?? (types.length === 1 ? symbolOf(sources[0]) : undefined);
    const scope = isShared ? generic.scope : new Map<ts.Type, string>();
    name = cx.claim(nameOfSymbol(symbol) ?? place.hint, cx.isOwn(symbol));
    cx.made.set(key, name);
    const { fields, untyped } = cx.add({
      kind: "struct",
      name,
      generics: [...scope.values()],
      fields: [],
      doc: docOf(checker, symbol),
      untyped: new Set<string>(),
    });
    const names = new Names();
    const properties = sources.map((type) => checker.getPropertiesOfType(type).filter(isOffered));
    for (const foreign of new Set(properties.flat().map((one) => one.name))) {
      const found = properties.flatMap((own) => own.find((one) => one.name === foreign) ?? []);
      const given = found.map((one) => checker.getTypeOfSymbol(one));
      if (membersOf(given).every((type) => isNullish(type) || has(type, TypeFlags.Never))) continue;
      const depth =
        symbol && !sources[0].aliasTypeArguments && argumentsOf(cx, sources[0]).length === 0 ? 0 : place.depth;
      const inside: Place = {
        direction: "both",
        scope,
        untyped,
        hint: `${name}_${foreign}`,
        isAbroad: place.isAbroad,
        depth,
      };
      const type = mapType(cx, given, inside);
      const mayLack = found.length < sources.length || found.some(isOptional);
      const field = {
        name: names.claim(variableName(foreign)),
        foreign,
        type: (mayLack ? optional(type) : type).text,
        doc: docOf(checker, found[0]),
      };
      (fields as (typeof field)[]).push(field);
    }
  }
  return { text: applied(cx, name, isShared ? generic.args : [], place), look: "record" };
}

/** The extern type for an object type. Its members come later, from members.ts. */
export function opaqueOf(cx: Context, type: ts.Type, { hint, isAbroad }: Pick<Place, "hint" | "isAbroad">): Opaque {
  const { target, scope } = genericOf(cx, type);
  const symbol = symbolOf(target);
  const isOwn = cx.isOwn(symbol ?? target.symbol);
  const isClassItself = symbol === target.symbol && (objectFlags(target) & ObjectFlags.Anonymous) !== 0;
  const opaque = cx.opaques.get(target) ?? {
    declared: cx.add({
      kind: "extern",
      name: cx.claim(`${nameOfSymbol(symbol) ?? hint}${isClassItself ? "Class" : ""}`, isOwn),
      generics: [...scope.values()],
      members: [],
      doc: docOf(cx.checker, symbol),
      untyped: new Set(),
    }),
    type: target,
    scope,
    isOwn,
    isWanted: false,
  };
  opaque.isWanted ||= !isAbroad || (isOwn && symbol !== undefined && !target.aliasTypeArguments);
  cx.opaques.set(target, opaque);
  return opaque;
}

export function mapObject(cx: Context, type: ts.Type, place: Place): Mapped {
  const values = type.getStringIndexType();
  if (values && type.getProperties().length === 0 && type.getCallSignatures().length === 0)
    return { text: `{str: ${mapType(cx, [values], place).text}}`, look: "record" };
  if (!cx.opaques.has(genericOf(cx, type).target) && isData(cx, type)) return mapStruct(cx, [type], undefined, place);
  // `Chain & { done: true }` is a `Chain`, with something more that only TypeScript can use.
  const main =
    type.isIntersection() && !type.aliasSymbol
      ? type.types.find((part) => symbolOf(part) && !isData(cx, part))
      : undefined;
  const { declared } = opaqueOf(cx, main ?? type, place);
  return { text: applied(cx, declared.name, genericOf(cx, main ?? type).args, place), look: "object" };
}

/** An extern type for what TypeScript has built in, with the conversions that make it of use. */
export function supportType(cx: Context, kind: "BigInt" | "Promise"): string {
  const known = cx.made.get(kind);
  if (known) return known;
  const name = cx.claim(kind, false);
  const member = (
    own: string,
    doc: string,
    foreign: string,
    result: string,
    params: Extern["params"] = [],
  ): Extern => ({
    name: own,
    generics: [],
    hasSelf: params.length === 0,
    params,
    result,
    foreign,
    doc: [doc],
    untyped: new Set(),
  });
  const members =
    kind === "BigInt"
      ? [
          member("new", "The int as a `bigint`.", "()", name, [{ name: "value", type: "int" }]),
          member("to_int", "It panics beyond 64 bits.", "=", "int"),
        ]
      : [member("wait", "Suspends until the promise settles.", "=", "JsPromise<T>")];
  cx.add({
    kind: "extern",
    name,
    generics: kind === "Promise" ? ["T"] : [],
    foreign: kind,
    isGlobal: true,
    members,
    doc: [],
    untyped: new Set(),
  });
  cx.made.set(kind, name);
  return name;
}
