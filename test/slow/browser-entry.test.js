// `ori2js/browser`, bundled as a user would and run where there is no Node.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile as onNode } from "../../dist/index.js";
import { folderWith, root } from "../support/programs.js";

let bundle;
let compile;
test.before(async () => {
  const stdin = { contents: 'export { compile } from "ori2js/browser";', resolveDir: root };
  const { outputFiles } = await build({ stdin, bundle: true, globalName: "ori", write: false, logLevel: "silent" });
  bundle = outputFiles[0].text;
  const { compile: there } = runInNewContext(`${bundle}\nori`, { TextEncoder, TextDecoder, URL, atob });
  compile = (...args) => JSON.parse(JSON.stringify(there(...args)));
});

test("it is at most 500 KB gzipped", () => {
  assert.ok(gzipSync(bundle).length <= 500_000, `${gzipSync(bundle).length} bytes`);
});

const sourceOf = (name) => readFileSync(join(root, `dist/std/${name}.ori`), "utf8");
const firstFunction = (name) => /^pub @(\w+)/m.exec(sourceOf(name))?.[1];
const STANDARD = readdirSync(join(root, "dist/std"))
  .map((file) => file.slice(0, -4))
  .filter(firstFunction);

const sources = {
  "app/main.ori": `use "./lib/shapes" { Box }
use std.json { stringify }
extern "js" from "./helper.js" { @help () -> int }
extern "js" from "a-package" { @aid () -> int }
pub @main () -> void uses Async = {
    let areas = parallel(tasks: [() -> Box { side: help() + aid() }.side ** 2]);
    print(msg: \`{areas.len()} é😀 {stringify(value: Box { side: 1 })}\`)
}
`,
  "app/lib/shapes.ori": "// A square.\r\n#derive(Eq, Serialize)\r\npub type Box = { side: int }\r\n",
  "all.ori": STANDARD.map((name, at) => `pub use ${name} { ${firstFunction(name)} as f${at} }\n`).join(""),
  "bad.ori": 'use "./nowhere" { a }\n@f () -> int = "text"\n@g (: int) -> int = 1 +\n',
};

test("it gives what the Node entry gives", () => {
  const cwd = process.cwd();
  process.chdir(folderWith());
  try {
    for (const [paths, options, ok] of [
      ["app/main.ori", {}, true],
      ["app", { emit: "ts", outDir: "out", optimize: false }, true],
      [["./app/lib/shapes.ori"], { declarations: false }, true],
      ["all.ori", {}, true],
      ["bad.ori", {}, false],
    ]) {
      const result = compile(paths, { sources, ...options });
      assert.is(result.ok, ok, result.diagnostics[0]?.rendered);
      const expected = JSON.parse(JSON.stringify(onNode(paths, { sources, ...options })));
      assert.equal(result.diagnostics, expected.diagnostics);
      assert.equal(
        result.files.map(({ path }) => path),
        expected.files.map(({ path }) => path),
      );
      assert.equal(
        result.files.filter(({ text }, at) => text !== expected.files[at].text).map(({ path }) => path),
        [],
      );
    }
  } finally {
    process.chdir(cwd);
  }
});

test("a wrong call throws", () => {
  assert.throws(
    () => compile("none.ori", { sources }),
    (error) => /there is no file or folder `none.ori`/.test(error.message),
  );
  assert.throws(
    () => compile("bad.ori", { source: {} }),
    (error) => /did you mean `sources`/.test(error.message),
  );
});

test.run();
