// Natural lines that Ori refuses get a help that compiles, and those that lose a write or a result get a warning.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyse, configurationFor, FILE_HOST, textOf } from "../dist/internals.js";
import { oriFilesUnder } from "./support/matchers.js";
import { analyseText, renderAll, root } from "./support/programs.js";

const program = (line) => `type Tally = { n: int }
impl Tally {
    @bump (self) -> void = self.n += 1
    @take (self) -> int = { self.n += 1; self.n }
    @announce (self) -> void = { self.n += 1; print(msg: "bumped") }
    @doubled (self) -> Tally = Tally { n: self.n * 2 }
}
@next (s: int) -> (int, int) = (s, s + 1)
@save (n: int) -> Result<void, str> = { print(msg: "saved"); Ok(()) }
@checked (n: int) -> int = { assert(n > 0); n }
@noisy (n: int) -> int = { print(msg: "called"); n }
@f (n: int, text: str, f: (int) -> Result<int, str>) -> Result<int, str> = {
    let xs = [1, 2];
    let grid = [[1]];
    let m = {"a": 1};
    let tallies = {"a": Tally { n: 1 }};
    let lists = {"a": [1]};
    ${line}
    Ok(n)
}
`;

const diagnosticsOf = (line) => analyseText(program(line)).diagnostics;

/** `[what was written, a part of the help, the line as the help has it]` */
const REFUSED = [
  ['m["a"] += 1;', "`m[key] = (m[key] ?? 0) + 1`", 'm["a"] = (m["a"] ?? 0) + 1;'],
  ['m["a"] *= 2;', "update_or(key, 0, n -> n * 1)", 'm = m.update_or("a", 0, n -> n * 1);'],
  ['tallies["a"].n = 2;', "`m[key] = entry`", 'let e = tallies["a"] ?? Tally { n: 0 }; e.n = 2; tallies["a"] = e;'],
  ['lists["a"][0] = 2;', "`entry[index]`", 'let e = lists["a"] ?? [0]; e[0] = 2; lists["a"] = e;'],
  ['tallies["a"].bump();', "`entry.bump(...)`", 'let e = tallies["a"].unwrap(); e.bump(); tallies["a"] = e;'],
  ["let _ = grid.first().len();", "take the value out first", "let _ = (grid.first() ?? []).len();"],
  ['if n < 0 then Err("negative");', "`Err(...)?`", 'if n < 0 then Err("negative")?;'],
  ["if n < 0 then save(n);", "with `?`", "if n < 0 then save(n)?;"],
  ["let _ = () -> { if n < 0 then None; Some(1) };", "`None?`", "let _ = () -> { if n < 0 then None?; Some(1) };"],
  ["let _ = text[1..2];", ".substring(start:, end:)", "let _ = text.substring(start: 1, end: 2).take(1).skip(1);"],
  ['let s = text; s[0] = "a";', "text.take(i)", 'let _ = text.take(n) + "a" + text.skip(n + 1);'],
  ["let _ = xs.min_with(x -> x);", "`min_by_key`", "let _ = xs.min_by_key(x -> x);"],
  ["let _ = xs.iter().swap(0, 1);", ".collect().swap(", "let _ = xs.iter().collect().swap(0, 1);"],
  ["let _ = xs.iter()[0];", "`.collect()`", "let _ = xs.iter().collect()[0];"],
  ["let _ = [0] * 3;", ".repeat(count: 3)", "let _ = [0].repeat(count: 3);"],
  ["let _ = [0; 3];", "for _ in 0..10 yield 0", "let _ = for _ in 0..10 yield 0;"],
  ["let _ = text.frobnicate();", "`extend`", ""],
  ["let _ = `body { color }`;", "`{{`", "let _ = `body {{ color }}`;"],
  ['let _ = `{"a": "b"}`;', "`{{`", 'let _ = `{{"a": "b"}}`;'],
  [
    "while let Some(x) = xs.first() do { xs = xs.skip(x); };",
    "loop match value { Some(x) -> { ... }, _ -> break }",
    "loop match xs.first() { Some(x) -> { xs = xs.skip(x); }, _ -> break };",
  ],
];

for (const [line, help, mended] of REFUSED) {
  test(`help for ${line}`, () => {
    const found = diagnosticsOf(line);
    assert.equal(
      found.map(({ severity }) => severity),
      ["error"],
      renderAll(found),
    );
    assert.match(found[0].help, help);
    assert.is(renderAll(diagnosticsOf(mended)), "");
  });
}

