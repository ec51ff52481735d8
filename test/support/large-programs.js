// Programs that are large in one way each. A shape is `[size, source(n), answer(n)]`: `@answer` must give the answer.

const times = (n, make, separator = "") => Array.from({ length: n }, (_, at) => make(at)).join(separator);
const answer = (body, type = "int") => `pub @answer () -> ${type} = ${body}\n`;
const nest = (n, open, inside, close) => times(n, open) + inside + times(n, close);
const nested = (open, inside, close) => (n) =>
  `@f (x: int) -> int = ${nest(
    n,
    () => open,
    inside,
    () => close,
  )}\n${answer("f(1)")}`;
const chained = (operand, operator) => (n) => `@f (x: int) -> int = ${times(n, operand, operator)}\n${answer("f(1)")}`;
const matched =
  (type, value, arm, last = "_ -> -1") =>
  (n) =>
    `@f (x: ${type}) -> int = match x {\n${times(n, (at) => `${arm(at)} -> ${at},\n`)}${last}\n}\n${answer(`f(${value(n - 1)})`)}`;
const steps = (first, step, last) => (n) => answer(`{\n${first};\n${times(n, (at) => `${step(at)};\n`)}${last(n)}\n}`);
const one = () => 1;
const all = (n) => n;
const last = (n) => n - 1;
const next = (n) => n + 1;

