/**
 * The rules under `#convert`. Values take the forms that JavaScript's libraries use, and all that comes in is checked.
 * Collections and structs are always copied, since such a library may change what it gave or was given.
 */
import { limited, NONE, native, type Option, some } from "../core.ts";
import { RULES } from "./crossing.ts";
import { variantOf } from "./data.ts";
import { method } from "./functions.ts";
import { type Rule, type Rules, type Shape, shapeOf } from "./shapes.ts";
import { cross, isObject, isPlain, mismatch, type Walk } from "./walk.ts";

type Fields = Record<string, unknown>;

const NAMES = { string: "`str`", number: "`float`", boolean: "`bool`" } as const;

/** A `str`, `float` or `bool` that comes in by itself. */
export function scalar<T>(value: T, type: keyof typeof NAMES, what: string): T {
  // The engine compiles `typeof` to a quick test only against a literal.
  const fits =
    type === "number"
      ? typeof value === "number"
      : type === "string"
        ? typeof value === "string"
        : typeof value === "boolean";
  return fits ? value : mismatch(what, `expected a ${NAMES[type]}`, value);
}

/** A reference to an object of an extern type. */
export function present<T>(value: T, what: string): T {
  return value === undefined || value === null ? mismatch(what, "expected an object", value) : value;
}

function isChar(value: unknown): boolean {
  return typeof value === "string" && value.length === ((value.codePointAt(0) ?? 0) > 0xffff ? 2 : 1);
}

/** A typed array serves as a list too. */
function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function isRecord(value: unknown): value is Fields {
  return isObject(value) && !Array.isArray(value);
}

const isWhole = (value: unknown): boolean => typeof value === "bigint" || Number.isInteger(value);

/** What a value of each kind looks like at its top, and how a message says so. */
const LOOKS: Readonly<Record<string, readonly [string, (value: unknown, shape: Shape) => boolean]>> = {
  str: ["a `str`", (value) => typeof value === "string"],
  char: ["a `char`", isChar],
  float: ["a `float`", (value) => typeof value === "number"],
  bool: ["a `bool`", (value) => typeof value === "boolean"],
  int: ["an `int`", isWhole],
  byte: ["a `byte`", isWhole],
  Duration: ["a `Duration`", isWhole],
  Size: ["a `Size`", isWhole],
  object: ["an object", (value) => value !== undefined && value !== null],
  "[": ["an array", (value) => isObject(value) && Symbol.iterator in value && !(value instanceof Map)],
  "(": [
    "an array with an item for each of the tuple's",
    (value, { parts }) => isList(value) && value.length >= parts.length,
  ],
  bytes: ["a Uint8Array", (value) => isList(value) || value instanceof ArrayBuffer],
  map: ["a Map", (value) => value instanceof Map],
  set: ["a Set", (value) => value instanceof Set],
  dictionary: ["an object", isRecord],
  "{": ["an object", isRecord],
  callback: ["a function", (value) => typeof value === "function"],
};

/** The rule, for a value that looks right. */
function checked(rule: Rule = (value) => value): Rule {
  return (value, shape, walk) => {
    const [name, looksRight] = LOOKS[shape.kind];
    if (walk.inward && !looksRight(value, shape)) walk.refuse(`expected ${name}`, value);
    return rule(walk.inward ? value : native(value), shape, walk);
  };
}

/** A second part is the capacity of a fixed list. */
function list(value: unknown, { parts: [items, capacity] }: Shape, walk: Walk): unknown {
  const copy = Array.from(value as Iterable<unknown>);
  if (items.rule) for (let at = 0; at < copy.length; at++) copy[at] = walk.part(copy[at], items, at);
  if (!capacity || !walk.inward) return copy;
  const most = Number(capacity.kind);
  return copy.length > most ? walk.refuse(`expected at most ${most} items`, value) : limited(copy, most);
}

function bytes(value: unknown, shape: Shape, walk: Walk): unknown {
  if (!walk.inward) return Uint8Array.from(value as number[]);
  const given = value instanceof ArrayBuffer ? new Uint8Array(value) : value;
  return given instanceof Uint8Array && shape.parts.length === 1 ? Array.from(given) : list(given, shape, walk);
}

function tuple(value: unknown, { parts }: Shape, walk: Walk): unknown {
  return parts.map((part, at) => walk.part((value as unknown[])[at], part, at));
}

function map(value: unknown, { parts: [keys, values] }: Shape, walk: Walk): unknown {
  const entry = ([key, item]: [unknown, unknown], at: number): [unknown, unknown] => [
    walk.part(key, keys, at),
    walk.part(item, values, at),
  ];
  return new Map(Array.from(value as Map<unknown, unknown>, entry));
}

