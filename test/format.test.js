// The formatter gives one layout, keeps the tree and the comments, and touches no file that it cannot format.
import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { concreteTree, format, parse } from "../dist/internals.js";
import { programs, sourcesOf } from "./fuzz/programs/generator.js";
import { oriFilesUnder } from "./support/matchers.js";
import { folderWith, ori2js, renderAll, root } from "./support/programs.js";

const sample = (name) => readFileSync(join(root, "test/formatting", name), "utf8");

function formatted(source) {
  const { text, diagnostics } = format(source);
  if (diagnostics) throw new Error(`${renderAll(diagnostics)}\n${source}`);
  return text;
}

for (const name of ["constructs", "comments"]) {
  test(`the layout of ${name}`, () => {
    const expected = sample(`${name}.expected`);
    for (const source of [sample(`${name}.input`), expected, expected.replace(/^ +/gm, "")])
      assert.fixture(formatted(source), expected);
  });
}

test("a declaration may fill the line exactly, not counting its `;`", () => {
  const line = (length) => `@${"f".repeat(length - 21)} (x: int) -> int = x;\n`;
  assert.is(line(100).indexOf(";"), 100);
  assert.is(formatted(line(100)), line(100));
  assert.match(formatted(line(101)), /\(\n {4}x: int,\n\) -> int = x;\n$/);
});

test("spaces and commas that have a meaning stay", () => {
  for (const body of ["- 1.abs()", "-1.abs()", "a? ?", "(1,)", "(1)", "`a\n  b  \n`", 'r"\\d"', "0xdead_BEEF"])
    assert.match(formatted(`@f () -> int = { ${body} }`), body);
  assert.is(formatted("@f () -> void = { a() }"), "@f () -> void = {\n    a()\n}\n");
  assert.is(formatted("@f () -> void = { a();; }"), "@f () -> void = {\n    a();\n}\n");
  assert.is(formatted("$a = 0..; $b = 1;"), "$a = 0..;\n$b = 1\n");
});

test("an error is reported, unless it is what a test is about", () => {
  const body = "() -> int = {\n  let a = 1\n  a\n}\n";
  assert.match(format(`@f ${body}`).diagnostics[0].message, "expected `;`");
  assert.is(formatted(`#compile_fail("expected")\n@f ${body}`), `#compile_fail("expected")\n@f ${body}`);
  const deep = format(`@f () -> int = ${"(".repeat(50_000)}1${")".repeat(50_000)}`);
  assert.is(deep.diagnostics[0].code, "E0003");
});

const treeOf = (text) =>
  JSON.stringify(
    parse({ path: "main.ori", text }).items.filter(({ kind }) => kind !== "use"),
    (key, value) => (key === "span" ? undefined : typeof value === "bigint" ? `${value}n` : value),
  );

test("the concrete tree holds all of a file but its white space", () => {
  for (const path of oriFilesUnder("fixtures/pitfalls", "examples")) {
    const text = readFileSync(path, "utf8");
    const { tokens, comments } = concreteTree(parse({ path, text }));
    const pieces = [...tokens, ...comments].sort((a, b) => a.start - b.start);
    assert.ok(pieces.every((piece) => piece.text === text.slice(piece.start, piece.end)));
    const joined = pieces.map((piece) => piece.text).join("");
    assert.is(joined.replace(/\s/g, ""), text.replace(/\s/g, ""), path);
  }
});

