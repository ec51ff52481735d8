// A task sees the JavaScript that the main thread sees, in each bundler, and each tool's own features work with Ori.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import oriEsbuild from "ori2js/esbuild";
import ori from "ori2js/vite";
import { rollup } from "rollup";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as vite from "vite";
import { folderWith, node, ori2js } from "../support/programs.js";
import { packagesSaying } from "./support/matrix-programs.js";
import { JEST, projectWith, tool, webpackBuild } from "./support/tools.js";

/** A program that prints what `expression` is on the main thread, then in a task, then where that ran. */
function asking(imports, expression, files) {
  return projectWith({
    "a.ori": `extern "js" from "./h.mjs" { @value () -> str\n@place () -> str }
@main () -> void uses Async = print(msg: \`{value()} {parallel(tasks: [() -> \`{value()} {place()}\`])[0].unwrap()}\`)`,
    "h.mjs": `${imports}\nexport const value = () => String(${expression});
      export const place = () => (process.getBuiltinModule("worker_threads").isMainThread ? "main" : "worker");`,
    "app.mjs": 'import "./a.ori?main";',
    ...packagesSaying("own"),
    ...files,
  });
}

const elsewhere = folderWith(packagesSaying("decoy"));

function agrees(path, value, place = "worker") {
  const { stdout, stderr } = node([path], { cwd: elsewhere, env: { ORI_WORKERS: "2" } });
  assert.is(stdout + stderr, `${value} ${value} ${place}\n`);
}

const PACKAGES = 'import { modern } from "modern"; import legacy, { old } from "old";';
const BESIDE = 'process.getBuiltinModule("fs").readFileSync(new URL("./data.txt", import.meta.url))';
const DATA = { "out/data.txt": "beside" };
const QUIET = { configFile: false, logLevel: "silent" };

async function esbuilt(cwd, options) {
  const outfile = join(cwd, options.format === "cjs" ? "out/app.cjs" : "out/app.mjs");
  const given = {
    absWorkingDir: cwd,
    entryPoints: ["app.mjs"],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  };
  const { warnings } = await esbuild.build({ ...given, logLevel: "silent", plugins: [oriEsbuild()], ...options });
  return [outfile, warnings.map(({ text }) => text).join()];
}

test("esbuild: external packages, in each format", async () => {
  const cwd = asking(PACKAGES, "[modern(), old(), legacy.old()]");
  for (const format of ["esm", "cjs"])
    for (const minify of [false, true])
      agrees((await esbuilt(cwd, { format, minify, packages: "external" }))[0], "own,own,own");
});

test("esbuild: a package that is only a module, and waits as it loads", async () => {
  const cwd = asking('import late, { n, bump } from "late";', "[late, (bump(), n > 0)]", {
    "node_modules/late/package.json": '{ "exports": { "import": "./i.mjs" } }',
    "node_modules/late/i.mjs": 'export default await "late"; export let n = 0; export const bump = () => n++;',
  });
  agrees((await esbuilt(cwd, { packages: "external" }))[0], "late,true");
});

test("esbuild: loaders, definitions, import.meta and other plugins, which hear of one end", async () => {
  const cwd = asking('import text from "./t.txt"; import word from "virtual";', `[text, word, VERSION, ${BESIDE}]`, {
    ...DATA,
    "t.txt": "hi",
  });
  let ends = 0;
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^virtual$/ }, () => ({ path: "v", namespace: "v" }));
    bundler.onLoad({ filter: /./, namespace: "v" }, () => ({ contents: 'export default "made"' }));
    bundler.onEnd(() => void ends++);
  };
  const plugins = [oriEsbuild(), { name: "virtual", setup }];
  agrees(
    (await esbuilt(cwd, { plugins, loader: { ".txt": "base64" }, define: { VERSION: "7" } }))[0],
    "aGk=,made,7,beside",
  );
  assert.is(ends, 1);
});

test("JavaScript that a task calls may import Ori, even the module that imports it", async () => {
  const cwd = asking('import { n } from "./n.ori"; import * as a from "./a.ori";', "[n(), typeof a]", {
    "n.ori": "pub @n () -> int = 4",
  });
  agrees((await esbuilt(cwd, {}))[0], "4,object");
  await (await rollup({ input: join(cwd, "app.mjs"), plugins: [ori()], onwarn() {} })).write({
    dir: join(cwd, "rolled"),
    entryFileNames: "app.mjs",
  });
  agrees(join(cwd, "rolled/app.mjs"), "4,object");
  await vite.build({ ...QUIET, root: cwd, plugins: [ori()], build: { ssr: "app.mjs", outDir: "out" } });
  agrees(join(cwd, "out/app.mjs"), "4,object");
});

