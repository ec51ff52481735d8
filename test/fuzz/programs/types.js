// The types of generated programs. Equal types are one object, whose `text` is its spelling.
import { clamped, Data, debug, EDGES, Keyed, mapOf, partsOf, setOf, Tuple } from "../values.js";

const SPELLINGS = {
  list: ([item]) => `[${item}]`,
  map: ([key, value]) => `{${key}: ${value}}`,
  tuple: (items) => `(${items.join(", ")})`,
  function: (parts) => `(${parts.slice(0, -1).join(", ")}) -> ${parts.at(-1)}`,
};
const interned = new Map();

export function make(kind, ...args) {
  const texts = args.map((arg) => arg.text);
  const text = SPELLINGS[kind]?.(texts) ?? (args.length > 0 ? `${kind}<${texts.join(", ")}>` : kind);
  if (!interned.has(text)) interned.set(text, { kind, args, text });
  return interned.get(text);
}

export function parseType(text) {
  const tokens = text.match(/\w+|->|\S/g);
  const until = (close) => {
    const items = [];
    while (tokens[0] !== close) {
      items.push(one());
      if (tokens[0] !== close) tokens.shift();
    }
    tokens.shift();
    return items;
  };
  const one = () => {
    const token = tokens.shift();
    if (token === "[") return make("list", ...until("]"));
    if (token === "{") return make("map", ...until("}"));
    if (token !== "(") return make(token, ...(tokens[0] === "<" && tokens.shift() ? until(">") : []));
    const items = until(")");
    return tokens[0] === "->" && tokens.shift() ? make("function", ...items, one()) : make("tuple", ...items);
  };
  return one();
}

/** `T` is the parameter of a generic function. */
export const [INT, FLOAT, BOOL, STR, VOID, T] = ["int", "float", "bool", "str", "void", "T"].map(parseType);

export function substitute(type, bound) {
  return bound[type.kind] ?? make(type.kind, ...type.args.map((arg) => substitute(arg, bound)));
}

/** Binds those `variables` of `shape` that make it `type`, in `bound`. */
export function unify(shape, type, variables, bound) {
  if (variables.includes(shape.kind)) {
    bound[shape.kind] ??= type;
    return bound[shape.kind] === type;
  }
  const isAlike = shape.kind === type.kind && shape.args.length === type.args.length;
  return isAlike && shape.args.every((arg, at) => unify(arg, type.args[at], variables, bound));
}

/** Each has the names that it declares and its text, and needs only those before it. A third part says what calls for it. */
export const DECLARATIONS = [
  [["Point"], "#derive(Eq, Comparable, Hashable, Debug) pub type Point = { x: int, y: int }"],
  [["Bag"], "#derive(Eq, Debug) pub type Bag = { items: [int], total: int, names: {str: int} }"],
  [["Grid"], "#derive(Eq, Debug) pub type Grid = { rows: [[int]], bag: Bag }"],
  [["Pair"], "#derive(Eq, Debug) pub type Pair<A> = { left: A, right: A }"],
  [
    ["Shape"],
    "#derive(Eq, Comparable, Hashable, Debug) pub type Shape = Dot | Line(size: int) | Box(items: [int], corner: Point)",
    /Shape|Dot|Line|Box/,
  ],
  [["Tree"], "#derive(Eq, Debug) pub type Tree = Leaf | Node(left: Tree, item: int, right: Tree)", /Tree|Leaf|Node/],
  [
    [],
    'impl Bag { pub @note (self, n: int) -> int = { self.items = self.items.push(n); self.names["n"] = n; self.items.len() } }',
    /\.note/,
  ],
  [
    ["Score"],
    `pub trait Score { @score (self) -> int }
impl int: Score { @score (self) -> int = self % 10 }
impl str: Score { @score (self) -> int = self.len() }
impl Point: Score { @score (self) -> int = self.x.score() - self.y.score() }
impl<A: Score> [A]: Score { @score (self) -> int = self.fold(1, (sum, item) -> sum + item.score()) }`,
    /score/i,
  ],
];

export function score(value) {
  if (typeof value !== "object") return typeof value === "string" ? BigInt(Buffer.byteLength(value)) : value % 10n;
  const scores = partsOf(value).map(score);
  return Array.isArray(value) ? scores.reduce((sum, one) => sum + one, 1n) : scores[0] - scores[1];
}

/** The types that have `Score`, and so can stand for `T`. */
export const INSTANCES = ["int", "str", "Point", "[int]", "[[int]]", "[str]"].map(parseType);

const STRUCTS = {
  Point: { x: "int", y: "int" },
  Bag: { items: "[int]", total: "int", names: "{str: int}" },
  Grid: { rows: "[[int]]", bag: "Bag" },
  Pair: { left: "A", right: "A" },
};
const SUMS = {
  Option: { None: {}, Some: { value: "A" } },
  Result: { Ok: { value: "A" }, Err: { error: "str" } },
  Shape: { Dot: {}, Line: { size: "int" }, Box: { items: "[int]", corner: "Point" } },
  Tree: { Leaf: {}, Node: { left: "Tree", item: "int", right: "Tree" } },
};

