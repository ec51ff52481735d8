/** The constructors, methods and properties of extern types. */
import ts from "typescript-5";
import { type Context, isOffered, type Opaque, type Place } from "./context.ts";
import { docOf } from "./docs.ts";
import type { Extern } from "./model.ts";
import { isJsName, Names, snake } from "./names.ts";
import { isData } from "./objects.ts";
import { type Callee, externsOf } from "./signatures.ts";
import { isPlainFunction, mapType } from "./types.ts";

type Owner = Pick<Callee, "scope" | "hint" | "isAbroad" | "hasSelf">;

function isWritable({ flags, declarations = [] }: ts.Symbol): boolean {
  if (flags & ts.SymbolFlags.Accessor) return (flags & ts.SymbolFlags.SetAccessor) !== 0;
  return (
    (flags & ts.SymbolFlags.Property) !== 0 &&
    !declarations.some((node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly)
  );
}

/** The type of what may be left out says that it may be `undefined`, unless it is `any`. */
export function getterOf(
  cx: Context,
  symbol: ts.Symbol,
  name: string,
  path: string,
  { hasSelf, ...owner }: Owner,
): Extern {
  const untyped = new Set<string>();
  const place: Place = { ...owner, direction: "out", untyped, depth: 0 };
  const result = mapType(cx, [cx.checker.getTypeOfSymbol(symbol)], place).text;
  return {
    name,
    generics: [],
    hasSelf,
    params: [],
    result,
    foreign: `get ${path}`,
    doc: docOf(cx.checker, symbol),
    untyped,
  };
}

function setterOf(cx: Context, symbol: ts.Symbol, name: string, { hasSelf, ...owner }: Owner): Extern {
  const untyped = new Set<string>();
  const type = mapType(cx, [cx.checker.getTypeOfSymbol(symbol)], { ...owner, direction: "in", untyped, depth: 0 }).text;
  return {
    name,
    generics: [],
    hasSelf,
    params: [{ name: "value", type }],
    result: "void",
    foreign: `set ${symbol.name}`,
    doc: [],
    untyped,
  };
}

/** The setters come last, so that a method such as `setName` has the first claim to its name. */
function membersFrom(
  cx: Context,
  symbols: readonly ts.Symbol[],
  owner: Owner,
  names: Names,
): [Extern[], () => Extern[]] {
  const properties: ts.Symbol[] = [];
  const inside = ({ name }: ts.Symbol): Owner => ({ ...owner, hint: `${owner.hint}_${name}` });
  const members = symbols.flatMap((symbol) => {
    const type = cx.checker.getTypeOfSymbol(symbol);
    const isMethod = (symbol.flags & ts.SymbolFlags.Method) !== 0 || isPlainFunction(cx, type);
    const [name, foreign] = [snake(symbol.name), symbol.name];
    // As the `as` of a static method, "new" would be the constructor.
    if (isMethod && (!isJsName(foreign) || (foreign === "new" && !owner.hasSelf))) return [];
    if (isMethod)
      return externsOf(
        cx,
        cx.checker.getNonNullableType(type).getCallSignatures(),
        { ...inside(symbol), name, foreign, symbol },
        names,
      );
    if (!isJsName(foreign) && (!owner.hasSelf || foreign === "[]" || /^[\w$]+(?:\.[\w$]+)+$|\n/.test(foreign)))
      return [];
    if (isWritable(symbol)) properties.push(symbol);
    return getterOf(cx, symbol, names.claim(name), foreign, inside(symbol));
  });
  const setter = (symbol: ts.Symbol): Extern =>
    setterOf(cx, symbol, names.claim(`set_${snake(symbol.name)}`, `assign_${snake(symbol.name)}`), inside(symbol));
  return [members, () => properties.map(setter).filter(({ params }) => !["void", "Never"].includes(params[0].type))];
}

function indexerOf(cx: Context, type: ts.Type, { hasSelf, ...owner }: Owner, names: Names): Extern[] {
  return cx.checker.getIndexInfosOfType(type).flatMap(({ keyType, type: values, isReadonly }) => {
    const key = keyType.flags & ts.TypeFlags.String ? "str" : keyType.flags & ts.TypeFlags.Number ? "int" : undefined;
    if (!key) return [];
    const untyped = new Set<string>();
    const mapped = (direction: Place["direction"], types: ts.Type[]): string =>
      mapType(cx, types, { ...owner, direction, untyped, depth: 0 }).text;
    const shared = { generics: [], hasSelf, doc: [], untyped };
    const params = [{ name: "key", type: key }];
    const getter = {
      ...shared,
      name: names.claim("get", "get_item"),
      params,
      result: mapped("out", [values, cx.checker.getUndefinedType()]),
      foreign: "get []",
    };
    if (isReadonly) return [getter];
    const value = { name: "value", type: mapped("in", [values]) };
    return [
      getter,
      {
        ...shared,
        name: names.claim("set", "set_item"),
        params: [...params, value],
        result: "void",
        foreign: "set []",
      },
    ];
  });
}

/** Ori has no subtypes, so an object is passed as its base by a method. That is also the way to a foreign base's members. */
function castsOf(cx: Context, { type, isOwn }: Opaque, { hasSelf, ...owner }: Owner, names: Names): Extern[] {
  const pending = new Set(type.isClassOrInterface() ? type.getBaseTypes() : []);
  return [...pending].flatMap(function cast(base: ts.Type): Extern[] {
    if (isData(cx, base)) return [];
    const untyped = new Set<string>();
    const isFirstAbroad = isOwn && !cx.isOwn(base.symbol) && pending.has(base as ts.BaseType);
    const { text } = mapType(cx, [base], { ...owner, isAbroad: !isFirstAbroad, direction: "out", untyped, depth: 0 });
    const [name] = /^\w+/.exec(text) ?? [];
    const target = (base as Partial<ts.TypeReference>).target ?? base;
    const further = (target.isClassOrInterface() ? (target.getBaseTypes() ?? []) : []).flatMap(cast);
    if (!name || untyped.size > 0 || names.has(`as_${snake(name)}`)) return further;
    const own = names.claim(`as_${snake(name)}`);
    return [
      {
        name: own,
        generics: [],
        hasSelf,
        params: [],
        result: text,
        foreign: "=",
        doc: [],
        untyped,
        needs: isFirstAbroad ? undefined : name,
      },
      ...further,
    ];
  });
}

function isConstructible({ declaration }: ts.Signature): boolean {
  const hidden = ts.ModifierFlags.Private | ts.ModifierFlags.Protected | ts.ModifierFlags.Abstract;
  return !declaration || !(ts.getCombinedModifierFlags(declaration) & hidden);
}

/** A type of JavaScript's library, such as `Date`, has its constructor as a global of the same name. */
function findGlobalClass(cx: Context, opaque: Opaque): void {
  const { symbol } = opaque.type;
  if (opaque.statics || !cx.libraryName(opaque.type) || !(symbol.flags & ts.SymbolFlags.Variable)) return;
  opaque.statics = cx.checker.getTypeOfSymbol(symbol);
  opaque.declared.foreign = cx.checker.getFullyQualifiedName(symbol).replace(/^global\./, "");
  opaque.declared.isGlobal = true;
}

function fill(cx: Context, opaque: Opaque): void {
  findGlobalClass(cx, opaque);
  const { type, scope, isOwn, statics, declared } = opaque;
  const names = new Names();
  // A method of an anonymous type may give another, and so on without end.
  const isNamed =
    !type.aliasTypeArguments && (type.aliasSymbol !== undefined || !(type.symbol?.name ?? "__").startsWith("__"));
  const owner = {
    scope,
    hint: declared.name,
    isAbroad: !isOwn || !isNamed,
    hasSelf: true,
  };
  const offered = (source: ts.Type): ts.Symbol[] =>
    cx.checker
      .getPropertiesOfType(source)
      .filter(
        (symbol) =>
          isOffered(symbol) &&
          symbol.name !== "prototype" &&
          (!isOwn || cx.isOwn(symbol) || /^(?:Error|Array)$/.test(ownerName(symbol))),
      );
  const isAbstract = type.symbol?.declarations?.some(
    (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract,
  );
  const makes = declared.generics.length > 0 ? `${declared.name}<${declared.generics.join(", ")}>` : declared.name;
  const constructors = statics && !isAbstract ? statics.getConstructSignatures().filter(isConstructible) : [];
  const made = externsOf(cx, constructors, { ...owner, hasSelf: false, name: "new", foreign: "new", makes }, names);
  const called = externsOf(cx, type.getCallSignatures(), { ...owner, name: "call", foreign: "()" }, names);
  const [members, setters] = membersFrom(cx, offered(type), owner, names);
  // A static member cannot tell the type's parameters.
  const [shared, sharedSetters] = membersFrom(
    cx,
    statics && scope.size === 0 ? offered(statics) : [],
    { ...owner, hasSelf: false },
    names,
  );
  declared.members.push(
    ...made,
    ...called,
    ...members,
    ...setters(),
    ...indexerOf(cx, type, owner, names),
    ...shared,
    ...sharedSetters(),
    ...castsOf(cx, opaque, owner, names),
  );
}

/** The name of the interface that declares a member. */
function ownerName({ declarations }: ts.Symbol): string {
  const parent = declarations?.[0]?.parent;
  return parent && ts.isInterfaceDeclaration(parent) ? parent.name.text : "";
}

/** Members mention more types, which then get theirs. */
export function fillExternTypes(cx: Context): void {
  const filled = new Set<Opaque>();
  for (let size = -1; size < filled.size; ) {
    size = filled.size;
    for (const opaque of cx.opaques.values())
      if (opaque.isWanted && !filled.has(opaque) && filled.add(opaque)) fill(cx, opaque);
  }
}