export const DEEP = {
  parentheses: [256, nested("(1 + ", "x", ")"), next],
  blocks: [256, nested("{ let x = x + 1; ", "x", " }"), next],
  calls: [256, (n) => `@g (x: int) -> int = x + 1\n${nested("g(", "x", ")")(n)}`, next],
  ifs: [256, nested("if x > 0 then { ", "x", " } else { 0 }"), one],
  matches: [256, nested("match x { 0 -> 0, x -> ", "x", " }"), one],
  "matches in calls": [256, nested("match(x, 0 -> 0, x -> ", "x", ")"), one],
  runs: [256, nested("run(let x = x + 1, ", "x", ")"), next],
  loops: [
    256,
    (n) =>
      answer(
        `{ let n = 0; ${nest(
          n,
          () => "for _ in 0..1 do { ",
          "n += 1",
          () => " }",
        )}; n }`,
      ),
    one,
  ],
  lambdas: [256, nested("(x -> ", "x", ")(x + 1)"), next],
  callbacks: [256, nested("[x].map(x -> ", "x", ")[0]"), one],
  templates: [
    256,
    (n) =>
      answer(
        `${nest(
          n,
          () => "`a{",
          '""',
          () => "}`",
        )}.len()`,
      ),
    all,
  ],
  lists: [
    256,
    (n) =>
      answer(
        `${nest(
          n,
          () => "[",
          "1",
          () => "]",
        )}.len()`,
      ),
    one,
  ],
  maps: [
    256,
    (n) =>
      answer(
        `${nest(
          n,
          () => '{"a": ',
          "1",
          () => "}",
        )}.len()`,
      ),
    one,
  ],
  tuples: [
    256,
    (n) =>
      answer(
        `${nest(
          n,
          () => "(1, ",
          "1",
          () => ")",
        )}.0`,
      ),
    one,
  ],
  types: [
    256,
    (n) =>
      answer(
        `{ let x: ${nest(
          n,
          () => "Option<",
          "int",
          () => ">",
        )} = None; if x == None then 1 else 0 }`,
      ),
    one,
  ],
  patterns: [
    256,
    (n) =>
      answer(
        `match ${nest(
          n,
          () => "Some(",
          "1",
          () => ")",
        )} { ${nest(
          n,
          () => "Some(",
          "x",
          () => ")",
        )} -> x, _ -> 0 }`,
      ),
    one,
  ],
  negations: [256, nested("- - ", "x", ""), one],
};

export const LONG = {
  parameters: [
    255,
    (n) =>
      `@f (${times(n, (at) => `p${at}: int`, ", ")}) -> int = p${n - 1}\n${answer(`f(${times(n, (at) => `p${n - 1 - at}: ${n - 1 - at}`, ", ")})`)}`,
    last,
  ],
  sum: [5000, chained(() => "x", " + "), all],
  products: [5000, chained(() => "x * x", " + "), all],
  conjunction: [5000, (n) => `@f (x: int) -> bool = ${times(n, () => "x > 0", " && ")}\n${answer("int(f(1))")}`, one],
  fallbacks: [1000, (n) => `@f (x: Option<int>) -> int = ${times(n, () => "x ?? ")}1\n${answer("f(None)")}`, one],
  concatenation: [5000, (n) => `@f (x: str) -> str = ${times(n, () => "x", " + ")}\n${answer('f("a").len()')}`, all],
  pipeline: [5000, (n) => `@g (x: int) -> int = x + 1\n${answer(`1${times(n, () => " |> g")}`)}`, next],
  methods: [5000, (n) => answer(`1${times(n, () => ".abs()")}`), one],
  interpolations: [5000, (n) => `@f (x: int) -> str = \`${times(n, () => "{x}")}\`\n${answer("f(1).len()")}`, all],
  "else if": [
    2000,
    (n) => `@f (x: int) -> int = ${times(n, (at) => `if x == ${at} then ${at}\nelse `)}-1\n${answer(`f(${n - 1})`)}`,
    last,
  ],
  "int arms": [2000, matched("int", String, String), last],
  "string arms": [
    2000,
    matched(
      "str",
      (at) => `"s${at}"`,
      (at) => `"s${at}"`,
    ),
    last,
  ],
  "range arms": [
    2000,
    matched(
      "int",
      (at) => at * 3,
      (at) => `${at * 3}..${at * 3 + 2}`,
    ),
    last,
  ],
  "tuple arms": [
    2000,
    matched(
      "(int, int)",
      (at) => `(${at % 40}, ${at})`,
      (at) => `(${at % 40}, ${at})`,
    ),
    last,
  ],
  "guarded arms": [2000, matched("int", String, (at) => `y if y == ${at}`), last],
  "variant arms": [
    2000,
    (n) =>
      `#derive(Eq, Debug) type E = ${times(n, (at) => `V${at}`, " | ")}\n${matched(
        "E",
        (at) => `V${at}`,
        (at) => `V${at}`,
        "",
      )(n)}`,
    last,
  ],
  alternatives: [2000, (n) => answer(`match ${n - 1} { ${times(n, String, " | ")} -> 1, _ -> 0 }`), one],
  clauses: [
    2000,
    (n) =>
      `@f (0: int) -> int = 0\n${times(n, (at) => `@f (${at + 1}) -> int = ${at + 1}\n`)}@f (_) -> int = -1\n${answer(`f(${n})`)}`,
    all,
  ],
  fields: [
    1000,
    (n) =>
      `#derive(Eq, Comparable, Hashable, Debug, Clone) type S = { ${times(n, (at) => `f${at}: int`, ", ")} }\n${answer(`S { ${times(n, (at) => `f${at}: ${at}`, ", ")} }.f${n - 1}`)}`,
    last,
  ],
  "list literal": [100_000, (n) => answer(`[${times(n, String, ", ")}].len()`), all],
  "list of tuples": [20_000, (n) => answer(`[${times(n, (at) => `(${at}, Some("a"))`, ", ")}].len()`), all],
  "map literal": [100_000, (n) => answer(`{${times(n, (at) => `"k${at}": ${at}`, ",\n")}}.len()`), all],
  "string literal": [10_000_000, (n) => answer(`"${"a".repeat(n)}".len()`), all],
  comments: [200_000, (n) => `${"// A line of fifty characters, with its line end.\n".repeat(n)}${answer("1")}`, one],
  bindings: [
    5000,
    steps(
      "let v0 = 0",
      (at) => `let v${at + 1} = v${at} + 1`,
      (n) => `v${n}`,
    ),
    all,
  ],
  shadowing: [
    5000,
    steps(
      "let v = 0",
      () => "let v = v + 1",
      () => "v",
    ),
    all,
  ],
  updates: [
    5000,
    steps(
      "let xs: [int] = []",
      (at) => `xs = xs.push(${at})`,
      () => "xs.len()",
    ),
    all,
  ],
  branches: [
    5000,
    steps(
      "let n = 0",
      (at) => `if n == ${at} then n += 1`,
      () => "n",
    ),
    all,
  ],
  functions: [
    5000,
    (n) =>
      `${times(n, (at) => `@f${at} (x: int) -> int = 1 + f${at + 1}(x)\n`)}@f${n} (x: int) -> int = x\n${answer(`f${n - 1}(0)`)}`,
    one,
  ],
  constants: [
    256,
    (n) => `${times(n, (at) => `let $c${at} = $c${at + 1} + 1\n`)}let $c${n} = 0\n${answer("$c0")}`,
    all,
  ],
  impls: [
    2000,
    (n) =>
      `trait N { @n (self) -> int }\n${times(n, (at) => `type S${at} = { x: int }\nimpl S${at}: N { @n (self) -> int = ${at} }\n@f${at} () -> int = S${at} { x: 0 }.n()\n`)}${answer(`f${n - 1}()`)}`,
    last,
  ],
};

