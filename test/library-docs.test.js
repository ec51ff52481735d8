// The examples of docs/library.md run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js, root } from "./support/programs.js";

const page = readFileSync(join(root, "docs/library.md"), "utf8");

test("the examples compile, and their tests pass", () => {
  const examples = [...page.matchAll(/^```ori\n(.*?)^```/gms)].map(([, text], at) => [`example_${at}.ori`, text]);
  const cwd = folderWith(Object.fromEntries(examples));
  assert.equal(ori2js(["check", "."], { cwd }), { status: 0, stdout: "", stderr: "" });
  assert.match(ori2js(["test", "."], { cwd }).stdout, `${page.match(/^@test_/gm).length} passed, 0 failed`);
});

test.run();
