// Programs that do little but share collections, update them and look at them, or do arithmetic in loops.
// The optimised code must give what the plain code gives.
import { isDeepStrictEqual } from "node:util";
import { importText } from "../support/programs.js";
import { arbitraryOf } from "./dice.js";
import { bounded, Fault } from "./faults.js";

const TYPES = `#!extensions
type Point = { x: int, y: int, tags: [int] }
type Bag = { items: [int], other: [int], rows: [[int]], names: {int: int}, at: int }`;

// A function gets claims only if every call has them, so a program holds just those that it calls.
const HELPERS = [
  "@add (self, n: int) -> Bag = Bag { ...self, items: self.items.push(value: n) }",
  "@swapped (self) -> Bag = Bag { ...self, items: self.other, other: self.items }",
  "@doubled (self) -> Bag = Bag { ...self, other: self.items }",
  "@crossed (self) -> Bag = Bag { ...self, items: self.other.push(self.at), at: self.items.len(), other: self.items.push(self.at) }",
  "@drained (self) -> ([int], Bag) = (self.items.push(self.at), Bag { ...self, items: [0, 1], at: self.at + 1 })",
  "@contents (self) -> [int] = self.items",
  "@size (self) -> int = self.items.len() + self.rows[0][0] + self.at",
  "@split (self, n: int) -> ([int], Bag) = (self.items, self.add(n:))",
  "@mark (mut self, n: int) -> void = { self.rows[0][1] = n; self.names[n % 3] = n }",
  "@advance (mut self) -> int = { self.at += 1; self.other = self.other.push(self.at); self.at }",
  "@popped (self) -> Result<(int, Bag), int> = match self.items { [_, _] -> Err(self.at), [..rest, top] -> Ok((top, Bag { ...self, items: rest })), _ -> Err(0) }",
  "@same<T> (value: T) -> T = value",
  "@pushed (xs: [int], n: int) -> [int] = if n % 4 == 0 then xs else xs.push(value: n)",
  "@measured (xs: [int], ys: [int]) -> [int] = xs.push(value: 1).push(value: ys.len() + ys[0])",
  "@risky (xs: [int], n: int) -> [int] = { let ys = xs; ys[0] = n; assert(n % 2 == 0); ys }",
  "@head (rows: [[int]]) -> [int] = rows[0]",
  "@poke (mut xs: [int], n: int) -> void = xs[1] = n",
  "@repeated (xs: [int], n: int) -> [int] = if n == 0 then xs else repeated(xs: xs + [n], n: n - 1)",
  "@exchanged<T> (xs: [T], i: int, j: int) -> [T] = xs.set(i, xs[j]).set(j, xs[i])",
  "@tried (xs: [int], n: int) -> Option<[int]> = if n % 3 == 0 then None else Some(xs.set(0, n))",
  "@moved (p: Point, q: Point) -> Point = Point { ...p, x: p.y + 1, y: q.x + p.x }",
  "@rebuilt (bag: Bag, n: int) -> Bag = Bag { items: bag.items.push(bag.size()), other: bag.other.set(0, bag.items.len()), rows: bag.rows, names: bag.names.insert(n, bag.at), at: bag.at + bag.other[0] % 2 }",
  "@turned (p: Point) -> Point = Point { ...p, x: 1 - p.x % 2 }",
  "@digest (xs: [int]) -> int = xs.fold(initial: 7, op: (total, x) -> (total * 31 + x) % 1000003)",
];

