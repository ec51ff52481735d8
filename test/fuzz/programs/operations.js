// Operators and library methods: a signature, a spelling and a meaning. `$0` is the first operand.
// `A` and `B` stand for any type, `D` for one with `==`, and `K` for one with an order and a hash.
// An `index` is an int that is likely to be in bounds. An iterator is a generator function, so it can run again.
import * as V from "../values.js";
import { ACTOR_OPERATIONS } from "./actors.js";
import { machine } from "./tree.js";
import { parseType } from "./types.js";

const { ARITHMETIC, COMPARISONS, Tuple, at, compare, optional, sliced } = V;
const length = (items) => BigInt(items.length);
const sum = (items) => fold(items, 0n, ARITHMETIC["+"]);
const pair = (...items) => new Tuple(items);
const lookUp = (map, key) => optional(map.find(key)?.[1]);
const numbered = (items) => items.map((item, index) => pair(BigInt(index), item));
const isFull = ({ name }) => name === "Some" || name === "Ok";
const unique = (items) => V.setOf(items).items;

function fold(items, initial, combine) {
  let total = initial;
  for (const item of items) total = combine(total, item);
  return total;
}

function truncated(value) {
  const whole = Number.isFinite(value) ? BigInt(Math.trunc(value)) : undefined;
  if (whole !== undefined && V.clamped(whole) === whole) return whole;
  return V.panic(
    `cannot convert ${V.debug(value)} to int: ${Number.isNaN(value) ? "it is not a number" : "integer overflow"}`,
  );
}

function find(items, test) {
  for (const item of items) if (test(item)) return V.some(item);
  return V.NONE;
}

export function* range(start, end, step = 1n, isInclusive = false) {
  if (step === 0n) V.panic("range step cannot be zero");
  for (let n = start; (step > 0n ? n < end : n > end) || (isInclusive && n === end); n += step) {
    machine.spend();
    yield n;
  }
}

/** An adapter whose `each(item, position)` gives the items to pass on, or nothing to stop. */
const adapt = (source, each) =>
  function* () {
    let position = 0n;
    for (const item of source()) {
      const items = each(item, position++);
      if (!items) return;
      yield* items;
    }
  };

const take = (source, count) =>
  function* () {
    let left = count;
    if (left <= 0n) return;
    for (const item of source()) {
      yield item;
      if (--left === 0n) return;
    }
  };

const zip = (left, right) => () => {
  const others = right()[Symbol.iterator]();
  return adapt(left, (item) => {
    const { done, value } = others.next();
    return done ? undefined : [pair(item, value)];
  })();
};

const skipWhile = (source, test) => () => {
  let isPast = false;
  return adapt(source, (item) => {
    isPast ||= !test(item);
    return isPast ? [item] : [];
  })();
};

function position(items, test) {
  return find(
    adapt(
      () => items,
      (item, index) => (test(item) ? [index] : []),
    )(),
    () => true,
  );
}

const chain = (first, second) =>
  function* () {
    yield* first();
    yield* second();
  };