const doubling = (n) => `let t0 = (1, 1);\n${times(n, (at) => `let t${at + 1} = (t${at}, t${at});\n`)}`;
const flags = (n, make) => `(${times(n, make, ", ")})`;

/** Small programs that would take a naive compiler for ever. Each is `[source, "compiles" or its first error's code]`. */
export const EXPLOSIVE = {
  "or-patterns": [
    `@f (x: ${flags(40, () => "Option<int>")}) -> int = match x { ${flags(40, () => "Some(1) | Some(2) | None")} -> 1, _ -> 0 }`,
    "E0003",
  ],
  "pairs of columns": [
    `@f (x: ${flags(60, () => "bool")}) -> int = match x { ${times(30, (row) => `${flags(60, (at) => (at % 30 === row ? "true" : "_"))} -> ${row}, `)}_ -> -1 }`,
    "E0003",
  ],
  "types that double": [answer(`{ ${doubling(60)} 1 }`), "E0003"],
  "types that double, compared": [answer(`{ ${doubling(60)} int(t60 == t60) }`), "E0003"],
  "types that double, in an error": [answer(`{ ${doubling(60)} t60 }`), "E0003"],
  "lambdas that double": [
    answer(`{ let f0 = x -> (x, x);\n${times(30, (at) => `let f${at + 1} = x -> f${at}(f${at}(x));\n`)} f30(1); 1 }`),
    "E0003",
  ],
  "lambdas that call twice": [
    answer(`{ let f0 = x -> x;\n${times(40, (at) => `let f${at + 1} = x -> f${at}(f${at}(x));\n`)} f40(1) }`),
    "E0003",
  ],
  "functions that call twice": [
    `@f0 (x: int) -> int = x + 1\n${times(60, (at) => `@f${at + 1} (x: int) -> int = f${at}(f${at}(x))\n`)}${answer("f60(1)")}`,
    "compiles",
  ],
  "generic types that double": [
    `#derive(Eq) type T0<A> = { a: A, b: A }\n${times(40, (at) => `#derive(Eq) type T${at + 1}<A> = { a: T${at}<T${at}<A>> }\n`)}@f (x: T40<int>) -> bool = x == x`,
    "compiles",
  ],
  "cyclic impls": [
    `trait A { @a (self) -> int }\ntrait B { @b (self) -> int }\nimpl<T: B> T: A { @a (self) -> int = 1 }\nimpl<T: A> T: B { @b (self) -> int = 1 }\n${answer("1.a()")}`,
    "E2040",
  ],
  "impls that grow": [
    `trait A { @a (self) -> int }\nimpl<T> [T]: A where [[T]]: A, [(T, T)]: A { @a (self) -> int = 1 }\n${answer("[1].a()")}`,
    "E0003",
  ],
  "cyclic supertraits": [`trait A: B {}\ntrait B: A {}\n@f<T: A> (x: T) -> str = x.debug()`, "E2008"],
  "supertraits in diamonds": [
    `trait A0 { @a (self) -> int }\ntrait B0 {}\n${times(40, (at) => `trait A${at + 1}: A${at} + B${at} {}\ntrait B${at + 1}: A${at} + B${at} {}\n`)}@f<T: A40> (x: T) -> int = x.a()`,
    "compiles",
  ],
  "impls of supertraits in diamonds": [
    `trait A0 {}\ntrait B0 {}\nimpl int: A0 {}\nimpl int: B0 {}\n${times(16, (at) => ["A", "B"].map((name) => `trait ${name}${at + 1}: A${at} + B${at} {}\nimpl int: ${name}${at + 1} {}\n`).join(""))}`,
    "E0003",
  ],
  "mut arguments in each other": [
    `#!extensions\n@f (mut n: int) -> int = n\n${answer(`{ let xs = [0]; ${"f(xs[".repeat(30)}0${"])".repeat(30)} }`)}`,
    "compiles",
  ],
  "tasks that give tasks": [
    `@id<T> (x: T) -> T = x\n@f () -> void uses Async = { ${"timeout(op: id(() -> ".repeat(30)}1${"), after: 1s)".repeat(30)}; }`,
    "E0003",
  ],
  "polymorphic recursion": [
    `@f<T: Debug> (x: T, n: int) -> str = if n == 0 then x.debug() else f((x, x), n - 1)\n${answer("f(1, 3).len()")}`,
    "compiles",
  ],
  "endless const functions": [`$spin (n: int) -> int = spin(n + 1)\n@f (xs: [int, max spin(0)]) -> int = 1`, "E2046"],
  "endless constants": [`$spin (n: int) -> int = spin(n + 1)\nlet $never = spin(0)`, "E2046"],
  "types that all hold each other, sent to a task": [
    `${times(30, (at) => `type T${at} = End${at} | ${times(30, (to) => `To${at}_${to}(T${to})`, " | ")}\n`)}@f (t: T0) -> int uses Async = parallel(tasks: [() -> t]).len()`,
    "compiles",
  ],
  "exported types that grow": [
    "pub type Nest<T> = Flat(T) | Deep(Nest<(T, T)>)\npub @f (nest: Nest<int>) -> int = 1",
    "compiles",
  ],
  "const functions that branch": [
    `$fib (n: int) -> int = if n < 2 then n else fib(n - 1) + fib(n - 2)\n@f (xs: [int, max fib(90)]) -> int = 1`,
    "E2046",
  ],
  "constants that double": [
    `let $c0 = "ab"\n${times(60, (at) => `let $c${at + 1} = $c${at} + $c${at}\n`)}@f (s: str) -> int = match s { $c60 -> 1, _ -> 0 }`,
    "E2046",
  ],
  "cyclic types": [
    "type A = B\ntype B = A\n#derive(Eq, Default) type S = { s: S }\n@f (a: A) -> bool = a == a",
    "E2008",
  ],
  "unclosed brackets": [
    answer(times(120, (at) => ["(", "[", "{", "f(", "S { a: ", "`{", "match(", "(a, "][at % 8])),
    "E1001",
  ],
  "comparisons that look like type arguments": [answer(`[${times(200, () => "a < b", ", ")}].len()`), "E2003"],
  "nested defaults": [
    answer(
      `${nest(
        60,
        () => "{ [",
        "1",
        () => "] }",
      )}.len()`,
    ),
    "compiles",
  ],
  "endless parentheses": [
    answer(
      nest(
        100_000,
        () => "(",
        "1",
        () => ")",
      ),
    ),
    "E0003",
  ],
  "endless operators": [answer(`${"!".repeat(100_000)}true`, "bool"), "E0003"],
  "endless members": [answer(`x${".a".repeat(100_000)}`), "E0003"],
  "endless digits": [answer("9".repeat(1_000_000)), "E1002"],
  "many errors": [times(5000, (at) => `@f${at} () -> int = = 1\n`), "E1001"],
  "many unknown names": [times(5000, (at) => `@function${at} () -> int = missing${at}\n`), "E2003"],
};
