// What the flow analyses report, and how gravely. `‸` marks the line of the one diagnostic; a case with none is silent.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyseText, importText, renderAll } from "./support/programs.js";

function check(title, shared, cases) {
  for (const [expected, source, others = {}] of cases) {
    test(`${title}: ${source.replace(/\s+/g, " ").slice(0, 70)}`, () => {
      const text = `#!extensions\n${shared}\n${source}\n`;
      const { diagnostics } = analyseText({ "main.ori": text.replace("‸", ""), ...others });
      const lineOf = (offset) => text.slice(0, offset).split("\n").length;
      const found = diagnostics.map(({ severity, code, span }) => `${severity} ${code} ${lineOf(span.start)}`);
      assert.equal(found, expected ? [`${expected} ${lineOf(text.indexOf("‸"))}`] : [], renderAll(diagnostics));
    });
  }
}

const body = (statements) => `@f (c: bool) -> int = { let xs = [1];\n${statements} }`;

check("moves", "@eat (sink xs: [int]) -> int = xs.len()\n@risk () -> int = 1", [
  ["warning E2054", body('let _ = catch(expr: { eat(xs); panic(msg: "x"); 1 });\n‸xs.len()')],
  ["warning E2054", body("let _ = catch(expr: { eat(xs); xs = [2]; 1 });\n‸xs.len()")],
  [
    "warning E2054",
    body(
      "let _ = catch(expr: with(acquire: 1, action: _ -> 1, release: _ -> ()) + { eat(xs); xs = []; 1 });\n‸xs.len()",
    ),
  ],
  ["warning E2054", body("while eat(xs) > 5 do xs = [2];\n‸xs.len()")],
  ["error E2054", body("let _ = catch(expr: eat(xs));\n‸xs.len()")],
  ["error E2054", body("eat(xs); let _ = catch(expr: { risk(); xs = [2]; 1 });\n‸xs.len()")],
  ["error E2054", body("eat(xs); loop { if c then break; xs = [2]; break };\n‸xs.len()")],
  ["error E2054", body("eat(xs); for _ in 0..1 do xs = [2];\n‸xs.len()")],
  ["error E2054", body("for _ in 0..2 do {\n‸eat(xs); if c then continue; xs = [2] };\n0")],
  ["error E2054", body("match 1 { 1 if eat(xs) > 3 -> 0,\n‸_ -> xs.len() }")],
  ["", body("eat(xs); loop { xs = [2]; if c then break; eat(xs); }; xs.len()")],
  ["", body("eat(xs); while true do { xs = [2]; break }; xs.len()")],
  ["", body("eat(xs); loop:outer { loop { xs = [2]; break:outer } }; xs.len()")],
  ["", body("eat(xs); while { xs = [2]; c } do { eat(xs); }; xs.len()")],
  ["", body("eat(xs); let _ = catch(expr: { xs = [2]; risk() }); xs.len()")],
  ["", body("let _ = catch(expr: eat(xs)); xs = [2]; xs.len()")],
]);

const NOISY = { "lib.ori": 'pub @loud () -> int = { print(msg: "x"); 1 }' };

check(
  "constants",
  `use std.math.rand { Random, SeededRandom, random_int }
   trait K { @get () -> int; @twice () -> int uses K = K.get() * 2 }
   trait Says { @say (self) -> int }
   impl bool: Says { @say (self) -> int = noisy() }
   @noisy () -> int = { print(msg: "x"); 1 }
   @apply (f: () -> int) -> int = f()`,
  [
    ["error E2046", "‸let $X = noisy()"],
    ["warning E2046", "‸let $X = [1].map(n -> n).len() + noisy()"],
    ["warning E2046", "‸let $X = [1].map(n -> random_int(0, n))"],
    ["warning E2046", "‸let $X = apply(() -> noisy())"],
    ["warning E2046", "let $ALL = [() -> noisy()]\n‸let $X = $ALL[0]()"],
    ["warning E2046", "‸let $X = { let one: Says = true; [one].map(it -> it.say()) }"],
    ["warning E2046", "‸let $X = with K = handler(state: 0) { get: s -> (s, noisy()) } in K.twice()"],
    ["warning E2046", "‸let $X = with K = handler(state: 0) { get: s -> (s, s) } in random_int(0, K.get())"],
    ["warning E2046", 'use "./lib" { loud }\n‸let $X = loud()', NOISY],
    ["", "let $X = with Random = SeededRandom.new(seed: 1) in [1].map(n -> random_int(0, n))"],
    ["", "let $X = with Print = handler(state: 0) { print: (n, _) -> (n + 1, ()) } in noisy()"],
    ["", 'let $X = [("a", noisy), ("b", () -> noisy())].map((name, f) -> (name + "!", f))'],
    ["", "let $X: [Says] = [true]"],
    ["error E2008", "impl int: K { @get (self) -> int = X }\n‸let $X: int = with K = 0 in K.get()"],
    ["error E2008", "impl int: K { @get (self) -> int = X }\n‸let $X: int = with K = 0 in K.twice()"],
    ["error E2008", "def impl K { @get () -> int = X; @twice () -> int = 0 }\n‸let $X: int = K.get()"],
    ["error E2008", "‸let $X: int = with K = handler(state: 0) { get: s -> (s, X) } in K.get()"],
    ["error E2008", "@read () -> int = X\n‸let $X: int = [read].map(f -> f()).sum()"],
    ["error E2008", "@read () -> int = X\n‸let $X: int = apply([read][0])"],
    [
      "error E2008",
      "impl int: Says { @say (self) -> int = X }\n@ask<T: Says> (it: T) -> int = it.say()\n‸let $X: int = ask(1)",
    ],
    [
      "warning E2008",
      "impl int: K { @get (self) -> int = if self > 0 then X else 0 }\n‸let $X: int = with K = 0 in K.get()",
    ],
  ],
);

