/** A function's overloads as Ori's functions. Those that differ only in what they accept are joined into one. */
import ts from "typescript-5";
import { type Context, has, isNullish, membersOf, type Place } from "./context.ts";
import { docOf } from "./docs.ts";
import type { Extern, Generic, Parameter } from "./model.ts";
import { Names, quoted, snake, variableName } from "./names.ts";
import { isAnything, scopeOf } from "./objects.ts";
import { argumentsOf, erased, isPlainFunction, isRest, mapType, optional, primitiveOf, promisedBy } from "./types.ts";

export interface Callee extends Pick<Place, "scope" | "hint" | "isAbroad"> {
  readonly name: string;
  readonly foreign: string;
  readonly hasSelf: boolean;
  /** Its documentation serves where a signature has none. */
  readonly symbol?: ts.Symbol;
  /** Set for a constructor, whose type parameters are its class's. */
  readonly makes?: string;
}

type Slot = Readonly<{ name: string; types: readonly ts.Type[]; isOptional: boolean; isRest: boolean }>;
type Overload = Readonly<{ signature: ts.Signature; slots: readonly Slot[] }>;

function slotsOf(cx: Context, { parameters }: ts.Signature): Slot[] {
  const { checker } = cx;
  return parameters.flatMap((symbol): Slot[] => {
    const node = symbol.valueDeclaration;
    const type = checker.getTypeOfSymbol(symbol);
    const name = /^__\d/.test(symbol.name) ? "options" : symbol.name;
    if (!isRest(symbol))
      return [
        {
          name,
          types: [type],
          isOptional: node !== undefined && ts.isParameter(node) && checker.isOptionalParameter(node),
          isRest: false,
        },
      ];
    const list = erased(cx, type, { scope: new Map() });
    if (!checker.isTupleType(list))
      return [{ name, types: [list.getNumberIndexType() ?? checker.getAnyType()], isOptional: true, isRest: true }];
    const { elementFlags, labeledElementDeclarations } = (list as ts.TupleTypeReference).target;
    const slots = elementFlags.map((flags, at) => ({
      name: labeledElementDeclarations?.[at]?.name.getText() ?? name,
      types: [argumentsOf(cx, list)[at]],
      isOptional: !(flags & ts.ElementFlags.Required),
      isRest: (flags & ts.ElementFlags.Variable) !== 0,
    }));
    return slots.slice(0, slots.findIndex((slot) => slot.isRest) + 1 || undefined);
  });
}

function valuesOf({ types }: Slot): ts.Type[] {
  return membersOf(types).filter((type) => !isNullish(type));
}

/** Undefined unless the two give the same, and differ in at most one parameter that both have, and not by a callback. */
function joined(cx: Context, first: Overload, second: Overload): Overload | undefined {
  const shown = (types: readonly ts.Type[]): string =>
    types
      .map((type) => cx.checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation))
      .sort()
      .join();
  const [longer, shorter] = second.slots.length > first.slots.length ? [second, first] : [first, second];
  if (first.signature.typeParameters || second.signature.typeParameters) return undefined;
  if (shown([first.signature.getReturnType()]) !== shown([second.signature.getReturnType()])) return undefined;
  const pairs = shorter.slots.map((slot, at) => [longer.slots[at], slot]);
  const different = pairs.filter(([one, other]) => shown(valuesOf(one)) !== shown(valuesOf(other)));
  const hasCallback = different
    .flat()
    .some((slot) => valuesOf(slot).some((type) => type.getCallSignatures().length > 0));
  // `(date, strict)` and `(date, locale, strict)` mean different things by their second.
  const isShifted =
    longer.slots.length > shorter.slots.length && different.some(([one, other]) => one.name !== other.name);
  if (different.length > 1 || hasCallback || isShifted || pairs.some(([one, other]) => one.isRest !== other.isRest))
    return undefined;
  const slots = longer.slots.map((slot, at): Slot => {
    const other = shorter.slots.at(at);
    const types =
      other && different.some(([one]) => one === slot)
        ? [...first.slots[at].types, ...second.slots[at].types]
        : slot.types;
    return {
      ...slot,
      name: (first.slots.at(at) ?? slot).name,
      types,
      isOptional: slot.isOptional || (other?.isOptional ?? true),
    };
  });
  return { signature: first.signature, slots };
}

function isChoice(type: ts.Type): boolean {
  return type.isUnion() && type.types.filter((one) => !has(one, ts.TypeFlags.Unit)).length > 1;
}

