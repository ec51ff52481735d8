// The commands in surroundings that differ from the usual ones.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  closeSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { build } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { initialise } from "../dist/internals.js";
import { cli, folderWith, node, ori2js, root } from "./support/programs.js";

const fieldsIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const FAILING = '@test_a () -> void = panic(msg: "\\u{1b}[2J")\n@test_b () -> void = assert(false)';

test("a failure keeps its exit code when the reader has gone, and lost output is a failure", async () => {
  const cwd = folderWith({ "bad.ori": FAILING, "good.ori": "@test_a () -> void = assert(true)" });
  for (const [file, status] of [
    ["bad.ori", 1],
    ["good.ori", 0],
  ]) {
    const child = spawn(process.execPath, [cli, "test", file], { cwd });
    child.stdout.destroy();
    assert.is((await once(child, "exit"))[0], status);
  }
  if (!existsSync("/dev/full")) return;
  const full = openSync("/dev/full", "w");
  const args = [cli, "check", "good.ori", "--format", "json"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, stdio: ["ignore", full, "pipe"] });
  closeSync(full);
  assert.is(status, 1);
  assert.match(String(stderr), "cannot write to stdout: ENOSPC");
});

test("test names frames under a linked temporary folder, and sends the terminal no command", () => {
  const cwd = folderWith({ "a.ori": FAILING });
  symlinkSync(folderWith(), join(cwd, "link"));
  const under = (folder) => ori2js(["test", "a.ori"], { cwd, env: { TMPDIR: join(cwd, folder) } });
  assert.match(under("link").stdout, "\\u{1b}[2J\n    at @test_a (a.ori:1:");
  const { status, stderr } = under("absent");
  assert.equal([status, stderr.split(" (")[0]], [1, "error: cannot make a temporary folder"]);
});

test("run loads the export of a package that Node would, and JavaScript at any path", () => {
  const cwd = folderWith({
    "a.ori": `extern "js" from "dep" { @word () -> str }
extern "js" from "./c# 1%?/h.mjs" { @odd () -> str }
@main () -> void = print(msg: word() + odd())`,
    "a.mjs": 'import { word } from "dep"; console.log(word() + "!");',
    "c# 1%?/h.mjs": 'export const odd = () => "!";',
    "node_modules/dep/package.json":
      '{ "exports": { "dev": "./dev.mjs", "module-sync": "./sync.mjs", "default": "./plain.mjs" } }',
    ...Object.fromEntries(
      ["dev", "sync", "plain"].map((name) => [`node_modules/dep/${name}.mjs`, `export const word = () => "${name}";`]),
    ),
  });
  for (const flags of [[], ["-C", "dev"]])
    assert.equal(node([...flags, cli, "run", "a.ori"], { cwd }), node([...flags, "a.mjs"], { cwd }));
});

test("a name whose output could not be loaded is refused", () => {
  const cwd = folderWith({ "a\\b.ori": "", "a.d.ori": "" });
  assert.match(ori2js(["build", "a\\b.ori", "--out-dir", "out"], { cwd }).stderr, "backslash");
  assert.match(ori2js(["build", "a.d.ori", "--out-dir", "out", "--emit", "ts"], { cwd }).stderr, "rename a.d.ori");
});

