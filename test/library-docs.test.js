// docs/library.md names what each module that has a section there exports, and its examples run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js, root } from "./support/programs.js";

const page = readFileSync(join(root, "docs/library.md"), "utf8");

test("every public name of each module with a section appears in it", () => {
  const sections = page.split(/^## /m).filter((section) => section.startsWith("std."));
  assert.ok(sections.length > 0);
  for (const section of sections) {
    for (const module of section.split("\n")[0].split(" and ")) {
      const source = readFileSync(join(root, "runtime-js", `${module.replaceAll(".", "/")}.ori`), "utf8");
      const names = [...source.matchAll(/\bpub (?:@|type |let \$)(\w+)/g)].map(([, name]) => name);
      for (const [, trait] of source.matchAll(/\bpub trait (\w+)/g)) assert.match(page, `\`${trait}`);
      assert.equal(
        names.filter((name) => !new RegExp(`\\b${name}\\b`).test(section)),
        [],
        module,
      );
    }
  }
});

test("the examples compile, and their tests pass", () => {
  const examples = [...page.matchAll(/^```ori\n(.*?)^```/gms)].map(([, text], at) => [`example_${at}.ori`, text]);
  const cwd = folderWith(Object.fromEntries(examples));
  assert.equal(ori2js(["check", "."], { cwd }), { status: 0, stdout: "", stderr: "" });
  assert.match(ori2js(["test", "."], { cwd }).stdout, `${page.match(/^@test_/gm).length} passed, 0 failed`);
});

test.run();
