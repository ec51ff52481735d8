// docs/library.md leads to the reference of every module, and its examples run.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js, root } from "./support/programs.js";

const page = readFileSync(join(root, "docs/library.md"), "utf8");

test("it links to each page of the reference, and to no other", () => {
  const linked = new Set([...page.matchAll(/\(reference\/(.+?)\)/g)].map(([, name]) => name));
  assert.equal([...linked].sort(), readdirSync(join(root, "docs/reference")).sort());
});

test("the examples compile, and their tests pass", () => {
  const examples = [...page.matchAll(/^```ori\n(.*?)^```/gms)].map(([, text], at) => [`example_${at}.ori`, text]);
  const cwd = folderWith(Object.fromEntries(examples));
  assert.equal(ori2js(["check", "."], { cwd }), { status: 0, stdout: "", stderr: "" });
  assert.match(ori2js(["test", "."], { cwd }).stdout, `${page.match(/^@test_/gm).length} passed, 0 failed`);
});

test.run();
