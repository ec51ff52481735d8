import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "ori2js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js } from "./support/programs.js";

const FILES = {
  "src/a.ori": 'use "./deep/b" { b }\npub @a () -> int = b() + 1',
  "src/deep/b.ori": "pub @b () -> int = 1",
};

test("compile gives what build writes, and writes nothing", () => {
  const cwd = folderWith(FILES);
  const { ok, files } = compile(join(cwd, "src"), { outDir: join(cwd, "out") });
  assert.equal([ok, readdirSync(cwd)], [true, ["src"]]);
  ori2js(["build", "src", "--out-dir", "out"], { cwd });
  const written = readdirSync(join(cwd, "out"), { recursive: true }).filter((path) => path.includes("."));
  assert.equal(
    Object.fromEntries(files.map(({ path, text }) => [path, text])),
    Object.fromEntries(written.map((path) => [path, readFileSync(join(cwd, "out", path), "utf8")])),
  );
});

test("sources stand in for files, which need not exist", () => {
  const cwd = folderWith(FILES);
  const onDisk = compile(join(cwd, "src/a.ori"), { outDir: cwd });
  assert.equal(compile("src/a.ori", { sources: FILES }), onDisk);

  const { ok, diagnostics, files } = compile(join(cwd, "src"), { sources: { [join(cwd, "src/deep/b.ori")]: "" } });
  assert.equal([ok, files], [false, []]);
  assert.equal(
    diagnostics.map(({ line, column, severity }) => [line, column, severity]),
    [[1, 18, "error"]],
  );
  assert.match(diagnostics[0].rendered, '1 | use "./deep/b" { b }');
});

test("a wrong call throws", () => {
  assert.throws(() => compile("absent.ori"), /there is no file or folder `absent.ori`/);
  assert.throws(() => compile({ entry: "a.ori" }), /takes a path/);
  assert.throws(() => compile("a.ori", { emit: "c" }), /`emit` must be "js" or "ts"/);
});

test.run();
