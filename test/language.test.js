// The manual's examples run, and the list of codes, their examples and their page agree.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CompilerFailure, configurationFor, findSources, PROBLEMS, runTests } from "../dist/internals.js";
import { analyseText, folderWith, ori2js, renderAll, root } from "./support/programs.js";

const read = (...path) => readFileSync(join(root, ...path), "utf8");
const codesOf = (sources) => analyseText(sources).diagnostics.map(({ code, span }) => `${span.file.path} ${code}`);

for (const page of ["language.md", "functions.md", "calling-javascript.md"]) {
  test(`the examples of docs/${page} pass, with no warning`, async () => {
    const examples = [...read("docs", page).matchAll(/^```ori\n(.*?)^```$/gms)].map(([, text]) => text);
    const files = examples.map((text, at) => [text.match(/^\/\/ (\w+\.ori)\n/)?.[1] ?? `example${at}.ori`, text]);
    const faults = [];
    const ran = new Set();
    await runTests(
      findSources([folderWith(Object.fromEntries(files))]),
      { configuration: configurationFor({}), optimize: true, seconds: 60, silent: true },
      {
        compiled: (_, unexpected) => faults.push(...unexpected.map((one) => renderAll([one]))),
        finished({ file, name, status, message }) {
          if (status === "passed") ran.add(file);
          if (status === "failed") faults.push(`${name}: ${message}`);
        },
      },
    );
    assert.equal(faults, []);
    assert.is(ran.size, files.filter(([name]) => name.startsWith("example")).length);
    assert.ok(ran.size > 0);
  });
}

test("every code has one entry in docs/errors.md, which links to a snapshot that shows it", () => {
  const codes = Object.values(PROBLEMS).map(([code]) => code);
  const entries = [...read("docs/errors.md").matchAll(/^\| \[(\w+)\]\((.+?)\)/gm)];
  assert.equal(entries.map(([, code]) => code).sort(), codes.toSorted());
  for (const [, code, link] of entries) {
    assert.ok(existsSync(join(root, "docs", link)), `${code} has no snapshot`);
    const shown = [...read("docs", link).matchAll(/^(?:error|warning)\[(\w+)\]/gm)].map(([, found]) => found);
    assert.equal([...new Set(shown)], [code]);
  }
  for (const name of readdirSync(join(root, "snapshots/diagnostics")))
    assert.ok(codes.includes(name.slice(0, 5)), `${name} is named after no code`);
});

// No source text alone gives these three, so their snapshots hold only the report.
const REPORTS = {
  E0001: () =>
    ori2js(["check", "main.ori"], { cwd: folderWith({ "main.ori": Buffer.from([0x2f, 0x2f, 0xe9, 0x0a]) }) }).stderr,
  E0004() {
    const span = { file: { path: "main.ori", text: "@main () -> void = ()" }, start: 1, end: 5 };
    return renderAll([new CompilerFailure(new Error("an expression was never checked"), span).diagnostic]);
  },
  E0500: () =>
    ori2js(["test", "--coverage", "main.ori"], { cwd: folderWith({ "main.ori": "@one () -> int = 1\n" }) }).stderr,
};

for (const [code, report] of Object.entries(REPORTS))
  test(`reports/${code}.snap`, () => assert.fixture(report(), read("snapshots/reports", `${code}.snap`)));

const SHARED = { "base.ori": "pub trait Named { @name (self) -> str }\npub type Cat = {}" };
const NAMING = 'use "./base" { Named, Cat }\nimpl Named for Cat { @name (self) -> str = "cat" }';

test("an impl that repeats an imported one is reported once, at the later", () => {
  const sources = {
    "main.ori": 'use "./a" as a\nuse "./b" as b',
    "a.ori": NAMING,
    "b.ori": `use "./a" as a\n${NAMING}`,
  };
  assert.equal(codesOf({ ...sources, ...SHARED }), ["b.ori E2010"]);
});

test("impls of two unrelated modules clash in the module that imports both", () => {
  const sources = { "main.ori": 'use "./a" as a\nuse "./b" as b', "a.ori": NAMING, "b.ori": NAMING };
  assert.equal(codesOf({ ...sources, ...SHARED }), ["main.ori E2010"]);
});

test("a module alone decides whether its trait's method writes back", () => {
  const sources = {
    "main.ori": 'use "./base" { Step }\ntype N = { n: int }\nimpl Step for N { @step (self) -> void = self.n += 1 }',
    "base.ori": "pub trait Step { @step (self) -> void }",
  };
  assert.equal(codesOf(sources), ["main.ori E2039"]);
});

test("a plain binding does not stand for a trait that was not imported", () => {
  const sources = {
    "main.ori": 'use "./disk" { load }\n@main () -> int = with Disk = 1 in load()',
    "disk.ori": "pub trait Disk { @read () -> int }\npub @load () -> int uses Disk = Disk.read()",
  };
  assert.equal(codesOf(sources), ["main.ori E2014"]);
});

test("only the public overloads can be called from another module", () => {
  const library = "#!extensions\n#overload @f (a: int) -> int = a\n#overload pub @f (b: str) -> int = 0";
  const calling = (call) => codesOf({ "main.ori": `use "./lib" { f }\n@main () -> int = ${call}`, "lib.ori": library });
  assert.equal([calling('f("a")'), calling("f(1)")], [[], ["main.ori E2055"]]);
});

test("a test takes nothing and gives no value", () => {
  assert.equal(codesOf("@a tests _ (n: int) -> void = ()\n@b tests _ () -> bool = false"), [
    "main.ori E2045",
    "main.ori E2001",
  ]);
});

test.run();