test("generated programs, with comments anywhere, keep their tree and their comments, and format only once", () => {
  const notes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(" ", "\n", "\n\n")), { maxLength: 30 });
  const property = fc.property(programs, notes, (program, places) => {
    for (const plain of Object.values(sourcesOf(program))) {
      // After these tokens a line break changes nothing.
      const gaps = concreteTree(parse({ path: "main.ori", text: plain })).tokens.filter(({ text }) =>
        /^(?:[,;([{=:+*]|->|&&|then|else|do|let|in)$/.test(text),
      );
      const chosen = new Map(places.map(([at, before]) => [gaps[at % gaps.length]?.end ?? 0, before]));
      let source = plain;
      for (const [at, before] of [...chosen].sort(([a], [b]) => b - a))
        source = `${source.slice(0, at)}${before}// note ${at}\n${source.slice(at)}`;
      const text = formatted(source);
      assert.is(treeOf(text), treeOf(plain));
      assert.equal(text.match(/\/\/ note \d+$/gm), source.match(/\/\/ note \d+$/gm));
      assert.is(formatted(text), text);
      assert.is(formatted(text.replace(/^ +/gm, "")), text);
    }
  });
  fc.assert(property, { seed: 17, numRuns: Number(process.env.ORI_RUNS ?? 12), endOnFailure: true });
});

const UNTIDY = "@f(x:int)->int=x\n";
const TIDY = "@f (x: int) -> int = x;\n";
const BROKEN = "@g()->int=(1\n";

test("fmt rewrites what it can, and leaves a file with a syntax error as it is", () => {
  const cwd = folderWith({
    "a.ori": BROKEN,
    "lib/b.ori": UNTIDY,
    "c.ori": TIDY,
    "d.ori": Buffer.from([0x2f, 0x2f, 0xe9]),
  });
  chmodSync(join(cwd, "lib/b.ori"), 0o750);
  const untouched = statSync(join(cwd, "c.ori")).ino;
  const { status, stderr } = ori2js(["fmt", "."], { cwd });
  assert.is(status, 1);
  assert.match(stderr, /E1001.*a\.ori:1.*not valid UTF-8.*d\.ori/s);
  assert.equal(
    ["a.ori", "lib/b.ori", "d.ori"].map((name) => readFileSync(join(cwd, name), "latin1")),
    [BROKEN, TIDY, "//\xe9"],
  );
  assert.is(statSync(join(cwd, "lib/b.ori")).mode & 0o777, 0o750);
  assert.is(statSync(join(cwd, "c.ori")).ino, untouched);
  assert.equal(readdirSync(join(cwd, "lib")), ["b.ori"]);
});

test("--check, --diff and --stdin write no file", () => {
  const cwd = folderWith({ "a.ori": UNTIDY, "b.ori": TIDY });
  const run = (args, input) => Object.values(ori2js(["fmt", ...args], { cwd, input }));
  assert.equal(run(["--check", "."]), [1, "a.ori\n", ""]);
  assert.equal(run(["--check", "b.ori"]), [0, "", ""]);
  assert.equal(run(["--diff", "."]), [0, `--- a.ori\n+++ a.ori\n@@ -1,1 +1,1 @@\n-${UNTIDY}+${TIDY}`, ""]);
  assert.equal(run(["--stdin"], UNTIDY), [0, TIDY, ""]);
  assert.equal(run(["--stdin", "--check"], UNTIDY), [1, "stdin\n", ""]);
  const [status, stdout, stderr] = run(["--stdin", "named.ori"], BROKEN);
  assert.equal([status, stdout], [1, ""]);
  assert.match(stderr, "named.ori:1");
  assert.is(run([])[0], 2);
  assert.is(readFileSync(join(cwd, "a.ori"), "utf8"), UNTIDY);
});

test("a file keeps its line endings, its byte order mark and its encoding", () => {
  const saved = (text) => {
    const windows = `\ufeff// é\n${text}`.replaceAll("\n", "\r\n");
    return {
      "a.ori": Buffer.from(windows),
      "b.ori": Buffer.from(windows, "utf16le"),
      "c.ori": Buffer.from(windows, "utf16le").swap16(),
    };
  };
  const cwd = folderWith(saved(UNTIDY));
  assert.is(ori2js(["fmt", "."], { cwd }).status, 0);
  for (const [name, bytes] of Object.entries(saved(TIDY))) assert.ok(readFileSync(join(cwd, name)).equals(bytes), name);
});

test.run();