check(
  "calls of values",
  `@slow () -> int uses Async = 1
   @fast () -> int = 2
   type Pair = { a: () -> int, b: () -> int }
   @first<T> (items: [T]) -> T = items[0]`,
  [
    ["error E2050", "‸@f () -> int = [slow][0]()"],
    ["error E2050", "@f (c: bool) -> int = { let g = if c then () -> slow() else slow;\n‸g() }"],
    ["error E2050", "‸@f () -> int = (Pair { a: fast, b: slow }.b)()"],
    ["error E2050", '‸@f () -> int = {"a": slow}["a"].unwrap()()'],
    ["error E2050", "‸@f () -> int = first([slow])()"],
    ["error E2050", "let $ALL = [slow]\n‸@f () -> int = $ALL[0]()"],
    ["error E2050", "‸let $X = (slow, 1).0()"],
    ["warning E2050", "@f (c: bool) -> int = { let g = if c then fast else slow;\n‸g() }"],
    ["warning E2050", "@f (c: bool) -> int = { let g = fast; if c then g = slow;\n‸g() }"],
    ["warning E2050", "‸@f (c: bool) -> int = if c then [slow][0]() else 0"],
    ["warning E2050", "‸@f () -> [int] = for g in [slow, fast] yield g()"],
    ["", "@f () -> int = { let pair = Pair { a: fast, b: slow }; (pair.a)() }"],
    ["", "@f () -> () -> int = () -> [slow][0]()"],
    ["", "@f () -> int uses Async = [slow][0]()"],
  ],
);

const NEEDS =
  "trait A { @a () -> int }\ntrait B { @b () -> int }\nimpl int: A { @a (self) -> int uses B = B.b() }\nimpl bool: B { @b () -> int = 1 }";

check("providers", NEEDS, [
  ["warning E2014", "‸@f () -> int = with A = 1 in A.a()"],
  ["warning E2014", "trait C: A {}\nimpl int: C {}\n‸@f () -> int = with C = 1 in C.a()"],
  ["warning E2014", "def impl A { @a () -> int uses B = B.b() }\n‸@f () -> int = A.a()"],
  ["warning E2014", "def impl A { @a () -> int uses B = B.b() }\n@g () -> int uses A = A.a()\n‸@f () -> int = g()"],
  ["", "@f () -> int uses B = with A = 1 in A.a()"],
  ["", "@f () -> int = with A = 1, B = true in A.a()"],
  ["", "@f () -> int = with B = true in with A = 1 in A.a()"],
  ["", "def impl B { @b () -> int = 2 }\n@f () -> int = with A = 1 in A.a()"],
  [
    "warning E2017",
    'use "./lib" { T }\nimpl int: T {\n‸@t (self) -> int uses B = B.b() }',
    { "lib.ori": "pub trait B { @b () -> int }\npub trait T { @t (self) -> int uses B }" },
  ],
]);

check("const expressions", '@half (n: int) -> int = n / 2\n@noisy () -> int = { print(msg: "x"); 1 }', [
  ["error E2046", "‸type T = { xs: [int, max noisy()] }"],
  ["error E2046", "‸type T = { xs: [int, max 5s] }"],
  ["error E2046", "‸type T = { xs: [int, max half(1) / half(1)] }"],
  ["error E2046", "‸let $X = [1, 2][half(4)]"],
  ["error E2046", "@f (n: int) -> int = {\n‸let xs: [int, max n + 1] = []; 0 }"],
  ["error E2046", "@f () -> int = {\n‸let xs: [int, max f()] = []; 1 }"],
  ["error E2001", "‸type T = { xs: [int, max half(true)] }"],
  ["", "@f (n: int) -> int = if $debug && n > 0 then 1 else 2"],
]);

// Not a fixture, since tsc refuses to await any value that has a `then`.
test("a field named `then` makes no promise", async () => {
  const { results } = await importText(`
    use std.async { sleep }
    type Then<T> = { then: T }
    type Chain = Link(then: (int) -> int) | End
    @slow (n: int) -> int uses Async = { sleep(0ms); n + 1 }
    @wrap<T> (value: T) -> Then<T> uses Async = Then { then: value }
    @pass<T> (value: T) -> T uses Async = { sleep(0ms); value }
    pub @results () -> [int] uses Async = {
        let step = wrap((n: int) -> n * 2);
        let doubled = (pass(step).then)(4);
        step.then = slow;
        let linked = match pass(Link(then: n -> n)) { Link(next) -> next(3), End -> 0 };
        [doubled, ([step].map(one -> pass(one))[0].then)(4), linked]
    }`);
  assert.equal(await results(), [8, 5, 3]);
});

test.run();
