// The linter's rules on imports refuse what they should, and nothing else.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, node, root } from "./support/programs.js";

const CORE = ["diagnostics", "syntax", "resolve", "check", "lower", "optimize", "emit", "compile"];
const PIPELINE = [...CORE, "project"];
const PHASES = [...PIPELINE, "cli", "plugins"];

test("imports run one way, through index.ts, and the core keeps clear of Node", () => {
  const files = { "biome.json": readFileSync(join(root, "biome.json")), ".gitignore": "dist\n" };
  const expected = [];
  const add = (path, text, rule) => {
    files[path] = text;
    if (rule) expected.push(`${path} ${rule}`);
  };
  for (const [at, phase] of PHASES.entries()) {
    for (const other of PHASES.filter((one) => one !== phase)) {
      const rule = PIPELINE.slice(0, at).includes(other) ? undefined : "noRestrictedImports";
      add(`src/${phase}/${other}-index.ts`, `import "../${other}/index.ts";`, rule);
      add(`src/${phase}/deep/${other}-type.ts`, `export type { A } from "../../${other}/index.ts";`, rule);
      add(`src/${phase}/${other}-inside.ts`, `import "../${other}/inner.ts";`, "noRestrictedImports");
    }
    add(`src/${phase}/deep/own.ts`, `import "../sibling.ts";`);
    add(`src/${phase}/module.ts`, `import "node:fs";`, CORE.includes(phase) && "noNodejsModules");
    add(`src/${phase}/global.ts`, "process.exit();", CORE.includes(phase) && "noRestrictedGlobals");
  }
  add("runtime-js/compiler.ts", `import "../src/syntax/index.ts";`, "noRestrictedImports");

  const biome = join(root, "node_modules/@biomejs/biome/bin/biome");
  const { stdout } = node([biome, "lint", "--reporter=github", "--max-diagnostics=none"], { cwd: folderWith(files) });
  const found = [...stdout.matchAll(/^::error title=lint\/\w+\/(\w+),file=.*?((?:src|runtime-js)\/[^,]+)/gm)];
  assert.equal(found.map(([, rule, path]) => `${path} ${rule}`).sort(), expected.sort());
});

test.run();