test("paths between the drives of Windows", async () => {
  const { outputFiles } = await build({
    stdin: {
      contents: 'export * from "./output/layout.ts"; export * from "./base/files.ts";',
      resolveDir: join(root, "src/project"),
    },
    alias: { "node:path": "node:path/win32" },
    external: ["#*"],
    bundle: true,
    platform: "node",
    format: "esm",
    write: false,
  });
  const code = outputFiles[0].text.replace(/^import .* from "#.*$/gm, "");
  const { isInside, specifierBetween, pathFrom, placeUnder } = await import(
    `data:text/javascript,${encodeURIComponent(code)}`
  );
  assert.equal([isInside("C:\\p", "D:\\x"), isInside("C:\\p", "c:\\P\\x")], [false, true]);
  for (const [path, specifier, place] of [
    ["C:\\x\\a#.js", "../x/a%23.js", "_parent\\x\\a#.js"],
    ["D:\\x\\a#.js", "file:///D:/x/a%23.js", "_parent\\D\\x\\a#.js"],
    ["\\\\host\\share\\a.js", "file://host/share/a.js", "_parent\\host\\share\\a.js"],
  ])
    assert.equal(
      [specifierBetween("C:\\p\\m.mjs", path), pathFrom("C:\\p", specifier), placeUnder("C:\\p", path)],
      [specifier, path, place],
    );
});

test("an edit of the compiler that keeps its length is not hidden by the cache of its bytecode", () => {
  const cwd = folderWith({ "package.json": '{ "type": "module" }' });
  cpSync(join(root, "dist"), cwd, { recursive: true });
  const path = join(cwd, "compiler.js");
  writeFileSync(path, readFileSync(path, "utf8").replace("Report errors and warnings", "Relate errors and warnings"));
  assert.match(node(["cli.js", "--help"], { cwd }).stdout, "Relate errors");
});

/** Each step is a change, and the text that the output must then come to hold. */
async function watching(cwd, args, steps) {
  const child = spawn(process.execPath, [cli, "build", ...args, "--out-dir", "out", "--watch"], {
    cwd,
    timeout: 60_000,
  });
  const lines = createInterface({ input: child.stderr })[Symbol.asyncIterator]();
  const output = join(cwd, "out/main.mjs");
  const holds = (line, text) =>
    text ? line.startsWith("built") && readFileSync(output, "utf8").includes(text) : line.startsWith("build failed");
  try {
    for (const [change, text] of steps) {
      change();
      for (let line = await lines.next(); !holds(line.value ?? assert.unreachable(`no ${text}`), text); )
        line = await lines.next();
    }
  } finally {
    child.kill();
  }
}

test("watch follows folders that are swapped, and links whose targets come back", async () => {
  const main = (n) => `use "./link/s" { $s }\nuse "../gen/g" { $g }\npub @v () -> str = "main${n}"`;
  const cwd = folderWith({
    "app/src/main.ori": main(1),
    "app/gen/g.ori": "pub let $g = 1",
    "shared/s.ori": "pub let $s = 1",
  });
  const write = (path, text) => writeFileSync(join(cwd, path), text);
  const swap = (folder, file, text) => {
    cpSync(join(cwd, folder), join(cwd, "new"), { recursive: true, verbatimSymlinks: true });
    write(`new/${file}`, text);
    renameSync(join(cwd, folder), join(folderWith(), "old"));
    renameSync(join(cwd, "new"), join(cwd, folder));
  };
  await watching(
    cwd,
    ["app/src"],
    [
      [() => symlinkSync("../../shared", join(cwd, "app/src/link")), "main1"],
      [() => swap("app/src", "main.ori", main(2)), "main2"],
      [() => swap("app", "src/main.ori", main(3)), "main3"],
      [() => write("app/src/main.ori", main(4)), "main4"],
      [() => swap("app/gen", "g.ori", "pub let $g = nope")],
      [() => write("app/gen/g.ori", "pub let $g = 2"), "main4"],
      [() => rmSync(join(cwd, "shared"), { recursive: true })],
      [
        () => {
          mkdirSync(join(cwd, "shared"));
          write("shared/s.ori", "pub let $s = 2");
        },
        "main4",
      ],
    ],
  );
});

test("watch sees JavaScript mended that has never bundled", async () => {
  const cwd = folderWith({
    "src/main.ori": 'extern "js" from "../js/h.mjs" { @h () -> str }\npub @v () -> str = h()',
    "js/h.mjs": 'export * from "../more/deep.mjs";',
    "more/deep.mjs": "export const h = (",
  });
  const mend = () => writeFileSync(join(cwd, "more/deep.mjs"), 'export const h = () => "mended";');
  await watching(cwd, ["src", "--bundle"], [[() => {}], [mend, "mended"]]);
});

test("init names a package as npm allows, and finds the compiler from a linked folder", () => {
  const base = folderWith({ "deep/er/keep": "" });
  symlinkSync("deep/er", join(base, "link"));
  for (const [folder, name] of [
    ["http", "http-ori"],
    ["favicon.ico", "favicon.ico-ori"],
    ["a".repeat(220), "a".repeat(214)],
  ]) {
    initialise(join(base, "link", folder));
    const real = join(base, "deep/er", folder);
    assert.is(fieldsIn(real).name, name);
    assert.is(resolve(real, fieldsIn(real).devDependencies.ori2js.slice("file:".length)), resolve(root));
  }
});

test("init adds Ori to a project, and keeps what was there", () => {
  const theirs = { name: "app", scripts: { test: "jest" }, devDependencies: { ori2js: "^0.1.0" } };
  const cwd = folderWith({ "package.json": JSON.stringify(theirs, undefined, "\t") });
  assert.match(ori2js(["init"], { cwd }).stdout, "npm run test:ori");
  const { scripts, devDependencies } = fieldsIn(cwd);
  assert.equal(
    [scripts.test, scripts["test:ori"], devDependencies],
    ["jest", "ori2js test src", theirs.devDependencies],
  );
  assert.match(readFileSync(join(cwd, "package.json"), "utf8"), '\n\t"name": "app"');
  ori2js(scripts.bundle.split(" ").slice(1), { cwd });
  assert.is(node(["dist/bundle/main.mjs"], { cwd }).stdout, "Hello, world!\n");
});

test.run();
