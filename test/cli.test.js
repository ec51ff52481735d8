import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, node, ori2js, root } from "./support/programs.js";

const SHAPES = join(root, "examples/shapes/main.ori");
const REPORT = "circle: 12.57\nrectangle: 12.00\nsquare: 25.00\ntotal: 49.57\n";

test("run prints, takes arguments and exits with the status of @main", () => {
  const cwd = folderWith({ "a.ori": "@main (args: [str]) -> int = { print(msg: args.debug()); 7 }" });
  assert.equal(ori2js(["run", "a.ori", "--", "--x", "y"], { cwd }), {
    status: 7,
    stdout: '["--x", "y"]\n',
    stderr: "",
  });
});

test("a panic shows its Ori frames", () => {
  const cwd = folderWith({
    "a.ori": "@half (n: int) -> int =\n    1 + 10 / n\n\n@main () -> void = print(msg: `{half(0)}`)\n",
  });
  const stderr = "panic: division by zero\n    at @half (a.ori:2:9)\n    at @main (a.ori:4:33)\n";
  assert.equal(ori2js(["run", "a.ori"], { cwd }), { status: 1, stdout: "", stderr });
});

test("a build needs nothing installed, and importing it does not run @main", () => {
  const cwd = folderWith();
  assert.is(ori2js(["build", SHAPES, "--out-dir", "out"], { cwd }).status, 0);
  const script =
    'await import("./out/main.mjs"); const s = await import("./out/shapes.mjs"); console.log(s.area(s.Square(3)))';
  assert.is(node(["--input-type=module", "-e", script], { cwd }).stdout, "9\n");
});

test("a bundle runs alone in an empty folder", () => {
  const [out, cwd] = [folderWith(), folderWith()];
  assert.is(ori2js(["build", SHAPES, "--out-dir", out, "--bundle", "--minify"]).status, 0);
  copyFileSync(join(out, "main.mjs"), join(cwd, "main.mjs"));
  assert.equal(node(["main.mjs"], { cwd }), { status: 0, stdout: REPORT, stderr: "" });
});

test("a compile error writes nothing", () => {
  const cwd = folderWith({ "a.ori": '@f () -> int = "x"' });
  const { status, stderr } = ori2js(["build", "a.ori", "--out-dir", "out"], { cwd });
  assert.is(status, 1);
  assert.match(stderr, "a.ori:1:16");
  assert.not(existsSync(join(cwd, "out")));
});

test("a file that ori2js did not write is left alone", () => {
  const cwd = folderWith({ "a.ori": "pub @f () -> int = 1" });
  writeFileSync(join(cwd, "a.mjs"), "mine");
  assert.is(ori2js(["build", "a.ori", "--out-dir", "."], { cwd }).status, 1);
  assert.is(readFileSync(join(cwd, "a.mjs"), "utf8"), "mine");
  assert.equal(readdirSync(cwd), ["a.mjs", "a.ori"]);
});

test("check --format json counts columns in characters", () => {
  const cwd = folderWith({ "a.ori": '@f () -> str = "é😀" + nope' });
  const { status, stdout } = ori2js(["check", "a.ori", "--format", "json"], { cwd });
  const [{ help, ...found }] = JSON.parse(stdout);
  assert.is(status, 1);
  assert.type(help, "string");
  assert.equal(found, {
    file: "a.ori",
    line: 1,
    column: 23,
    endLine: 1,
    endColumn: 27,
    severity: "error",
    code: "E2003",
    message: "unknown identifier `nope`",
  });
});

test("test fails only the tests that reach an error, stops an endless one, and ends with the counts", () => {
  const source = `@bad () -> int = "x"
@test_reaches () -> void = assert_eq(bad(), 1)
@test_differs () -> void = assert_eq(actual: [1], expected: [2])
@test_endless () -> void = loop { }
@test_fine () -> void = assert(true)
#skip("later")
@test_later () -> void = missing()`;
  const cwd = folderWith({ "a.ori": source });
  const { status, stdout } = ori2js(["test", ".", "--timeout", "2"], { cwd });
  assert.is(status, 1);
  assert.match(stdout, "expected [2], but got [1]\n    at @test_differs (a.ori:3:28)");
  assert.match(stdout, "it ran for more than 2 s");
  assert.ok(stdout.endsWith("\n1 passed, 3 failed, 1 skipped\n"));
  assert.is(ori2js(["test", ".", "--filter", "fine"], { cwd }).stdout, "1 passed, 0 failed, 0 skipped\n");
  assert.match(ori2js(["test", ".", "--filter", "fine", "--exact"], { cwd }).stdout, "0 passed");
});

test("test --coverage names a function that no test targets", () => {
  const cwd = folderWith({ "a.ori": "@f () -> int = 1\n@g () -> int = 2\n@t tests @f () -> void = assert_eq(f(), 1)" });
  assert.is(ori2js(["test", "."], { cwd }).status, 0);
  const { status, stderr } = ori2js(["test", ".", "--coverage"], { cwd });
  assert.is(status, 1);
  assert.equal(stderr.match(/`\w` has no test/g), ["`g` has no test"]);
});

test("a wrong call exits with 2", () => {
  for (const args of [
    [],
    ["biuld"],
    ["run"],
    ["run", "absent.ori"],
    ["build", SHAPES],
    ["check", SHAPES, "--format", "xml"],
    ["check", SHAPES, "--colour"],
  ]) {
    const { status, stderr } = ori2js(args);
    assert.is(status, 2, args.join(" "));
    assert.match(stderr, /^error: /);
  }
});

test("--version and --help", () => {
  assert.is(ori2js(["--version"]).stdout, `${JSON.parse(readFileSync(join(root, "package.json"))).version}\n`);
  assert.match(ori2js(["build", "--help"]).stdout, "--out-dir DIR");
});

test.run();
