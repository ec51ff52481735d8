import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkPackage, Package } from "@arethetypeswrong/core";
import { publint } from "publint";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { copyOfExample, linkedExample, MEETINGS, RECEIPTS } from "./support/examples.js";
import { folderWith, node, ori2js, root } from "./support/programs.js";

const tsc = (cwd, ...args) => node([join(root, "node_modules/typescript/bin/tsc"), ...args], { cwd });
const passed = (stdout = "") => ({ status: 0, stdout, stderr: "" });

test("the examples pass their own tests, with no warning", () => {
  const { status, stdout, stderr } = ori2js(["test", "examples"]);
  assert.equal([status, stderr], [0, ""]);
  assert.match(stdout, /^[1-9]\d* passed, 0 failed/);
});

test("word-count counts, and goes on past a file that is missing", () => {
  const cwd = folderWith({ "a.txt": "To be, or not to be", "b é.txt": "Be\r\nquick!" });
  const args = ["run", join(root, "examples/word-count/main.ori"), "--", "a.txt", "absent", "b é.txt"];
  const { status, stdout, stderr } = ori2js(args, { cwd });
  const lines = ["6 a.txt", "2 b é.txt", "8 in all, of which", "3 be", "2 to", "1 not", "1 or", "1 quick"];
  assert.equal(stdout.trim().split(/\n */), lines);
  assert.equal([status, stderr], [1, "word-count: absent: no such file or directory\n"]);
});

test("plugin-app builds, runs, and is typed by the declarations that the plugin writes", () => {
  const cwd = linkedExample("plugin-app");
  assert.equal(node(["build.js"], { cwd }), passed());
  assert.equal(node(["dist/app.js"], { cwd }), passed(RECEIPTS));
  assert.equal(tsc(cwd), passed());
  appendFileSync(join(cwd, "src/app.ts"), 'money("5");\n');
  assert.match(tsc(cwd).stdout, /^src\/app\.ts.*TS2345/);
});

test("the packed library serves a strict TypeScript project, and the package linters find nothing", async () => {
  const cwd = copyOfExample("library-user");
  const packed = join(cwd, "node_modules/intervals");
  assert.equal(ori2js(["pack", "examples/library", "--out-dir", packed]), passed());
  assert.equal(tsc(cwd), passed());
  assert.equal(node(["dist/meetings.js"], { cwd }), passed(MEETINGS));

  assert.equal((await publint({ pkgDir: packed, pack: false, strict: true })).messages, []);
  const files = readdirSync(packed, { recursive: true })
    .filter((path) => /\.\w+$/.test(path))
    .map((path) => [`/node_modules/intervals/${path}`, readFileSync(join(packed, path))]);
  const { problems } = await checkPackage(new Package(Object.fromEntries(files), "intervals", "1.0.0"));
  assert.equal(
    problems.filter(({ kind }) => kind !== "CJSResolvesToESM"),
    [],
  );
});

test("--emit ts writes source that tsc compiles", () => {
  const cwd = linkedExample("plugin-app");
  assert.equal(ori2js(["build", "src/checkout.ori", "--out-dir", "ts", "--emit", "ts"], { cwd }), passed());
  const app = readFileSync(join(cwd, "src/app.ts"), "utf8").replace("checkout.ori", "checkout.mjs");
  writeFileSync(join(cwd, "ts/app.ts"), app);
  assert.equal(tsc(cwd, "--ignoreConfig", "--strict", "--module", "nodenext", "ts/app.ts"), passed());
  assert.equal(node(["ts/app.js"], { cwd }), passed(RECEIPTS));
});

test("the shipped types fit esbuild, Vite and Rollup", () => {
  const cwd = linkedExample("plugin-app");
  const installed = (path) => JSON.stringify(join(root, "node_modules", path));
  const source = `import { compile } from "ori2js";
import ori from "ori2js/esbuild";
import oriVite from "ori2js/vite";
import "ori2js/register";
import { Panic } from "ori2js/runtime";
export const a: import("esbuild").Plugin = ori({ release: true });
export const b: import(${installed("vite/dist/node/index.js")}).PluginOption = oriVite();
export const c: import(${installed("rollup/dist/rollup.js")}).Plugin = oriVite();
export const d: [number, Error] = [compile("a.ori", { emit: "ts" }).diagnostics[0].line, new Panic("")];
// @ts-expect-error
compile("a.ori", { emit: "c" });`;
  writeFileSync(join(cwd, "use.ts"), source);
  const flags = ["--ignoreConfig", "--strict", "--module", "nodenext", "--noEmit", "--skipLibCheck"];
  assert.equal(tsc(cwd, ...flags, "use.ts"), passed());
});

test.run();