const typed = (fields, [A]) => Object.entries(fields).map(([name, text]) => [name, substitute(parseType(text), { A })]);

/** A struct's `[name, type]` pairs. */
export function fieldsOf(type) {
  type.fields ??= STRUCTS[type.kind] && typed(STRUCTS[type.kind], type.args);
  return type.fields;
}

export function variantsOf(type) {
  type.variants ??= Object.entries(SUMS[type.kind] ?? {}).map(([name, fields], rank) => ({
    name,
    rank,
    fields: typed(fields, type.args),
  }));
  return type.variants;
}

export function construct({ name, rank, fields }, values) {
  return new Data(name, Object.fromEntries(fields.map(([field], at) => [field, values[at]])), rank);
}

const lacks = (kinds) => {
  const test = (type) => !kinds.includes(type.kind) && type.args.every(test);
  return test;
};
const OPAQUE = ["function", "Iterator", "void", "Actor"];
/** It can be printed. */
export const isData = lacks(OPAQUE);
export const isConcrete = lacks([...OPAQUE, "T"]);
/** Each of its values equals itself. */
export const isEquatable = lacks([...OPAQUE, "float"]);
export const isOrdered = lacks([...OPAQUE, "float", "map", "Set", "Bag", "Grid", "Pair", "Tree", "Result"]);

export function randomInt(dice, wideness) {
  return dice.chance(wideness)
    ? clamped(dice.pick(EDGES) + BigInt(dice.between(-2, 2)))
    : BigInt(dice.between(-2, dice.isLong ? 24 : 9));
}

const TEXTS = ["", "a", "b", "ab", "é", "a😀b", "～", "__proto__", "a text of more than 24 units, with é and 😀 in it"];

const FLOATS = [0, -0, 1, -1.5, 0.1, 0.25, 3, 1e21, 2.5e-7, 2 ** 53, 1.7e308, 5e-324];

/** Beyond 16 items a collection is kept another way, so some programs have theirs around and above that size. */
function longValue(dice, type) {
  const length = dice.pick([15, 16, 17, 18, 33, 40]);
  const items = (inner) =>
    Array.from({ length }, (_, at) =>
      inner === INT
        ? BigInt(at)
        : inner === STR
          ? `k${at}`
          : construct({ name: "Point", fields: fieldsOf(inner) }, [BigInt(at % 7), BigInt(at >> 2)]),
    );
  const [keys, values] = type.args.map(items);
  if (type.kind === "list") return dice.shuffled(keys);
  return values ? mapOf(keys.map((key, at) => [key, values[at]])) : setOf(keys);
}

export function randomValue(dice, type, wideness, depth = 0) {
  const part = (inner) => randomValue(dice, inner, wideness, depth + 1);
  const several = (one) => (dice.chance(0.1) ? [] : dice.some(2, depth > 0 ? 3 : 4, one));
  const [first] = type.args;
  if (type === INT) return randomInt(dice, wideness);
  if (type === FLOAT) return dice.pick(FLOATS);
  const isFlat = type.args.every(({ kind }) => ["int", "str", "Point"].includes(kind));
  if (dice.isLong && depth < 2 && ["list", "Set", "map"].includes(type.kind) && isFlat && dice.chance(0.6))
    return longValue(dice, type);
  if (type === BOOL) return dice.chance(0.5);
  if (type === STR) return dice.isLong && dice.chance(0.5) ? `k${dice.between(0, 24)}` : dice.pick(TEXTS);
  if (type.kind === "list") return several(() => part(first));
  if (type.kind === "Set") return setOf(several(() => part(first)));
  if (type.kind === "map") return mapOf(several(() => type.args.map(part)));
  if (type.kind === "tuple") return new Tuple(type.args.map(part));
  const variants = variantsOf(type);
  const shape = (depth > 2 ? variants[0] : dice.pick(variants)) ?? { name: type.kind, fields: fieldsOf(type) };
  const values = shape.fields.map(([, inner]) => part(inner));
  return construct(shape, values);
}

export function spell(value) {
  if (typeof value === "number")
    return `${Object.is(value, -0) ? "-" : ""}${value.toExponential()}`.replace(/^(-?\d)e/, "$1.0e").replace("+", "");
  if (typeof value !== "object") return debug(value);
  const parts = partsOf(value).map(spell);
  if (value instanceof Keyed && value.isSet) return `[${parts.join(", ")}].iter().collect()`;
  if (value instanceof Keyed)
    return `{${value.entries.map(([key, part]) => `[${spell(key)}]: ${spell(part)}`).join(", ")}}`;
  if (!(value instanceof Data)) return value instanceof Tuple ? `(${parts.join(", ")})` : `[${parts.join(", ")}]`;
  if (value.rank !== undefined) return parts.length > 0 ? `${value.name}(${parts.join(", ")})` : value.name;
  const fields = Object.keys(value.fields).map((name, at) => `${name}: ${parts[at]}`);
  return `${value.name} { ${fields.join(", ")} }`;
}
