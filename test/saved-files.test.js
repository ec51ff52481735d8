// Files as editors save them give the result of a clean one, or a message that names the cause.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyse, configurationFor, FILE_HOST, findSources, locate } from "../dist/internals.js";
import { folderWith, importAnalysis, ori2js } from "./support/programs.js";

const SOURCE = "// Naïve 😀\npub @text () -> str = {\n    let lines = `é\n😀`;\n    lines\n}\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAME = {
  "a UTF-8 byte order mark": `\ufeff${SOURCE}`,
  "UTF-16, little-endian": utf16(`\ufeff${SOURCE}`),
  "UTF-16, big-endian": utf16(`\ufeff${SOURCE}`).swap16(),
  CRLF: SOURCE.replaceAll("\n", "\r\n"),
  CR: SOURCE.replaceAll("\n", "\r"),
  tabs: SOURCE.replaceAll("    ", "\t"),
  "no final newline": `${SOURCE}// the end`,
  "an interpreter line": `#!/usr/bin/env ori2js\n${SOURCE}`,
  "an interpreter line with a space": `#! /usr/bin/env ori2js\n${SOURCE}`,
};

const analysed = (files) => analyse(findSources([join(folderWith(files), "main.ori")]), FILE_HOST, configurationFor());

for (const [name, content] of Object.entries(SAME)) {
  test(name, async () => {
    const analysis = analysed({ "main.ori": content });
    assert.equal(analysis.diagnostics.map(locate), []);
    const [{ text }] = Object.values(await importAnalysis(analysis));
    assert.is(text(), "é\n😀");
  });
}

const REFUSED = [
  ["a legacy code page", { "main.ori": Buffer.from('// ok\nlet $a = "café"\n', "latin1") }, "2:14", /not valid UTF-8/],
  ["UTF-16 with no byte order mark", { "main.ori": utf16("let $a = 1\n") }, "1:2", /UTF-16 with no byte order mark/],
  ["a missing import", { "main.ori": 'use "./gone" { a }\n' }, "1:5", /cannot find module `.\/gone`/],
  ["an import in the wrong case", { "main.ori": 'use "./shapes" { a }\n', "Shapes.ori": "" }, "1:5", /letter case/],
];

for (const [name, files, place, words] of REFUSED) {
  test(name, () => {
    const found = analysed(files).diagnostics.map(locate);
    assert.equal(
      found.map(({ line, column }) => `${line}:${column}`),
      [place],
    );
    assert.match(found[0].message, words);
  });
}

test("paths with spaces, accents and symbolic links", () => {
  const cwd = folderWith({
    "mes données #1/été 100%.ori":
      'pub type Season = { name: str }\npub @summer () -> Season = Season { name: "été" }\n',
    "app/main.ori":
      'use "./link/été 100%" { summer }\nuse "../mes données #1/été 100%" { Season }\n@main () -> void = { let season: Season = summer(); print(msg: season.name) }\n',
  });
  symlinkSync(join(cwd, "mes données #1"), join(cwd, "app/link"), "junction");
  assert.equal(ori2js(["run", "app/main.ori"], { cwd }), { status: 0, stdout: "été\n", stderr: "" });
});

test.run();
