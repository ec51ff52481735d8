import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import ori from "ori2js/esbuild";
import oriRollup from "ori2js/rollup";
import oriVite from "ori2js/vite";
import { rollup } from "rollup";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as vite from "vite";
import { folderWith, node, root } from "./support/programs.js";

const APP = {
  "app.js": 'import { total } from "./lib/é #1 %/cart.ori"; export const answer = total([1, 2]);',
  "lib/é #1 %/cart.ori": `use "../tax" { ::rate }
pub @total (prices: [int]) -> int = prices.sum() * rate()
pub @unused () -> str = "never called"`,
  "lib/tax.ori": "@rate () -> int = 10\npub @share (n: int) -> int =\n    100 / n",
};
// Vite and Rollup's own resolvers take `#` for the start of a fragment.
const PLAIN_APP = Object.fromEntries(
  Object.entries(APP).map((entry) => entry.map((text) => text.replace("é #1 %", "é 1"))),
);

function optionsIn(cwd, more) {
  const entryPoints = ["app.js"];
  const quiet = { write: false, logLevel: "silent" };
  return { absWorkingDir: cwd, entryPoints, bundle: true, format: "esm", plugins: [ori()], ...quiet, ...more };
}

const bundled = async (cwd, more) => (await esbuild.build(optionsIn(cwd, more))).outputFiles.at(-1).text;
const evaluate = (code) => import(`data:text/javascript,${encodeURIComponent(code)}`);
const failureOf = (promise) =>
  promise.then(
    () => assert.unreachable("it succeeded"),
    (error) => error,
  );

/** Where a source map says that `text` in `code` came from. */
function origin(code, map, text) {
  const lines = code.slice(0, code.indexOf(text)).split("\n");
  const { originalSource, originalLine } = new SourceMap(map).findEntry(lines.length - 1, lines.at(-1).length);
  return `${originalSource}:${originalLine + 1}`;
}

test("esbuild: every format and platform runs, without the unused exports", async () => {
  const cwd = folderWith(APP);
  for (const platform of ["node", "browser"]) {
    const esm = await bundled(cwd, { platform });
    assert.is((await evaluate(esm)).answer, 30);
    assert.not.match(esm, "never called");
    const module = {};
    new Function("module", await bundled(cwd, { platform, format: "cjs" }))(module);
    assert.is(module.exports.answer, 30);
    const iife = await bundled(cwd, { platform, format: "iife", globalName: "app" });
    assert.is(new Function(`${iife}; return app.answer`)(), 30);
  }
});

test("esbuild: JavaScript sees only the public names, whichever module is loaded first", async () => {
  const app = 'export * as tax from "./lib/tax.ori"; export { answer } from "./later.js";';
  const { tax, answer } = await evaluate(
    await bundled(folderWith({ ...APP, "app.js": app, "later.js": APP["app.js"] })),
  );
  assert.equal([Object.keys(tax), answer], [["share"], 30]);
});

test("esbuild: the same bytes from any folder, and through a link", async () => {
  const link = join(folderWith(), "link");
  symlinkSync(folderWith(APP), link);
  const text = await bundled(folderWith(APP));
  assert.is(await bundled(link), text);
  assert.not.match(text, "dist/");
});

test("esbuild: a diagnostic is reported once, at its place in the .ori file", async () => {
  const cwd = folderWith({
    "app.js": 'import "./a.ori"; import "./b.ori";',
    "a.ori": 'use "./b" { f }',
    "b.ori": '\npub @f () -> str = "é" + nope\n@g (n: int) -> int = match n { _ -> 1, 2 -> 3 }',
  });
  const { errors, warnings } = await failureOf(bundled(cwd));
  const places = [...errors, ...warnings].map(({ location: { file, line, column } }) => `${file}:${line}:${column}`);
  assert.equal(places, ["b.ori:2:26", "b.ori:3:39"]);
  assert.is(errors[0].text, "unknown identifier `nope` [E2003]");
});

test("esbuild: source maps lead to the .ori file", async () => {
  const cwd = folderWith({ ...APP, "app.js": 'export { share } from "./lib/tax.ori";' });
  const { outputFiles } = await esbuild.build(optionsIn(cwd, { sourcemap: true, outfile: "out/app.js" }));
  assert.is(origin(outputFiles[1].text, JSON.parse(outputFiles[0].text), "100, n"), "../lib/tax.ori:3");
});

test("esbuild: watching sees an indirect import change, break, vanish and return", async () => {
  const cwd = folderWith(APP);
  const tax = join(cwd, "lib/tax.ori");
  let ended;
  const next = () =>
    new Promise((resolve) => {
      ended = resolve;
    }).then(async ({ errors, outputFiles }) => errors[0]?.text ?? (await evaluate(outputFiles[0].text)).answer);
  const spy = { name: "spy", setup: (build) => build.onEnd((result) => ended(result)) };
  const context = await esbuild.context(optionsIn(cwd, { plugins: [ori(), spy] }));
  try {
    const first = next();
    await context.watch();
    assert.is(await first, 30);
    writeFileSync(tax, "@rate () -> int = 100");
    assert.is(await next(), 300);
    rmSync(tax);
    assert.match(await next(), "cannot find module `../tax`");
    mkdirSync(join(cwd, "lib/tax"));
    writeFileSync(join(cwd, "lib/tax/mod.ori"), "@rate () -> int = 2");
    assert.is(await next(), 6);
  } finally {
    await context.dispose();
  }
});

