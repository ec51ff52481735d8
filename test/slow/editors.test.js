// The language server under a real editor, and the package of the VS Code extension.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli, folderWith, node, root } from "../support/programs.js";

test("Neovim shows an error, fixes it, renames across files and formats", () => {
  const cwd = folderWith({
    "main.ori":
      'use "./box" { Box }\n@main () -> void = {\n  let big = Box { width: 2 };\n  print(msg: `😀 é {bg.width}`)\n}\n',
    "box.ori": "pub type Box = { width: int }\n",
  });
  const home = folderWith();
  const { stdout, stderr, error } = spawnSync(
    "nvim",
    ["--headless", "--clean", "-n", "-S", join(root, "test/slow/neovim.lua")],
    {
      cwd,
      env: { ...process.env, NODE: process.execPath, CLI: cli, XDG_CACHE_HOME: home, XDG_STATE_HOME: home },
      encoding: "utf8",
      timeout: 300_000,
    },
  );
  assert.ok(stdout, `${error ?? stderr}`);
  const { completion, ...seen } = JSON.parse(stdout);
  assert.equal(seen, { fault: "bg", hover: "```ori\nlet big: Box\n```", definition: "box.ori" });
  assert.ok(completion.includes("width"));
  assert.is(readFileSync(join(cwd, "box.ori"), "utf8"), "pub type Box = { span: int }\n");
  assert.match(
    readFileSync(join(cwd, "main.ori"), "utf8"),
    /\n {4}let big = Box \{ span: 2 \};\n+ {4}print\(msg: `😀 é \{big.span\}`\)\n/,
  );
});

test("one command builds the extension", () => {
  const { status, stdout, stderr } = node(["editors/vscode/build.mjs"]);
  assert.is(status, 0, stderr);
  // A zip archive lists its files' names as they are.
  const archive = readFileSync(stdout.trim(), "latin1");
  const { main, contributes } = JSON.parse(readFileSync(join(root, "editors/vscode/package.json"), "utf8"));
  for (const path of [main, contributes.grammars[0].path, contributes.languages[0].configuration])
    assert.match(archive, path.replace(".", "extension"));
  assert.not.match(archive, "extension/node_modules");
});

test.run();
