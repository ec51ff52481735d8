// What `build` and `pack` may replace and remove, and what an interruption leaves.
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { rewriteFile } from "../dist/internals.js";
import { cli, folderWith, node, ori2js, root } from "./support/programs.js";

const manifest = (entry) => JSON.stringify({ name: "p", version: "1.0.0", ori: { entry } });
const read = (...path) => readFileSync(join(...path), "utf8");
const listing = (...path) =>
  readdirSync(join(...path), { recursive: true })
    .filter((name) => !name.includes("ori-runtime"))
    .sort();
const pack = (cwd, out = "out") => ori2js(["pack", ".", "--out-dir", out], { cwd });
const under = (standIn, args, options) => node(["-r", join(root, "test/support", standIn), cli, ...args], options);

const LIBRARY = {
  "package.json": manifest("src/lib/index.ori"),
  "src/lib/index.ori": 'pub use "./util" { f }',
  "src/lib/util.ori": "pub @f () -> int = 1",
};

test("pack refuses to put its code among the sources, by any path", () => {
  const cwd = folderWith(LIBRARY);
  mkdirSync(join(cwd, "linked"));
  symlinkSync("../src/lib", join(cwd, "linked/lib"));
  for (const out of ["src", "linked"]) assert.match(pack(cwd, out).stderr, "which holds the input src/lib/");
  assert.equal(listing(cwd, "src"), ["lib", "lib/index.ori", "lib/util.ori"]);
});

test("a file of the user's that equals a copy stays the user's", () => {
  const cwd = folderWith({ ...LIBRARY, "README.md": "same", "out/README.md": "same" });
  assert.is(pack(cwd).status, 0);
  rmSync(join(cwd, "README.md"));
  assert.is(pack(cwd).status, 0);
  assert.is(read(cwd, "out/README.md"), "same");
});

test("generated JavaScript that a source imports is an input, and is not replaced", () => {
  const cwd = folderWith({ "a.ori": "pub @f () -> int = 1" });
  ori2js(["build", "a.ori", "--out-dir", "."], { cwd });
  const before = read(cwd, "a.mjs");
  writeFileSync(join(cwd, "a.ori"), 'extern "js" from "./a.mjs" { @f () -> int }\npub @g () -> int = f()');
  for (const more of [[], ["--bundle"]])
    assert.match(ori2js(["build", "a.ori", "--out-dir", ".", ...more], { cwd }).stderr, "a.mjs is one of the inputs");
  assert.is(read(cwd, "a.mjs"), before);
});

test("a build removes the output of a deleted source, and not that of another build", () => {
  for (const [more, kept] of [
    [["--bundle"], ["a.mjs", "a.mjs.map"]],
    [[], ["a.d.mts", "a.mjs", "a.mjs.map"]],
    [
      ["--emit", "ts"],
      ["a.mts", "a.mts.map"],
    ],
  ]) {
    const cwd = folderWith({
      "src/a.ori": "pub @f () -> int = 1",
      "src/deep/b #1.ori": "pub @f () -> int = 2",
      "src/empty.ori": "",
      "other/c.ori": "pub @f () -> int = 3",
      "out/mine.mjs.map": '{ "sources": ["../src/mine.ori"] }',
    });
    const build = (path) => assert.is(ori2js(["build", path, "--out-dir", "out", ...more], { cwd }).stderr, "");
    build("src");
    build("other");
    for (const path of ["src/deep", "src/empty.ori", "other"]) rmSync(join(cwd, path), { recursive: true });
    build("src");
    assert.equal(listing(cwd, "out"), [...kept, ...kept.map((name) => name.replace("a", "c")), "mine.mjs.map"]);
  }
});

test("Ctrl-C lets the renames finish, and the run after a kill clears up", () => {
  const cwd = folderWith(LIBRARY);
  const edit = (n) => {
    writeFileSync(join(cwd, "src/lib/util.ori"), `pub @f () -> int = ${n}`);
    writeFileSync(join(cwd, "README.md"), `${n}`);
  };
  const interrupted = (SIGNAL, AT) =>
    under("interrupting.cjs", ["pack", ".", "--out-dir", "out"], { cwd, env: { SIGNAL, AT } }).status;
  edit(1);
  assert.is(interrupted("SIGINT", "util.mjs"), null);
  const whole = listing(cwd, "out");
  assert.is(read(cwd, "out/lib/util.ori"), "pub @f () -> int = 1");
  for (const [n, at] of ["util.mjs", "README.md", "util.ori"].entries()) {
    edit(10 + n);
    assert.is(interrupted("SIGKILL", at), null);
    assert.ok(listing(cwd, "out").some((name) => name.endsWith(".tmp")));
  }
  edit(2);
  assert.is(pack(cwd).stderr, "");
  assert.equal([listing(cwd, "out"), read(cwd, "out/README.md")], [whole, "2"]);
});

test("where letter case is ignored, a source that changes its case keeps its output", () => {
  const cwd = folderWith({ ...LIBRARY, "src/lib/index.ori": 'pub use "./Util" { f }' });
  const [lower, upper] = ["util", "Util"].map((name) => join(cwd, `src/lib/${name}.ori`));
  const packed = () => under("ignoring-case.cjs", ["pack", ".", "--out-dir", "out"], { cwd }).stderr;
  renameSync(lower, upper);
  assert.is(packed(), "");
  renameSync(upper, lower);
  writeFileSync(join(cwd, "src/lib/index.ori"), LIBRARY["src/lib/index.ori"]);
  assert.is(packed(), "");
  assert.equal(
    listing(cwd, "out/lib").filter((name) => /^util/i.test(name)),
    ["util.d.mts", "util.mjs", "util.mjs.map", "util.ori"],
  );
  // Two spellings of a file are one module, with one error.
  writeFileSync(lower, "pub @f () -> int = nope");
  const { stdout } = under("ignoring-case.cjs", ["check", upper, "src/lib/index.ori", "--format", "json"], { cwd });
  assert.is(JSON.parse(stdout).length, 1);
});

test("a long name builds if its output's fits, and is a plain error if not", () => {
  const [fits, tooLong] = [238, 250].map((length) => `${"a".repeat(length)}.ori`);
  const cwd = folderWith({ [fits]: "pub @f () -> int = 1", [tooLong]: "pub @f () -> int = 1" });
  assert.match(ori2js(["build", tooLong, "--out-dir", "out"], { cwd }).stderr, /^error: cannot write.*ENAMETOOLONG/);
  assert.equal(listing(cwd, "out"), []);
  assert.is(ori2js(["build", fits, "--out-dir", "out"], { cwd }).stderr, "");
});

test("a rewritten file keeps its permissions and its links", () => {
  const cwd = folderWith({ "a.ori": "old" });
  chmodSync(join(cwd, "a.ori"), 0o750);
  symlinkSync("a.ori", join(cwd, "b.ori"));
  rewriteFile(join(cwd, "b.ori"), "new");
  assert.equal([read(cwd, "a.ori"), statSync(join(cwd, "a.ori")).mode & 0o777], ["new", 0o750]);
  assert.ok(lstatSync(join(cwd, "b.ori")).isSymbolicLink());
});

test.run();