test("what a worker could not match runs on one thread, with a warning", async () => {
  const [path, warnings] = await esbuilt(asking("", 'import.meta.resolve("old").endsWith("i.js")'), {});
  assert.match(warnings, "it uses `import.meta.resolve`");
  agrees(path, "true", "main");
});

test("--bundle: import.meta, and CommonJS that asks where it is", () => {
  const cwd = asking('import where from "./where.cjs";', `[${BESIDE}, where]`, {
    ...DATA,
    "where.cjs": 'module.exports = require("path").basename(__dirname);',
  });
  assert.is(ori2js(["build", "a.ori", "--out-dir", "out", "--bundle"], { cwd }).stderr, "");
  agrees(join(cwd, "out/a.mjs"), "beside,out");
});

test("Rollup: externals in each format, transforms, and CommonJS through its plugins", async () => {
  const cwd = asking(
    'import { modern } from "modern"; import { old } from "old";',
    `[modern(), old(), "BEFORE", ${BESIDE}]`,
    DATA,
  );
  const replace = {
    name: "replace",
    transform: (code, id) => (id.endsWith("h.mjs") ? code.replace("BEFORE", "after") : null),
  };
  const resolving = [tool("@rollup/plugin-node-resolve").nodeResolve(), tool("@rollup/plugin-commonjs")()];
  for (const more of [{ external: ["modern", "old"] }, { plugins: [ori(), replace, ...resolving] }]) {
    const built = await rollup({ input: join(cwd, "app.mjs"), plugins: [ori(), replace], ...more });
    for (const [format, name] of [
      ["es", "app.mjs"],
      ["cjs", "app.cjs"],
    ]) {
      await built.write({ format, file: join(cwd, "out", name) });
      agrees(join(cwd, "out", name), "own,own,after,beside");
    }
  }
});

test("Vite's server-side build: its environment, definitions, aliases and kinds of file", async () => {
  const imports = `${PACKAGES} import raw from "./t.txt?raw"; import json from "./j.json"; import { typed } from "@/t.ts";`;
  const cwd = asking(
    imports,
    "[modern(), legacy.old(), raw, json.n, typed, import.meta.env?.VITE_API, import.meta.env.SSR, __VERSION__]",
    {
      ".env": "VITE_API=real",
      "t.txt": "hi",
      "j.json": '{ "n": 1 }',
      "t.ts": "export const typed: number = 2;",
    },
  );
  const config = { root: cwd, plugins: [ori()], define: { __VERSION__: '"1.2"' }, resolve: { alias: { "@": cwd } } };
  await vite.build({ ...QUIET, ...config, build: { ssr: "app.mjs", outDir: "out" } });
  agrees(join(cwd, "out/app.mjs"), "own,own,hi,1,2,real,true,1.2");
});

test("webpack: externals, definitions and aliases, with the sources gone", async () => {
  const cwd = asking('import { old } from "old"; import word from "alias";', "[old(), word, VERSION]", {
    "w.mjs": 'export default "aliased";',
  });
  const warnings = await webpackBuild(cwd, {
    entry: "./app.mjs",
    output: { path: join(cwd, "out") },
    externals: { old: "commonjs old" },
    resolve: { alias: { alias: join(cwd, "w.mjs") } },
    plugins: [new (tool("webpack").DefinePlugin)({ VERSION: "7" })],
    optimization: { minimize: false },
  });
  rmSync(join(cwd, "h.mjs"));
  assert.equal([warnings, readdirSync(join(cwd, "out"))], [[], ["main.js"]]);
  agrees(join(cwd, "out/main.js"), "own,aliased,7");
});

const TASKS = "pub @work () -> int uses Async = parallel(tasks: [() -> 1, () -> 2]).map(r -> r.unwrap()).sum()";

test("webpack: a build for the web, options, odd paths and errors; and built modules whose folder is gone", async () => {
  const cwd = projectWith({
    "c# é/w.ori": `use "./n" { $n }\n${TASKS} + $n`,
    "c# é/n.ori": '#cfg(feature: "big")\npub let $n = 10\n#cfg(not_feature: "big")\npub let $n = 0',
    "loaded.mjs": 'import { work } from "./c# é/w.ori"; work().then(console.log);',
    "built.mjs": 'import { work } from "./gen/w.mjs"; work().then(console.log);',
    "bad.ori": "pub @f () -> int = nope",
  });
  const printed = async (entry, more) => {
    await webpackBuild(cwd, { entry, output: { path: join(cwd, "out") }, optimization: { minimize: false }, ...more });
    rmSync(join(cwd, "gen"), { recursive: true, force: true });
    return node(["out/main.js"], { cwd }).stdout;
  };
  ori2js(["build", "c# é", "--out-dir", "gen"], { cwd });
  assert.is(await printed("./built.mjs"), "3\n");
  const rules = [{ test: /\.ori$/, loader: "ori2js/webpack", options: { features: ["big"] } }];
  assert.is(await printed("./loaded.mjs", { target: "web", module: { rules } }), "13\n");
  assert.not.match(readFileSync(join(cwd, "out/main.js"), "utf8"), "file://");
  assert.match(await printed("./bad.ori").catch(({ message }) => message), /unknown identifier `nope`.*bad\.ori:1:20/s);
});

