// The linter's rules on imports refuse what they should, and nothing else.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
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

const LAYERS = ["model", "patterns", "consts", "derive", "items", "solve", "infer", "desugar", "rules", "flow"];
// The recorder hands an editor the context of inference, which it only passes back.
const EXCEPTIONS = ["model/recorder.ts -> infer/context.ts"];

test("each layer of the checker imports only from those before it", () => {
  const folder = join(root, "src/check");
  // The files beside the layers join them, and so come last.
  const rank = (path) => (path.includes("/") ? LAYERS.indexOf(path.split("/")[0]) : LAYERS.length);
  const files = readdirSync(folder, { recursive: true }).map((file) => file.split(sep).join("/"));
  const wrong = [];
  for (const file of files.filter((one) => one.endsWith(".ts"))) {
    assert.not.equal(rank(file), -1, `${file} is in no layer`);
    for (const [, specifier] of readFileSync(join(folder, file), "utf8").matchAll(/from "(\.[^"]*)"/g)) {
      const target = posix.join(posix.dirname(file), specifier);
      if (!target.startsWith("..") && rank(target) > rank(file)) wrong.push(`${file} -> ${target}`);
    }
  }
  assert.equal(wrong, EXCEPTIONS);
});

test.run();