const TABLE = [
  ...["+", "+", "+", "-", "-", "*", "*", "/", "div", "%", "&", "|", "^"].map((sign) => [
    "(int, int) -> int",
    `$0 ${sign} $1`,
    ARITHMETIC[sign],
  ]),
  ...["<<", ">>", "**"].map((sign) => ["(int, index) -> int", `$0 ${sign} $1`, ARITHMETIC[sign]]),
  ...[
    ["%", 7n],
    ["%", 1000000007n],
    ["/", 2n],
    ["div", -3n],
    ["&", 255n],
    ["&", 4294967295n],
    [">>", 31n],
    ["<<", 30n],
    ["+", 1n],
    ["-", 1n],
    ["*", -1n],
  ].map(([sign, n]) => ["(int) -> int", `$0 ${sign} ${n}`, (a) => ARITHMETIC[sign](a, n)]),
  ...Object.entries(COMPARISONS).flatMap(([sign, test]) => [
    ["(int, int) -> bool", `$0 ${sign} $1`, test],
    [sign === "==" || sign === "!=" ? "(D, D) -> bool" : "(K, K) -> bool", `$0 ${sign} $1`, test],
  ]),
  ["(int) -> int", "- $0", V.negate],
  ["(int) -> int", "~$0", (a) => ~a],
  ["(int) -> int", "$0.abs()", (a) => (a < 0n ? V.negate(a) : a)],
  ["(int, int) -> int", "$0.min($1)", (...both) => both.sort(compare)[0]],
  ["(K, K) -> K", "max($0, $1)", (a, b) => (compare(b, a) > 0 ? b : a)],
  ["(bool) -> bool", "!$0", (a) => !a],

  ["(float, float) -> float", "$0 + $1", (a, b) => a + b],
  ["(float, float) -> float", "$0 - $1", (a, b) => a - b],
  ["(float, float) -> float", "$0 * $1", (a, b) => a * b],
  ["(float, float) -> float", "$0 / $1", (a, b) => a / b],
  ["(float) -> float", "- $0", (a) => -a],
  ["(float) -> float", "$0.abs()", Math.abs],
  ["(int) -> float", "float($0)", Number],
  ["(float) -> int", "int($0)", truncated],
  ["(float) -> str", "`{ $0 }`", V.debug],
  ["(float, float) -> bool", "$0 < $1", (a, b) => a < b],
  ["(float, float) -> bool", "!($0 >= $1)", (a, b) => !(a >= b)],
  ["(float, float) -> bool", "$0 == $1", (a, b) => a === b],
  ["([float]) -> float", "$0.fold(0.0, (sum, item) -> sum + item)", (list) => fold(list, 0, (a, b) => a + b)],

  ...ACTOR_OPERATIONS,

  ["(str, str) -> str", "$0 + $1", (a, b) => a + b],
  ["(str, int) -> str", "`{ $0 }<{ $1 }>`", (a, b) => `${a}<${b}>`],
  ["(int) -> str", "str($0)", String],
  ["(str) -> int", "$0.len()", (text) => BigInt(Buffer.byteLength(text))],
  ["(str, index) -> str", "$0[$1]", (text, index) => at([...text], index)],
  ["(str, index, int) -> str", "$0.substring($1, $2)", (text, start, end) => sliced([...text], start, end).join("")],
  ["(str) -> [str]", "$0.chars().map(c -> str(c))", (text) => [...text]],
  ["([str]) -> str", '$0.join("-")', (texts) => texts.join("-")],

  ["([A]) -> int", "$0.len()", length],
  ["([A]) -> int", "len(collection: $0)", length],
  ["([A]) -> bool", "$0.is_empty()", (list) => list.length === 0],
  ["([A], index) -> A", "$0[$1]", at],
  ["([A]) -> A", "$0[# - 1]", (list) => at(list, list.length - 1)],
  ["([A], index) -> Option<A>", "$0.get($1)", (list, index) => optional(list[index])],
  ["([A]) -> Option<A>", "$0.last()", (list) => optional(list.at(-1))],
  ["([A], A) -> [A]", "$0.push(value: $1)", (list, item) => [...list, item], 4],
  ["([A], A) -> [A]", "[...$0, $1]", (list, item) => [...list, item], 3],
  ["([A], A) -> [A]", "$0 + [$1]", (list, item) => [...list, item], 3],
  ["([A], A) -> [A]", "$0.prepend($1)", (list, item) => [item, ...list]],
  ["([A], [A]) -> [A]", "$0 + $1", (a, b) => [...a, ...b], 2],
  ["([A], A, [A]) -> [A]", "[...$0, $1, ...$2]", (a, item, b) => [...a, item, ...b]],
  ["([A], index, A) -> [A]", "$0.set($1, $2)", V.replaced, 2],
  ["([A], index, A) -> [A]", "$0.updated(key: $1, value: $2)", V.replaced],
  [
    "([A], index, A) -> [A]",
    "$0.insert($1, $2)",
    (list, index, item) =>
      index < 0n || index > list.length ? V.outOfBounds(index, list.length) : list.toSpliced(Number(index), 0, item),
  ],
  [
    "([A], index) -> [A]",
    "$0.remove($1)",
    (list, index) => V.replaced(list, index, undefined).filter((item) => item !== undefined),
  ],
  ["([A], int) -> [A]", "$0.take($1)", (list, count) => sliced(list, 0, count)],
  ["([A], index) -> [A]", "$0.skip($1)", (list, count) => sliced(list, count, list.length)],
  ["([A]) -> [A]", "$0.reverse()", (list) => list.toReversed()],
  ["([K]) -> [K]", "$0.sort()", (list) => list.toSorted(compare)],
  ["([K]) -> [K]", "$0.unique()", unique],
  ["([B], (B) -> A) -> [A]", "$0.map($1)", (list, f) => list.map((item) => f(item)), 2],
  ["([A], (A) -> bool) -> [A]", "$0.filter($1)", (list, f) => list.filter((item) => f(item))],
  ["([B], (B) -> [A]) -> [A]", "$0.flat_map($1)", (list, f) => list.flatMap((item) => f(item))],
  ["([B], A, (A, B) -> A) -> A", "$0.fold(initial: $1, op: $2)", fold, 2],
  ["([A], (A) -> bool) -> bool", "$0.any($1)", (list, f) => isFull(find(list, f))],
  ["([A], (A) -> bool) -> Option<A>", "$0.find($1)", find],
  ["([D], D) -> bool", "$0.contains($1)", (list, item) => list.some((other) => compare(other, item) === 0)],
  ["([A], (A) -> bool) -> bool", "$0.all($1)", (list, f) => list.every((item) => f(item))],
  ["([A], (A) -> bool) -> Option<int>", "$0.position($1)", position],
  [
    "([A], (A) -> bool) -> [A]",
    "$0.take_while($1)",
    (list, f) => [
      ...adapt(
        () => list,
        (item) => f(item) && [item],
      )(),
    ],
  ],
  ["([B], (B) -> Option<A>) -> [A]", "$0.filter_map($1)", (list, f) => list.flatMap((item) => V.partsOf(f(item)))],
  [
    "([A], [B]) -> [(A, B)]",
    "$0.zip($1)",
    (a, b) => [
      ...zip(
        () => a,
        () => b,
      )(),
    ],
    3,
  ],
  ["([A]) -> Option<A>", "$0.first()", (list) => optional(list[0])],
  ["([A], index, int) -> [A]", "$0.slice($1, $2)", sliced],
  ["([A]) -> [A]", "{ let stack = $0; stack.take(stack.len() - 1) }", (list) => list.slice(0, -1)],
  ["(index, int, (int) -> A) -> [A]", "($0..$1).map($2)", (start, end, f) => [...range(start, end)].map((n) => f(n))],
  [
    "(index, int, A, (A, int) -> A) -> A",
    "($0..=$1).fold($2, $3)",
    (start, end, initial, f) => fold(range(start, end, 1n, true), initial, f),
  ],
  ["([int]) -> int", "$0.sum()", sum],
  ["([A]) -> [(int, A)]", "$0.enumerate()", numbered],

  ["({K: A}, K, A) -> {K: A}", "$0.insert(key: $1, value: $2)", (map, key, value) => map.insert(key, value), 5],
  ["({K: A}, K, A) -> {K: A}", "{ ...$0, [$1]: $2 }", (map, key, value) => map.insert(key, value)],
  ["({K: A}, K) -> {K: A}", "$0.remove(key: $1)", (map, key) => map.remove(key), 2],
  ["({K: A}, {K: A}) -> {K: A}", "$0.merge($1)", (a, b) => V.mapOf([...a.entries, ...b.entries])],
  [
    "({K: A}, K, (A) -> A) -> {K: A}",
    "$0.update($1, $2)",
    (map, key, f) => (map.find(key) ? map.insert(key, f(map.find(key)[1])) : map),
  ],
  ["({K: A}, K) -> Option<A>", "$0[$1]", lookUp, 4],
  ["({K: A}, K) -> bool", "$0.contains_key($1)", (map, key) => isFull(lookUp(map, key))],
  ["({K: A}) -> int", "$0.len()", (map) => length(map.entries)],
  ["({K: A}) -> [K]", "$0.keys()", (map) => map.entries.map(([key]) => key)],
  ["({K: A}) -> [A]", "$0.values()", (map) => map.entries.map(([, value]) => value)],
  ["(Set<K>, K) -> Set<K>", "$0.insert($1)", (set, key) => set.insert(key), 5],
  ["(Set<K>, K) -> Set<K>", "$0.remove($1)", (set, key) => set.remove(key), 2],
  ["(Set<K>, Set<K>) -> Set<K>", "$0.union($1)", (a, b) => V.setOf([...a.items, ...b.items])],
  ["(Set<K>, Set<K>) -> Set<K>", "$0.difference($1)", (a, b) => V.setOf(a.items.filter((item) => !b.find(item)))],
  ["(Set<K>, K) -> bool", "$0.contains($1)", (set, key) => set.find(key) !== undefined],
  ["(Set<K>) -> [K]", "$0.to_list()", (set) => set.items],

  ["(Option<A>) -> bool", "$0.is_some()", isFull],
  ["(Option<A>, A) -> A", "$0.unwrap_or($1)", (option, other) => option.fields.value ?? other],
  [
    "(Option<B>, (B) -> A) -> Option<A>",
    "$0.map($1)",
    ({ fields }, f) => optional("value" in fields ? f(fields.value) : undefined),
  ],
  [
    "(Option<A>, str) -> Result<A, str>",
    "$0.ok_or($1)",
    (option, text) => (isFull(option) ? V.ok(option.fields.value) : V.err(text)),
  ],
  ["(Result<A, str>) -> Option<A>", "$0.ok()", (result) => optional(result.fields.value)],

  ["([A]) -> Iterator<A>", "$0.iter()", (list) => () => list, 5],
  ["([A]) -> Iterator<A>", "$0.iter().rev()", (list) => () => list.toReversed()],
  [
    "([B], (B) -> A) -> Iterator<A>",
    "$0.iter().map($1).rev()",
    (list, f) =>
      adapt(
        () => list.toReversed(),
        (item) => [f(item)],
      ),
  ],
  ["(index, int) -> Iterator<int>", "($0..$1).iter()", (start, end) => () => range(start, end), 3],
  ["(int, index) -> Iterator<int>", "($0..=$1 by -2).iter()", (start, end) => () => range(start, end, -2n, true)],
  ["(Iterator<B>, (B) -> A) -> Iterator<A>", "$0.map($1)", (items, f) => adapt(items, (item) => [f(item)]), 3],
  [
    "(Iterator<A>, (A) -> bool) -> Iterator<A>",
    "$0.filter($1)",
    (items, f) => adapt(items, (item) => (f(item) ? [item] : [])),
    3,
  ],
  [
    "(Iterator<A>, (A) -> bool) -> Iterator<A>",
    "$0.take_while($1)",
    (items, f) => adapt(items, (item) => f(item) && [item]),
  ],
  ["(Iterator<B>, (B) -> [A]) -> Iterator<A>", "$0.flat_map($1)", (items, f) => adapt(items, (item) => f(item))],
  [
    "(Iterator<B>, (B) -> Option<A>) -> Iterator<A>",
    "$0.filter_map($1)",
    (items, f) => adapt(items, (item) => V.partsOf(f(item))),
  ],
  ["(Iterator<A>, index) -> Iterator<A>", "$0.take($1)", take, 2],
  [
    "(Iterator<A>, index) -> Iterator<A>",
    "$0.skip($1)",
    (items, count) => adapt(items, (item, position) => (position < count ? [] : [item])),
  ],
  ["(Iterator<A>, Iterator<A>) -> Iterator<A>", "$0.chain($1)", chain],
  [
    "(Iterator<A>) -> Iterator<(int, A)>",
    "$0.enumerate()",
    (items) => adapt(items, (item, position) => [pair(position, item)]),
    5,
  ],
  ["(Iterator<A>, Iterator<B>) -> Iterator<(A, B)>", "$0.zip($1)", zip, 5],
  ["(Iterator<A>) -> [A]", "$0.to_list()", (items) => [...items()], 2],
  ["(Iterator<A>) -> [A]", "$0.collect()", (items) => [...items()], 2],
  ["(Iterator<K>) -> Set<K>", "$0.collect()", (items) => V.setOf([...items()])],
  ["(Iterator<(K, A)>) -> {K: A}", "$0.collect()", (items) => V.mapOf([...items()].map(V.partsOf))],
  ["(Iterator<B>, A, (A, B) -> A) -> A", "$0.fold($1, $2)", (items, initial, f) => fold(items(), initial, f), 2],
  ["(int, int) -> Iterator<int>", "($0..$1).iter().rev()", (start, end) => () => range(end - 1n, start, -1n, true)],
  [
    "(int, index) -> Iterator<int>",
    "($0..).iter().take($1)",
    (start, count) =>
      take(
        adapt(
          () => range(0n, count),
          (n) => [ARITHMETIC["+"](start, n)],
        ),
        count,
      ),
  ],
  ["(Set<K>) -> Iterator<K>", "$0.iter()", (set) => () => set.items],
  ["({K: A}) -> Iterator<(K, A)>", "$0.iter()", (map) => () => map.items, 3],
  ["(str) -> Iterator<str>", "$0.iter().map(c -> str(c))", (text) => () => text],
  [
    "(Iterator<A>, (A) -> B) -> Iterator<A>",
    "$0.inspect($1)",
    (items, f) => adapt(items, (item) => [f(item)].fill(item)),
  ],
  ["(Iterator<A>, (A) -> bool) -> Iterator<A>", "$0.skip_while($1)", skipWhile],
  [
    "(Iterator<B>, (B) -> Iterator<A>) -> Iterator<A>",
    "$0.flat_map($1)",
    (items, f) => adapt(items, (item) => f(item)()),
  ],
  ["(Iterator<A>, [B]) -> Iterator<(A, B)>", "$0.zip($1.iter())", (items, list) => zip(items, () => list), 5],
  ["(Iterator<A>, (A) -> bool) -> Option<int>", "$0.position($1)", (items, f) => position(items(), f)],
  ["(Iterator<A>, (A) -> int) -> int", "$0.sum_by($1)", (items, f) => sum(adapt(items, (item) => [f(item)])())],
  ["(Iterator<int>, str) -> str", "$0.join($1)", (items, text) => [...items()].join(text)],
  ["(Iterator<int>) -> int", "$0.sum()", (items) => sum(items()), 2],
  ["(Iterator<A>) -> int", "$0.count()", (items) => length([...items()])],
  ["(Iterator<A>, (A) -> bool) -> Option<A>", "$0.find($1)", (items, f) => find(items(), f)],
  ["(Iterator<A>, (A) -> bool) -> bool", "$0.any($1)", (items, f) => isFull(find(items(), f))],
  ["(Iterator<A>, (A) -> bool) -> bool", "$0.all($1)", (items, f) => !isFull(find(items(), (item) => !f(item)))],
  ["(Iterator<K>) -> Option<K>", "$0.max()", (items) => optional([...items()].sort(compare).at(-1))],
];

export const OPERATIONS = TABLE.map(([signature, text, apply, weight = 1]) => {
  const { args } = parseType(signature);
  const feature = /float/.test(signature)
    ? "float"
    : ACTOR_OPERATIONS.some((one) => one[2] === apply)
      ? "Actor"
      : undefined;
  return { params: args.slice(0, -1), result: args.at(-1), text, apply, weight, feature };
});