test("Jest: mocks, Ori's lines in a failure, and an edit of an indirect import", () => {
  const cwd = projectWith({
    "jest.config.json": JSON.stringify({
      transform: { "\\.ori$": ["ori2js/jest", { optimize: false }] },
      cacheDirectory: "cache",
    }),
    "a.ori": 'use "./b" { b }\nextern "js" from "./h.js" { @h () -> int }\npub @f () -> int = b(h())',
    "b.ori": "pub @b (n: int) -> int = n + 1",
    "h.js": "exports.h = () => 0;",
    "a.test.js":
      'jest.mock("./h.js", () => ({ h: () => 5 })); test("f", () => expect(require("./a.ori").f()).toBe(6));',
  });
  const report = () => node([JEST], { cwd, env: { NO_COLOR: "1" } }).stderr;
  assert.match(report(), "1 passed");
  writeFileSync(join(cwd, "b.ori"), "pub @b (n: int) -> int =\n    1 / (n - 5)");
  assert.match(report(), /division by zero.*\bb\.ori:2:/s);
});

test("Vite: release follows the mode, and Web Workers build, from Ori or from JavaScript", async () => {
  const cwd = projectWith({
    "index.html": '<script type="module" src="/page.js"></script>',
    "page.js": `import Own from "./app.ori?worker"; import { mode } from "./app.ori"; new Own(); console.log(mode);
      new Worker(new URL("./plain.js", import.meta.url), { type: "module" });`,
    "plain.js": 'import { mode } from "./app.ori"; console.log("plain " + mode);',
    "app.ori":
      '#cfg(debug)\npub let $mode = "debugging"\n#cfg(release)\npub let $mode = "released"\n@main () -> void = print(msg: $mode)',
  });
  const assets = join(cwd, "dist/assets");
  for (const [options, mode] of [
    [{}, "released"],
    [{ release: false }, "debugging"],
  ]) {
    await vite.build({ ...QUIET, root: cwd, plugins: [ori(options)] });
    const printed = (start) =>
      node([
        join(
          assets,
          readdirSync(assets).find((name) => name.startsWith(start)),
        ),
      ]).stdout;
    assert.equal([printed("app"), printed("plain")], [`${mode}\n`, `plain ${mode}\n`]);
  }
});

test("Vite's server: a Web Worker, another plugin's file, and a missing file that arrives", async () => {
  const cwd = projectWith({ "app.ori": '@main () -> void = print(msg: "hello")', "a.ori": 'pub use "./d" { d }' });
  const virtual = {
    name: "virtual",
    resolveId: (id) => (id === "virtual:x.ori" ? id : null),
    load: (id) => (id === "virtual:x.ori" ? "export default 1" : null),
  };
  const server = await vite.createServer({
    ...QUIET,
    root: cwd,
    plugins: [ori(), virtual],
    server: { host: "127.0.0.1", port: 0, ws: false },
  });
  try {
    await server.listen();
    const response = await fetch(`${server.resolvedUrls.local[0]}app.ori?worker_file&type=module`);
    assert.match(await response.text(), /start\(/);
    assert.is((await server.ssrLoadModule("virtual:x.ori")).default, 1);
    assert.match(await server.transformRequest("/a.ori").catch(({ message }) => message), "cannot find module `./d`");
    const reloaded = new Promise((resolve) => {
      server.ws.send = resolve;
    });
    writeFileSync(join(cwd, "d.ori"), "pub @d () -> int = 4");
    assert.is((await reloaded).type, "full-reload");
    assert.is((await server.ssrLoadModule("/a.ori")).d(), 4);
  } finally {
    await server.close();
  }
});

test("register loads a file anew under a new query, and JavaScript at any path", () => {
  const cwd = projectWith({
    "a.ori": 'use "./b" { b }\nextern "js" from "./c#/h.mjs" { @h () -> int }\npub @f () -> int = b() + h()',
    "b.ori": "pub @b () -> int = 1",
    "c#/h.mjs": "export const h = () => 10;",
    "app.mjs": `const { f } = await import("./a.ori");
      process.getBuiltinModule("fs").writeFileSync("b.ori", "pub @b () -> int = 2");
      console.log((await import("./a.ori?2")).f(), f());`,
  });
  const { stdout, stderr } = node(["--import", "ori2js/register", "app.mjs"], { cwd });
  assert.is(stdout + stderr, "12 11\n");
});

test.run();