/** `Object.fromEntries` defines `__proto__` as it does any key, where an assignment would set the prototype. */
function dictionary(value: unknown, { parts: [values] }: Shape, walk: Walk): unknown {
  const given = value instanceof Map ? [...value] : Object.entries(value as Fields);
  const entries = given.map(([key, item]): [string, unknown] => [String(key), walk.part(item, values, String(key))]);
  return walk.inward ? new Map(entries) : Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

function struct(value: unknown, { members, parts }: Shape, walk: Walk): Fields {
  const [given, entries] = [value as Fields, [] as [string, unknown][]];
  for (const [at, { name, foreign }] of members.entries()) {
    const part = parts[at];
    if (!walk.inward) {
      const item = walk.part(given[name], part, name);
      if (item !== undefined || part.kind !== "option") entries.push([foreign, item]);
      continue;
    }
    // `{}` has a `constructor` and a `toString`, but no such field.
    const item =
      foreign in Object.prototype && isPlain(given) && !Object.hasOwn(given, foreign) ? undefined : given[foreign];
    const isMethod = typeof item === "function" && part.kind === "callback";
    entries.push([
      name,
      isMethod ? method(item as () => unknown, part, walk.place(foreign), given) : walk.part(item, part, foreign),
    ]);
  }
  return Object.fromEntries(entries);
}

function tagged(value: unknown, shape: Shape, walk: Walk): unknown {
  const own = variantOf(value, shape, walk);
  return { $tag: (value as Fields).$tag, ...(own && struct(value, own, walk)) };
}

/** An object of a class goes to a variant for an extern type, and a plain one to a struct, if the type has both. */
function fits(value: unknown, shape: Shape, isStrict: boolean): boolean {
  const { kind, members, parts } = shape;
  if (kind === "untagged")
    return members.some(({ foreign }, at) =>
      parts[at].kind === "_" ? foreign === value : fits(value, parts[at].parts[0], isStrict),
    );
  if (
    kind === "{" &&
    isRecord(value) &&
    members.some(({ foreign }, at) => parts[at].kind !== "option" && !(foreign in value))
  )
    return false;
  if (!Object.hasOwn(LOOKS, kind)) return !isStrict;
  if (!LOOKS[kind][1](value, shape)) return false;
  if (!isStrict || !["object", "{", "dictionary", "[", "bytes"].includes(kind)) return true;
  if (kind === "[" || kind === "bytes") return Array.isArray(value) === (kind === "[");
  return isRecord(value) && isPlain(value) !== (kind === "object");
}

/** A variant with no payload is its name as a string, and one with a payload is that payload. */
function untagged(value: unknown, { members, parts }: Shape, walk: Walk): unknown {
  if (!walk.inward) {
    const at = members.findIndex(({ name }) => name === (value as Fields).$tag);
    const { members: fields, parts: payloads } = parts[at];
    return fields.length === 0 ? members[at].foreign : walk.part((value as Fields)[fields[0].name], payloads[0], "");
  }
  const bare = members.find(({ foreign }, at) => foreign === value && parts[at].kind === "_");
  if (bare) return { $tag: bare.name };
  for (const isStrict of [true, false]) {
    const at = parts.findIndex((part) => part.kind !== "_" && fits(value, part.parts[0], isStrict));
    if (at >= 0)
      return { $tag: members[at].name, [parts[at].members[0].name]: walk.part(value, parts[at].parts[0], "") };
  }
  const wanted = members.map(({ name, foreign }, at) =>
    parts[at].kind === "_" ? JSON.stringify(foreign) : (LOOKS[parts[at].parts[0].kind]?.[0] ?? `a \`${name}\``),
  );
  return walk.refuse(`expected ${wanted.join(" or ")}`, value);
}

function option(value: unknown, { parts: [inner] }: Shape, walk: Walk): unknown {
  if (walk.inward) return value === undefined || value === null ? NONE : some(walk.part(value, inner, ""));
  const given = value as Option<unknown>;
  return given.$tag === "Some" ? walk.part(given.value, inner, "") : undefined;
}

/** Ori's `Error` is JavaScript's, with its `source` as the `cause`. Anything may be thrown, so anything is taken. */
function error(value: unknown, shape: Shape, walk: Walk): unknown {
  if (walk.inward) {
    const cause = value instanceof Error && value.cause instanceof Error ? value.cause : undefined;
    const message = isObject(value) && typeof value.message === "string" ? value.message : String(value);
    return { message, source: cause ? some(walk.part(cause, shape, "cause")) : NONE };
  }
  const { message, source } = value as { message: string; source: Option<unknown> };
  return new Error(message, source.$tag === "Some" ? { cause: walk.part(source.value, shape, "source") } : undefined);
}

function convertingRules(): Rules {
  return {
    ...RULES,
    str: checked(),
    char: checked(),
    float: checked(),
    bool: checked(),
    object: checked(),
    "[": checked(list),
    "(": checked(tuple),
    bytes: checked(bytes),
    map: checked(map),
    set: checked((value, shape, walk) => new Set(list(value, shape, walk) as unknown[])),
    dictionary: checked(dictionary),
    "{": checked(struct),
    "<": tagged,
    untagged,
    option,
    error,
  };
}

const CONVERTING = /* @__PURE__ */ convertingRules();
const shapes = new Map<string, Shape>();

/** A value from JavaScript, in the form that Ori wants. */
export function decode<T>(value: T, shape: string, what: string): T {
  return cross(value, shapeOf(shape, shapes, CONVERTING, true), true, what) as T;
}

/** A value from Ori, in the form that JavaScript wants. */
export function encode<T>(value: T, shape: string, what = "a value"): T {
  return cross(value, shapeOf(shape, shapes, CONVERTING, true), false, what) as T;
}
