// Both matchers give the same tree for every Ori file at hand.
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "../../dist/internals.js";
import { matchersDisagree, oriFilesUnder } from "../support/matchers.js";
import { renderAll, root } from "../support/programs.js";

for (const folder of ["fixtures", "examples", "runtime-js/std", "../shared/conformance"]) {
  (existsSync(resolve(root, folder)) ? test : test.skip)(`the matchers agree on ${folder}`, () => {
    const files = oriFilesUnder(folder).map((path) => ({ path, text: readFileSync(path, "utf8") }));
    assert.ok(files.length > 0);
    assert.is(renderAll(files.flatMap((file) => parse(file).diagnostics)), "");
    assert.equal(
      files.flatMap((file) => matchersDisagree(file) ?? []),
      [],
    );
  });
}

test.run();
