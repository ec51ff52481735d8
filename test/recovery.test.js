// Code that is being typed keeps as much of its tree as can be guessed, and gives one error for each fault.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { isError, locate, parse, textOf } from "../dist/internals.js";
import { oriFilesUnder } from "./support/matchers.js";
import { analyseText, folderWith, ori2js, renderAll } from "./support/programs.js";

function nodesOf(tree) {
  if (typeof tree !== "object" || tree === null) return [];
  return [tree, ...Object.entries(tree).flatMap(([key, child]) => (key === "span" ? [] : nodesOf(child)))];
}

const bound = (tree) => nodesOf(tree).flatMap(({ kind, pattern }) => (kind === "let" ? [pattern.name.text] : []));

/** Each stands on a line of its own between two statements, and `big.` has no name after it. */
const UNFINISHED = [
  "big.",
  "big.;",
  "big. // to do",
  "let size = big.",
  "print(msg: big.",
  "print(msg: big.);",
  "pair(big., 2);",
  "[1].map(n -> big.",
  "[1].map(n -> { pair(n, big.",
  "let text = `a {big.} b`;",
  "let text = `a {big.",
  "let p = Point { x: big. };",
  "if big.",
  "if big. then 1 else 2;",
  "if pair(1, big.",
  "for n in big.",
  "while 1 < big.",
  "match big.",
  "match 1 { 0 -> big., _ -> 2 };",
  "let list = [1, big.",
];

const FOLLOWERS = ["let after = 2;", "for n in [1] do print(msg: `{n}`);\n    let after = 2;"];

for (const line of UNFINISHED) {
  test(`unfinished: ${line}`, () => {
    for (const follower of FOLLOWERS) {
      const text = `@f (big: [int]) -> int = {\n    let before = 1;\n    ${line}\n    ${follower}\n    after\n}\n\n@g () -> str = f([])\n`;
      const { items } = parse({ path: "main.ori", text });
      const holes = nodesOf(items[0]).filter(({ kind, name }) => kind === "member" && name.text === "");
      const dot = text.indexOf("big.") + "big.".length;
      assert.equal(
        holes.map(({ object, name }) => [textOf(object.span), name.span.start, name.span.end]),
        [["big", dot, dot]],
      );
      assert.equal([bound(items[0])[0], bound(items[0]).at(-1)], ["before", "after"]);
      // The caller is still checked against the signature.
      assert.equal(
        analyseText(text).diagnostics.map(({ code }) => code),
        ["E1001", "E2001"],
      );
    }
  });
}

for (const line of [
  "pair(1 2 @ %, 3);",
  "let lost = * 3;",
  "pair(1, );;)",
  "let x = 1 +",
  "pair(1,",
  "match 1 { 0 => 1, _ -> 2 };",
  "if before > 1 { 1 } else { 2 };",
  "[1].map(n ->",
  "[1].map(n -> {",
  "pair(1, +);\n    pair(*, 2);",
]) {
  test(`a faulty statement spares the others: ${line}`, () => {
    const text = `@f () -> int = {\n    let before = 1;\n    ${line}\n    let after = 2;\n    after\n}\n`;
    const { items, diagnostics } = parse({ path: "main.ori", text });
    assert.is(diagnostics.length, 1);
    assert.equal([bound(items[0])[0], bound(items[0]).at(-1)], ["before", "after"]);
  });
}

const program = (member, indent = "    ") => `type Counter = { n: int }
trait Step { @first (self) -> int; @middle (self) -> int; @last (self) -> int }
impl Counter: Step {
${indent}@first (self) -> int = self.last()
${indent}${member}

${indent}pub @last (self) -> int = "wrong"
}

@main () -> void = print(msg: \`{Counter { n: 1 }.first() + Counter { n: 1 }.middle()}\`)
`;

for (const member of [
  "@middle (self) -> int = self.",
  "@middle (self) -> int = { self. }",
  "@middle (self) -> int = { [1].map(n -> self.",
  "@middle (self) -> int = {",
  "@middle (self) -> int =",
  "@middle (self) -> int = (1 2 3",
  "@middle (self, ) -> = 1",
  "@middle (self -> int = { 1 }",
  "fn middle(self) -> int { 1 }",
]) {
  test(`one broken method spares the rest: ${member}`, () => {
    for (const indent of ["    ", ""]) {
      const { diagnostics } = analyseText(program(member, indent));
      assert.equal(
        diagnostics.map(locate).map(({ line, code }) => `${line} ${code}`),
        ["5 E1001", "7 E2001"],
        renderAll(diagnostics),
      );
    }
  });
}

for (const [name, impl, errors] of [
  ["the last method", "impl P {\n  @a (self) -> int = 1\n  @b (self) -> int = self.\n}", 1],
  ["the last method, with a brace open", "impl P {\n  @a (self) -> int = 1\n  @b (self) -> int = { self.\n}", 1],
  ["on one line", "impl P { @a (self) -> int = self. @b (self) -> int = self. }", 2],
  ["no closing brace", "impl P {\n  @a (self) -> int = 1\n  @b (self) -> int = 2", 1],
  ["a constant inside", "impl P {\n  @a (self) -> int = 1;\n  let $N = 1\n  @b (self) -> int = 2\n}", 1],
]) {
  test(`an impl keeps its methods: ${name}`, () => {
    const { diagnostics } = analyseText(
      `type P = {}\n${impl}\n\n@f (p: P) -> int = p.a() + p.b() + g()\n@g () -> int = 1\n`,
    );
    assert.equal(
      diagnostics.map(({ code }) => code),
      Array(errors).fill("E1001"),
      renderAll(diagnostics),
    );
  });
}

test("a repaired body never runs, and its error is never the one that a test expects", () => {
  const cwd = folderWith({
    "lib.ori": "pub @one () -> int = (1\n",
    "uses.ori": 'use "./lib" { one }\n@test_one () -> void = assert_eq(one(), 1)\n',
    "expects.ori": '#compile_fail("expected")\n@test_bad () -> void = (1\n',
  });
  for (const file of ["uses.ori", "expects.ori"]) {
    const { status, stdout, stderr } = ori2js(["test", file], { cwd });
    assert.is(status, 1);
    assert.match(stdout, "0 passed, 1 failed");
    assert.match(stderr, "E1001");
  }
});

test("whatever is cut from a file, spans stay inside it and the checker does not fail", () => {
  const texts = oriFilesUnder("fixtures/declarations", "fixtures/pitfalls")
    .map((path) => readFileSync(path, "utf8").slice(0, 2500))
    .filter((text) => !text.includes('use "'));
  const cuts = fc.tuple(fc.constantFrom(...texts), fc.nat(2500), fc.nat(30), fc.constantFrom("", ".", "(", "{", "`"));
  fc.assert(
    fc.property(cuts, ([whole, at, length, typed]) => {
      const text = whole.slice(0, at) + typed + whole.slice(at + length);
      const { diagnostics, modules } = analyseText(text);
      for (const { span } of [...nodesOf(modules[0].parsed.items), ...diagnostics])
        assert.ok(!span || (span.file.text === text && span.start <= span.end && span.end <= text.length));
      assert.not(diagnostics.some((one) => isError(one) && one.code === "E0004"));
    }),
    { seed: 14, numRuns: Number(process.env.ORI_RUNS ?? 40), endOnFailure: true },
  );
});

test.run();