/** For each code, `[the line, the marked text]`. */
const WARNED = {
  E2034: [['print(msg: `{"a": 1}`);', ": 1"]],
  W3007: [
    ["xs.push(1);", "xs.push(1)"],
    ["if n > 0 then { xs.push(1); };", "xs.push(1)"],
    ["for x in 0..n do xs.push(x);", "xs.push(x)"],
    ["match n { 0 -> xs.push(1), _ -> xs };", "xs.push(1)"],
    ["grid[0].push(1);", "grid[0].push(1)"],
    ["xs.pop();", "xs.pop()"],
    ["text.trim();", "text.trim()"],
    ["text.len();", "text.len()"],
    ["xs.map(x -> x > 0);", "xs.map(x -> x > 0)"],
    ["xs[0] == 5;", "xs[0] == 5"],
    ["next(n);", "next(n)"],
    ["let t = Tally { n }; t.doubled();", "t.doubled()"],
    ["save(n);", "save(n)"],
    ["f(n);", "f(n)"],
    ["for x in xs do save(x);", "save(x)"],
    ["if n > 0 then save(1) else { save(2)?; Ok(()) };", "save(1)"],
    ['if n < 0 then { Err("negative"); };', 'Err("negative")'],
    ["n |> save();", "save()"],
  ],
  W3009: [
    ['match lists["a"] { Some(row) -> row[0] = 1, None -> () };', "row[0] = 1"],
    ['match lists["a"] { Some(row) -> row = row.push(1), None -> () };', "row = row.push(1)"],
    ['match m["a"] { Some(c) -> c += 1, None -> () };', "c += 1"],
    ['match tallies["a"] { Some(t) -> t.bump(), None -> () };', "t"],
    ['match tallies["a"] { Some(t) -> for _ in 0..n do t.n += 1, None -> () };', "t.n += 1"],
    ['for _ in 0..n do match tallies["a"] { Some(t) -> { print(msg: `{t.n}`); t.n = 2 }, None -> () };', "t.n = 2"],
    ['tallies["a"].unwrap().bump();', 'tallies["a"].unwrap().bump()'],
    ['(tallies["a"] ?? Tally { n }).take();', '(tallies["a"] ?? Tally { n }).take()'],
    ["let qs = [xs.to_fixed<4>()]; qs.first().unwrap().push(1);", "qs.first().unwrap().push(1)"],
    ["let row = grid[0]; row[0] = 5;", "row[0] = 5"],
    ['let t = tallies["a"].unwrap(); t.n += 1;', "t.n += 1"],
    ["for item in grid do { let row = item; row[0] = 5 };", "row[0] = 5"],
    ["while !xs.is_empty() do { let top = xs.pop(); xs = xs.push(top ?? 0) };", "xs.pop()"],
    ["let top = xs.pop(); print(msg: `{top ?? 0} {xs}`);", "xs.pop()"],
    ["let [row, ..] = grid; row[0] = 5;", "row[0] = 5"],
  ],
  W3010: [
    ["let s = 0; for _ in 0..3 do { let (v, s) = next(s:); print(msg: `{v}`) };", "s"],
    ["let total = 0; for x in xs do { let total = total + x; };", "total"],
    ["let found = false; while !found do { if n > 0 then { let found = true; } };", "found"],
  ],
  W3011: [
    ["let i = 0; while i < text.len() do { print(msg: text[i]); i += 1 };", "text[i]"],
    ['let s = "é1"; for i in 0..s.len() do print(msg: s[i]);', "s[i]"],
    ["let size = len(text); for i in 1..size do print(msg: text[i - 1]);", "text[i - 1]"],
    ["print(msg: text[text.len() - 1]);", "text[text.len() - 1]"],
  ],
};

for (const [code, cases] of Object.entries(WARNED)) {
  for (const [line, marked] of cases) {
    test(`${code} for ${line}`, () => {
      const found = diagnosticsOf(line);
      assert.equal(
        found.map((one) => [one.code, textOf(one.span)]),
        [[code, marked]],
        renderAll(found),
      );
    });
  }
}

for (const line of [
  "let _ = xs.push(1); let _ = save(n);",
  "noisy(n); checked(n); xs.first().unwrap(); dbg(n);",
  "xs.map(x -> noisy(x) > 0); xs.iter().map(noisy).count();",
  "let _ = catch(expr: { 10 / n; () }); assert_panics(() -> { xs[n]; () });",
  "let t = Tally { n }; t.take(); let q = xs.to_fixed<4>(); q.push(1); q.try_push(2);",
  'print(msg: `{tallies["a"].unwrap().take()}`); tallies["a"].unwrap().announce();',
  'match lists["a"] { Some(row) -> { row[0] = 1; lists["a"] = row }, None -> () };',
  'match tallies["a"] { Some(t) -> print(msg: `{t.take()}`), None -> () };',
  'match tallies["a"] { Some(t) -> t.announce(), None -> () };',
  'match m["a"] { Some(c) -> while c < n do c += 1, None -> () };',
  'match m["a"] { Some(c) -> { c += 1; print(msg: `{xs.map(x -> x + c)}`) }, None -> () };',
  'match m["a"] { Some(c) -> for _ in 0..n do c = noisy(c), None -> () };',
  "let row = grid[0]; let _ = catch(expr: { row[0] = 5; checked(n) }); grid[0] = row;",
  "let (v, s) = next(n); (v, s) = next(s); print(msg: `{v}`);",
  "let copy = xs; copy[0] = 5; assert_eq(xs[0], 1);",
  "while !xs.is_empty() do { let top = xs.pop(); xs = xs.drop_last() };",
  "let top = xs.pop(); assert_eq((xs, top), ([1, 2], Some(2)));",
  "for x in xs do { let n = n + x; print(msg: `{n}`); let x = 1; let _xs = 2; };",
  "for i in 0..text.char_count() do print(msg: text[i]); print(msg: text[# - 1]);",
  'let s = "abc"; for i in 0..s.len() do print(msg: s[i]);',
  "for i in 0..xs.len() do print(msg: text[i]);",
]) {
  test(`no warning for ${line}`, () => assert.is(renderAll(diagnosticsOf(line)), ""));
}

for (const folder of ["examples", "../shared/programs"]) {
  (existsSync(resolve(root, folder)) ? test : test.skip)(`no such warning fires in ${folder}`, () => {
    const { diagnostics } = analyse(oriFilesUnder(folder), FILE_HOST, configurationFor({}));
    assert.is(renderAll(diagnostics.filter(({ code }) => code in WARNED)), "");
  });
}

test.run();