const THREADED = {
  "app.js": `import { cube } from "./cube.ori"; import { cubes } from "./cubes.ori"; import { Panic } from "ori2js/runtime";
    console.log("started", cube(2));
    cubes().then((all) => { console.log(all.join()); try { cube(2 ** 40); } catch (error) { console.log(error instanceof Panic); } });`,
  "cube.ori": "pub @cube (n: int) -> int = n * n * n",
  "cubes.ori": `use "./cube" { cube }
extern "js" from "./where.js" { @place () -> str }
pub @cubes () -> [str] uses Async =
    parallel(tasks: for n in 1..3 yield () -> \`{cube(n)} {place()}\`).map(result -> result.unwrap())`,
  "where.js":
    'export const place = () => (process.getBuiltinModule("worker_threads").isMainThread ? "main" : "worker");',
};

test("tasks reach threads from every bundler, though a module that they use is also imported alone", async () => {
  const cwd = folderWith(THREADED);
  const rolled = await rollup({ input: join(cwd, "app.js"), plugins: [oriRollup()] });
  for (const [name, code] of [
    ["a.mjs", await bundled(cwd, { platform: "node", minify: true })],
    ["a.cjs", await bundled(cwd, { platform: "node", format: "cjs" })],
    ["b.mjs", (await rolled.generate({})).output[0].code],
  ]) {
    const { stdout, stderr } = node([name], { cwd: folderWith({ [name]: code }), env: { ORI_WORKERS: "2" } });
    assert.is(stdout + stderr, "started 8\n1 worker,8 worker\ntrue\n", name);
  }
});

test("a wrong option is refused by name", async () => {
  const unbundled = bundled(folderWith(APP), { entryPoints: ["lib/tax.ori"], bundle: false });
  assert.match((await failureOf(unbundled)).errors[0].text, "needs `bundle: true`");
  assert.throws(() => ori({ optimise: false }), /unknown option `optimise`; did you mean `optimize`/);
  assert.throws(() => oriVite({ features: "x" }), /`features` must be an array of strings/);
});

test("options reach conditional compilation", async () => {
  const source = '#cfg(feature: "big")\npub let $size = 2\n#cfg(not_feature: "big")\npub let $size = 1';
  const cwd = folderWith({ "app.js": 'export * from "./a.ori";', "a.ori": source });
  assert.is((await evaluate(await bundled(cwd))).size, 1);
  assert.is((await evaluate(await bundled(cwd, { plugins: [ori({ features: ["big"] })] }))).size, 2);
});

test("Rollup bundles, maps and reports errors", async () => {
  const cwd = folderWith(PLAIN_APP);
  const build = () => rollup({ input: join(cwd, "app.js"), plugins: [oriRollup()] });
  const [{ code, map }] = (await (await build()).generate({ sourcemap: true, dir: cwd })).output;
  assert.is((await evaluate(code)).answer, 30);
  assert.not.match(code, "never called");
  assert.is(origin(code, JSON.parse(map.toString()), "total("), "lib/é 1/cart.ori:2");
  writeFileSync(join(cwd, "lib/tax.ori"), "\n@rate () -> int = nope");
  assert.equal((await failureOf(build())).loc, { file: join(cwd, "lib/tax.ori"), line: 2, column: 18 });
});

test("Vite builds", async () => {
  const lib = { entry: "app.js", formats: ["es"] };
  const config = { root: folderWith(PLAIN_APP), configFile: false, logLevel: "silent", plugins: [oriVite()] };
  const [{ output }] = await vite.build({ ...config, build: { lib: { ...lib, fileName: "app" }, write: false } });
  assert.is((await evaluate(output[0].code)).answer, 30);
});

test("Vite's server serves the modules, and sees an edit", async () => {
  const cwd = folderWith(PLAIN_APP);
  const config = { root: cwd, configFile: false, logLevel: "silent", plugins: [oriVite()] };
  const server = await vite.createServer({ ...config, server: { middlewareMode: true, ws: false } });
  try {
    assert.is((await server.ssrLoadModule("/app.js")).answer, 30);
    let answer = 30;
    for (let tries = 0; answer === 30 && tries < 100; tries++) {
      writeFileSync(join(cwd, "lib/tax.ori"), "@rate () -> int = 100");
      await new Promise((resolve) => setTimeout(resolve, 100));
      ({ answer } = await server.ssrLoadModule("/app.js"));
    }
    assert.is(answer, 300);
  } finally {
    await server.close();
  }
});

test("register imports .ori files, with Ori's lines in stacks and errors", () => {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json")));
  const register = ["--import", pathToFileURL(join(root, exports["./register"].default)).href];
  const cwd = folderWith({
    ...PLAIN_APP,
    "main.mjs": `import { total } from "./lib/é 1/cart.ori"; import * as tax from "./lib/tax.ori";
      console.log(total([4]), Object.keys(tax)); tax.share(0);`,
    "program.ori": "@main (args: [str]) -> int = args.len()",
    "bad.mjs": 'import "./bad.ori";',
    "bad.ori": "@f () -> int = nope",
  });
  const { stdout, stderr } = node([...register, "main.mjs"], { cwd });
  assert.is(stdout, "40 [ 'share' ]\n");
  assert.match(stderr, /division by zero.*lib\/tax\.ori:3:5/s);
  assert.is(node([...register, "program.ori", "a", "b"], { cwd }).status, 2);
  assert.match(node([...register, "bad.mjs"], { cwd }).stderr, "--> bad.ori:1:16");
});

test.run();