/** Ori keeps a type parameter that takes anything or one of several types, or whose argument must be passed as the object that it is. */
function isKept(cx: Context, param: ts.TypeParameter, { signature, slots }: Overload): boolean {
  const constraint = param.getConstraint();
  if (!constraint || isAnything(cx, constraint, { scope: new Map() })) return true;
  // The caller says what it expects, as in `opts<Flags>()`.
  if (signature.getReturnType() === param && slots.length === 0) return true;
  const isPassed = slots.some((slot) =>
    valuesOf(slot).some((type) => type === param || type.getNumberIndexType() === param),
  );
  const isObject = (type: ts.Type): boolean =>
    has(type, ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !primitiveOf(type) && !isPlainFunction(cx, type);
  return isPassed && (isChoice(constraint) || membersOf([constraint]).every(isObject));
}

/** The one string that a parameter takes, as the `"close"` of an overload of `on`. */
function literalOf(slot: Slot): string | undefined {
  const [type, other] = valuesOf(slot);
  return type?.isStringLiteral() && !other && !slot.isOptional ? type.value : undefined;
}

function externOf(cx: Context, { signature, slots }: Overload, callee: Callee): Extern {
  const { checker } = cx;
  const names = new Names(callee.scope.values());
  const classParams = callee.makes ? (signature.typeParameters ?? []).filter((param) => !param.getConstraint()) : [];
  const inherited =
    classParams.length === callee.scope.size
      ? classParams.map((param, at) => [param, [...callee.scope.values()][at]] as const)
      : [];
  const declared = (signature.typeParameters ?? []).filter(
    (param) => !inherited.some(([one]) => one === param) && isKept(cx, param, { signature, slots }),
  );
  const own = scopeOf(declared, names);
  const untyped = new Set<string>();
  const base = {
    scope: new Map([...callee.scope, ...inherited, ...own]),
    untyped,
    isAbroad: callee.isAbroad,
    depth: 0,
  };
  const generics = [...own].map(([param, name]): Generic => {
    const constraint = param.getConstraint();
    let bounded: Generic = { name };
    const generalise: Place["generalise"] = (generic) => {
      bounded = { ...generic, name };
      return name;
    };
    const place: Place = {
      ...base,
      untyped: new Set(),
      direction: "in",
      generalise,
      hint: `${callee.hint}_${param.symbol.name}`,
    };
    return constraint && isChoice(constraint) && mapType(cx, [constraint], place).text === name ? bounded : { name };
  });
  const generalise: Place["generalise"] = (generic) => {
    generics.push({ ...generic, name: names.claim("T") });
    return generics[generics.length - 1].name;
  };
  const labels = new Names();
  const params = slots.map((slot, at): Parameter => {
    const name = labels.claim(variableName(slot.name));
    const literal = literalOf(slot);
    if (literal !== undefined) return { name, type: "str", fallback: quoted(literal) };
    const type = mapType(cx, slot.types, {
      ...base,
      direction: "in",
      generalise,
      isRequired: !slot.isOptional,
      hint: `${callee.hint}_${slot.name}`,
    });
    if (slot.isRest) return { name, type: `...${type.text}` };
    const isEmpty = type.text === "void" || type.text === "Never";
    if (type.takesNone) return { name, type: type.text };
    if (isEmpty) return { name, type: "Option<str>", fallback: "None" };
    const mayBeLeftOut = slots
      .slice(at)
      .every(
        (one) =>
          one.isOptional || membersOf(one.types).some((part) => has(part, ts.TypeFlags.Undefined | ts.TypeFlags.Void)),
      );
    return slot.isOptional || mayBeLeftOut
      ? { name, type: optional(type).text, fallback: "None" }
      : { name, type: type.text };
  });
  const result =
    callee.makes ??
    resultOf(cx, signature.getReturnType(), { ...base, direction: "out", generalise, hint: `${callee.hint}_result` });
  const doc = docOf(checker, signature, new Map(slots.map(({ name }, at) => [name, params[at].name])));
  return {
    name: callee.name,
    generics: settled(generics, params, result, untyped),
    hasSelf: callee.hasSelf,
    params,
    result,
    foreign: callee.foreign,
    doc: doc.length > 0 ? doc : docOf(checker, callee.symbol),
    untyped,
  };
}

/** A promise suspends. So does what may be one, since to wait for a plain value gives that value. */
export function resultOf(cx: Context, type: ts.Type, place: Place): string {
  const members = membersOf([erased(cx, type, place)]);
  if (!members.some((one) => promisedBy(cx, one))) return mapType(cx, [type], place).text;
  return `JsPromise<${
    mapType(
      cx,
      members.map((one) => promisedBy(cx, one) ?? one),
      place,
    ).text
  }>`;
}

/** Only the type parameters that are used, with a default for each that a call may leave open. */
function settled(
  generics: readonly Generic[],
  params: readonly Parameter[],
  result: string,
  untyped: Set<string>,
): Generic[] {
  const mentions = (text: string, { name }: Generic): boolean => new RegExp(`\\b${name}\\b`).test(text);
  const used = generics.flatMap((generic): Generic[] => {
    const where = params.filter(({ type }) => mentions(type, generic));
    if (where.some(({ type, fallback }) => !fallback && !type.startsWith("...")))
      return [{ ...generic, fallback: undefined }];
    if (!mentions(result, generic))
      return where.length > 0 ? [{ ...generic, fallback: generic.fallback ?? "str" }] : [];
    if (untyped.size === 0) untyped.add("unknown");
    return [{ ...generic, fallback: "JsValue" }];
  });
  return [...used.filter(({ fallback }) => !fallback), ...used.filter(({ fallback }) => fallback)];
}

/** Whether no call fits both, so that they can share a name. */
function areDistinct(first: Extern, second: Extern): boolean {
  const least = ({ params }: Extern): number =>
    params.findLastIndex(({ type, fallback }) => !fallback && !type.startsWith("...")) + 1;
  const most = ({ params }: Extern): number => (params.at(-1)?.type.startsWith("...") ? Infinity : params.length);
  const isPlain = ({ type, fallback }: Parameter): boolean => !fallback && !/\b[A-Z]\d*\b|->|^\.\.\./.test(type);
  return (
    most(first) < least(second) ||
    most(second) < least(first) ||
    first.params.some(
      (param, at) =>
        at < second.params.length &&
        isPlain(param) &&
        isPlain(second.params[at]) &&
        param.type !== second.params[at].type,
    )
  );
}

/** What tells an overload from the first: the string that it takes, a parameter of its own, or that parameter's type. */
function wishesFor({ slots }: Overload, extern: Extern, first: Extern): string[] {
  const literal = slots.map(literalOf).find((text) => text !== undefined);
  const isNew = ({ name }: Parameter): boolean => !first.params.some((param) => param.name === name);
  const added =
    extern.params.find(isNew) ??
    extern.params.findLast(({ fallback }, at) => !fallback && first.params.at(at)?.fallback);
  const changed = extern.params.find(({ type }, at) => type !== first.params.at(at)?.type);
  const endings = [
    literal,
    added && `with_${added.name}`,
    changed && /^\w[a-z]\w*$/.test(changed.type) ? changed.type : undefined,
  ];
  if (extern.params.length === 0) return [`get_${extern.name}`];
  return endings.flatMap((ending) =>
    ending ? `${extern.name.replace(/_$/, "")}_${snake(ending).replace(/^value_/, "")}` : [],
  );
}

/** With `mayOverload`, functions that no call could confuse share the name. Ori's methods cannot. */
export function externsOf(
  cx: Context,
  signatures: readonly ts.Signature[],
  callee: Callee,
  names: Names,
  mayOverload = false,
): Extern[] {
  const overloads: Overload[] = [];
  for (const signature of signatures) {
    const next = { signature, slots: slotsOf(cx, signature) };
    const at = overloads.findIndex((earlier) => joined(cx, earlier, next));
    if (at < 0) overloads.push(next);
    else overloads[at] = joined(cx, overloads[at], next) ?? next;
  }
  // The plain name goes to the first that is for no one string.
  const isSpecial = ({ slots }: Overload): boolean =>
    overloads.length > 1 && slots.some((slot) => literalOf(slot) !== undefined);
  const ordered = [...overloads.filter((one) => !isSpecial(one)), ...overloads.filter(isSpecial)];
  const externs = ordered.map((overload) => externOf(cx, overload, callee));
  const name = externs.length > 0 ? names.claim(callee.name) : "";
  const sharing: Extern[] = [];
  for (const [at, extern] of externs.entries())
    if (!isSpecial(ordered[at]) && (at === 0 || (mayOverload && sharing.every((other) => areDistinct(extern, other)))))
      sharing.push(extern);
  return externs.map((extern, at) => {
    if (sharing.includes(extern)) return { ...extern, name, isOverload: sharing.length > 1 };
    const wishes = wishesFor(ordered[at], extern, externs[0]);
    return { ...extern, name: names.claim(...(wishes.length > 0 ? wishes : [name])) };
  });
}