function helpersFor(body) {
  const text = body.replace("split(", "split(add(").replace("rebuilt(", "rebuilt(size(");
  const called = HELPERS.filter((helper) => text.includes(`${/@(\w+)/.exec(helper)[1]}(`));
  const isMethod = (helper) => /\((?:mut )?self/.test(helper);
  return `impl Bag {\n${called.filter(isMethod).join("\n")}\n}\n${called.filter((one) => !isMethod(one)).join("\n")}`;
}

/** The variables share a list that JavaScript gave, or nothing; and that may be long enough to become a window. */
const STARTS = ["ys", "[5, 6]", "[5, 6]", "[5, 6]", "(for i in 0..20 yield i)"].map(
  (list) => `let (tick, log) = (0, 0);
let xs = [1, 2];
let ys = ${list === "ys" ? "given" : list};
let grid = for i in 0..2 yield [i, 3];
let rows = [${list}, ${list}];
let m: {int: int} = {0: 1};
let bag = Bag { items: [4, 5], other: ${list}, rows: [[6, 7], [8, 9]], names: {}, at: 0 };
let points = for i in 0..2 yield Point { x: i, y: 0, tags: [1, 1] };
let point = Point { x: 1, y: 0, tags: [3, 4] };
let pair = ([1, 2], [3, 4]);
let (groups, saved) = ({0: ${list}}, {1: [1, 2]});
let read = () -> 0;`,
);
const END = `[log, read(), bag.at, point.x, point.y, ...point.tags, m.len(), bag.names.len(), ...xs, ...ys, ...grid.flatten(), ...rows.flatten(), ...bag.items, ...bag.other,
    ...bag.rows.flatten(), ...pair.0, ...pair.1, ...points.flat_map(p -> [p.x, p.y, ...p.tags]), ...given,
    ...groups.values().flatten(), ...saved.values().flatten()]`;

// In a template, `L` stands for a list, `G` a grid, `B` a bag, `M` a map, `P` a point, `S` points, `N` an int,
// `I` an index, `X` an operand of arithmetic, and `_` a block. A capital that follows `=>` is a place to assign.
const PLACES = {
  L: ["xs", "ys", "bag.items", "bag.other", "pair.0", "pair.1", "=>G[I]", "points[I].tags"],
  G: ["grid", "rows", "bag.rows"],
  B: ["bag"],
  M: ["m", "bag.names"],
  S: ["points"],
  P: ["points[I]", "point"],
};

const VALUES = {
  L: "[tick, 0];G[I];B.items;P.tags;L.push(value: N);[...L, N];L + [N];same(L);pushed(L, N);measured(L, L);head(G);B.contents();repeated(L, 1);L.take(count: 2);if tick % 2 == 0 then L else L;(L, L).1;Some(L) ?? L;(groups[1] ?? L);exchanged(L, I, I);L.swap(0, 1);tried(L, N) ?? L;B.drained().0;[N, ...L];L.set(I, N);L.take(L.len().max(3) - 1)",
  G: "[L, L];B.rows;G.push(value: L);G.insert(index: 0, value: L);G.reverse();G.take(count: 2);(for row in G yield row);G.set(index: I, value: L);exchanged(G, 0, 1);(for _row in 0..2 yield L)",
  B: "B.add(N);B.swapped();B.doubled();B.split(N).1;Bag { ...B, rows: G };Bag { ...B, items: L, other: L };B.crossed();B.drained().1;Bag { ...B, at: N, items: L };match B.popped() { Ok((_top, rest)) -> rest, Err(_code) -> B }",
  M: "B.names;M.insert(key: N, value: N);M.remove(key: 0);{ ...M, [N]: 1 }",
  S: "[P, P];S.push(value: P);S.reverse()",
  P: "S[I];Point { ...P, y: N };Point { x: N, y: 0, tags: L };moved(P, P);Point { ...P, x: N, y: N };exchanged(S, 0, 1)[0]",
  N: "tick;tick;tick;L.len();L[I];G.len();M.len();(M[0] ?? 0);B.size();P.x;P.y;digest(L);read();B.at;(L.get(I) ?? 0)",
  I: "0;1;tick % 2;0;1;tick % 2;point.x;bag.at",
  X: "a;b;c;a;b;tick;3;-7;31;255;65536;2147483648;4294967295;1000000007;1103515245;(X + X);(X - X);(X * X);(X / X);(X % X);(X div 4);(X & X);(X | X);(X ^ X);(X << 13);(X >> 5);(1 << X);(-X);(X % 2147483648);(X & 4294967295);((X * X + X) % 1000000007);max(X, X);given[X & 1]",
};

const SHARING = [
  ...["=>L = L", "=>L[I] = N", "=>L[I] += 1", "=>G = G", "=>G[I] = L", "=>B = B", "=>M = M", "=>M[N] = N", "=>S = S"],
  ...[
    "=>P = P",
    "=>P.x = N",
    "=>P.y += 1",
    "poke(=>L, N)",
    "bag.mark(N)",
    "pair = (pair.1, L)",
    "pair = (pair.1, pair.0)",
  ],
  ...["xs = xs.push(value: N)", "grid[0] = grid[0].push(value: N)", "grid = grid.push(value: L)", "bag = bag.add(N)"],
  ...["log = (log * 31 + N) % 1000003", "log = (log * 31 + N) % 1000003", "log = (log * 31 + N) % 1000003"],
  ...["groups[tick % 2] = (groups[tick % 2] ?? [0, 0]).push(value: N)", "groups[1] = [...(groups[1] ?? [0]), N]"],
  ...[
    "xs = pushed(xs, N)",
    "xs = exchanged(xs, 0, 1)",
    "xs = tried(xs, N) ?? xs",
    "bag = bag.crossed()",
    "bag = bag.swapped()",
  ],
  ...[
    "tick += bag.advance() % 2",
    "bag.items = pushed(bag.items, N)",
    "grid[1] = pushed(grid[1], N)",
    "point = moved(point, P)",
  ],
  ...["{ let (list, rest) = bag.drained(); bag = rest; =>L = list }", "point = Point { ...point, x: N, y: N }"],
  ...[
    "match bag.popped() { Ok((top, rest)) -> { bag = rest; log += top }, Err(_code) -> () }",
    "points = points.push(P)",
  ],
  ...[
    "{ let p = Point { x: 0, y: 0, tags: [1, 1] }; =>L[p.x] = turned(p).x }",
    "point = turned(point)",
    "bag = rebuilt(bag, N)",
    "pair = (L.push(N), L.set(0, N))",
  ],
  "{ let all = [1, 2, N]; let count = all.len(); let few = all.take(N % 4); for i in 0..count do log += few[i] }",
  ...["groups[0] = L", "saved = groups", "groups = saved"],
  ...["let L", "let L", "let G", "let B", "let M", "let P", "let S", "for L in G", "for P in S"],
  ...["for i in 0..2 do _", "if N % 2 == 0 then _ else _", "catch(expr: _)", "catch(expr: =>L = risky(L, N))"],
  ...["read = () -> N", "block:out { _; if N % 2 == 0 then break:out; _ }".replaceAll("out", "outLABEL")],
];

const ARITHMETIC = [
  ...["a = X", "b = X", "c = X % 1000", "c += 1", "a = a + X", "log = (log * 31 + X % 1009) % 1000003"],
  ...[
    "if a < X then _ else _",
    "if b >= 0 && b < X then _",
    "if c != 0 then _",
    "for i in 0..2 do _",
    "catch(expr: _)",
  ],
];

const EDGES = [
  0,
  1,
  -1,
  7,
  2 ** 31,
  -(2 ** 31),
  2 ** 32 - 1,
  94906266,
  4e15,
  1 - 2 ** 53,
  2 ** 53 - 1,
  2n ** 53n,
  -(2n ** 63n),
];

function randomBody(dice) {
  const pool = dice.chance(0.3) ? ARITHMETIC : SHARING;
  // Few kinds of statement and few places, so that they meet.
  const statements = dice.some(2, 7, () => dice.pick(pool));
  const places = Object.fromEntries(
    Object.entries(PLACES).map(([kind, all]) => [kind, dice.some(1, 3, () => dice.pick(all))]),
  );
  let serial = 0;
  const fill = (template, scope, depth) =>
    template.replace(/(=>)?\b([LGBMPSNIX_])\b/g, (_, isPlace, kind) => {
      if (kind === "_") return `{ ${block(scope, depth + 1).join(" ")} }`;
      const names = scope.filter((name) => name[0] === kind.toLowerCase());
      const isPlain = isPlace || (kind in places && (depth > 3 || dice.chance(0.6)));
      if (isPlain && !isPlace && names.length > 0 && dice.chance(0.6)) return dice.pick(names);
      if (isPlain) return fill(dice.pick(places[kind]), scope, depth + 1);
      const values = VALUES[kind].split(";");
      const value = fill(dice.pick(depth > 3 ? values.slice(0, kind === "X" ? 15 : 3) : values), scope, depth + 1);
      return kind === "I" ? value : `(${value})`;
    });
  const block = (outer, depth) => {
    const scope = [...outer];
    return dice.some(2, depth === 0 ? 7 : 3, () => {
      const template = dice.pick(dice.chance(0.25) ? pool.filter((one) => one.startsWith("log")) : statements);
      const [, word, kind, source] = /^(let|for) ([A-Z])(?: in (\w))?$/.exec(template) ?? [];
      const name = `${kind?.toLowerCase()}${serial++}`;
      if (depth > 1 && (word === "for" || /\b_\b/.test(template))) return "tick += 1;";
      if (word === "for")
        return `for ${name} in ${fill(source, scope, 3)}.take(count: 3) do ${fill("_", [...scope, name], depth)};`.replace(
          dice.chance(0.5) ? ".take(count: 3)" : "",
          "",
        );
      const text = word
        ? `let ${name} = ${fill(kind, scope, 2)};`
        : `${fill(template.replaceAll("LABEL", serial), scope, depth)};`;
      if (word) scope.push(name);
      return `${text} tick += 1;`;
    });
  };
  return [dice.pick(STARTS), ...block([], 0)];
}

const sourceOf = ([start, ...lines]) => `${TYPES}
${helpersFor(lines.join(""))}
pub @f (given: [int], first: int, second: int) -> [int] = {
let (a, b, c) = (first, second, 0);
${start}
for _ in 0..3 do {
${lines.join("\n")}
};
[a, b, c] + ${END}
}`;

function* fewerLines(lines) {
  for (const at of lines.keys()) if (!lines[at].startsWith("let ")) yield lines.toSpliced(at, 1);
}

function outcomeOf(run) {
  try {
    return bounded(run);
  } catch (error) {
    if (error.name !== "Panic") throw error;
    return error.message;
  }
}

async function check(lines) {
  const source = sourceOf(lines);
  const [plain, optimised] = [await importText(source, { optimize: false }), await importText(source)];
  const pairs = /\b[abc] [-+=<>!]/.test(lines.join("")) ? EDGES.flatMap((a) => EDGES.map((b) => [a, b])) : [[0, 0]];
  for (const args of pairs) {
    const [expected, actual] = [plain, optimised].map(({ f }) => outcomeOf(() => f(Object.freeze([5, 6]), ...args)));
    if (!isDeepStrictEqual(actual, expected))
      throw new Fault(
        "optimised code differs",
        `f([5, 6], ${args.join(", ")})\nexpected ${expected}\n  actual ${actual}`,
      );
  }
}

export default { runs: 40, cases: arbitraryOf(randomBody, fewerLines), describe: (lines) => lines.join("\n"), check };
