// A package holds, exports and depends on what its author's code does.
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { configurationFor, packFolder } from "../dist/internals.js";
import { folderWith, node, ori2js } from "./support/programs.js";

const manifest = (name, more) => JSON.stringify({ name, version: "1.0.0", ori: { entry: "i.ori" }, ...more });
const load = (...path) => import(pathToFileURL(join(...path)));

async function pack(files) {
  const [project, warnings] = [folderWith(files), []];
  const out = join(project, "package");
  const settings = { configuration: configurationFor(), optimize: true };
  assert.equal(await packFolder(project, out, settings, (remark) => warnings.push(remark)), []);
  return { out, warnings, fields: JSON.parse(readFileSync(join(out, "package.json"), "utf8")) };
}

const refusal = (files) =>
  pack(files).then(
    () => "it packed",
    ({ message }) => message,
  );

const dep = (folder, major) => ({
  [`${folder}/dep/package.json`]: JSON.stringify({
    name: "dep",
    version: `${major}.5.0`,
    type: "module",
    main: "i.js",
  }),
  [`${folder}/dep/i.js`]: `export const version = () => ${major};`,
});
const EXTERN = 'extern "js" from "dep" { @version () -> int }\n';
const layered = (fields) => ({
  "package.json": manifest("app", fields),
  "i.ori": `use "mid" { m }\n${EXTERN}pub @both () -> [int] = [version(), m()]`,
  "node_modules/mid/package.json": manifest("mid", { version: "1.2.3", dependencies: { dep: "^1.4.0" } }),
  "node_modules/mid/i.ori": `${EXTERN}pub @m () -> int = version()`,
});

test("an Ori package keeps its own version of a JavaScript dependency in a build, and pack refuses two", async () => {
  const files = {
    ...layered({ dependencies: { mid: "^1.0.0", dep: "^2.0.0" } }),
    ...dep("node_modules", 2),
    ...dep("node_modules/mid/node_modules", 1),
  };
  const cwd = folderWith(files);
  assert.is(ori2js(["build", "i.ori", "--out-dir", "out"], { cwd }).stderr, "");
  assert.equal((await load(cwd, "out/i.mjs")).both(), [2, 1]);
  assert.match(readFileSync(join(cwd, "out/i.mjs"), "utf8"), 'from "dep"');
  assert.match(await refusal(files), "only one version of `dep`, but `app` uses 2.5.0 and `mid` uses 1.5.0");
});

test("a type from two versions of a package names both", () => {
  const money = (folder, version) => ({
    [`${folder}/money/package.json`]: manifest("money", { version }),
    [`${folder}/money/i.ori`]: "pub type Money = { cents: int }",
  });
  const cwd = folderWith({
    ...money("node_modules", "2.0.0"),
    ...money("node_modules/mid/node_modules", "1.0.0"),
    "node_modules/mid/package.json": manifest("mid"),
    "node_modules/mid/i.ori": 'use "money" { Money }\npub @none () -> [Money] = []',
    "a.ori": 'use "money" { Money }\nuse "mid" { none }\npub @f () -> [Money] = none()',
  });
  assert.match(ori2js(["check", "a.ori"], { cwd }).stderr, "from money@2.0.0/i.ori and from money@1.0.0/i.ori");
});

test("dependencies name what is compiled in exactly, a range that all accept, and the same folders", async () => {
  const dependencies = { mid: "^1.0.0", dep: "1 || 2", near: "file:../near" };
  const { fields } = await pack({ ...layered({ dependencies }), ...dep("node_modules", 1) });
  assert.equal(fields.dependencies, { mid: "1.2.3", dep: "1 ^1.4.0 || 2 ^1.4.0", near: "file:../../near" });
  const peer = await pack(layered({ peerDependencies: { mid: "^1.0.0" }, devDependencies: { dep: "^1.4.0" } }));
  assert.equal([peer.fields.peerDependencies, peer.fields.dependencies], [{ mid: "^1.0.0" }, { dep: "^1.4.0" }]);
  assert.match(peer.warnings.join(), "`mid` 1.2.3 is compiled in");
});

test("what JavaScript needs is packed, however it reaches it", async () => {
  const { out } = await pack({
    "package.json": manifest("p", { type: "module", ori: { entry: "i.ori", include: ["data"] } }),
    "i.ori": 'extern "js" from "./c#/h.js" { @all () -> str }\npub @f () -> str = all()',
    "c#/h.js": `import fs from "node:fs"; import { createRequire } from "node:module"; import old from "../vendor/old.js";
      const load = createRequire(import.meta.url);
      // new URL("./unused.txt", import.meta.url)
      const read = (name) => fs.readFileSync(new URL("../data/" + name, import.meta.url));
      export const all = () => [old, load('./g.cjs'), fs.readFileSync(new URL("n.txt", import.meta.url)), read("deep/e.txt")].join();`,
    "c#/g.cjs": 'module.exports = require("./g2.cjs");',
    "c#/g2.cjs": 'module.exports = "b";',
    "c#/n.txt": "c",
    "c#/unused.txt": "",
    "data/deep/e.txt": "d",
    "vendor/package.json": '{ "type": "commonjs" }',
    "vendor/old.js": 'module.exports = require("fs").readFileSync(require("path").join(__dirname, "words", "a.txt"));',
    "vendor/words/a.txt": "a",
  });
  const moved = folderWith();
  cpSync(out, moved, { recursive: true });
  rmSync(join(out, ".."), { recursive: true });
  assert.is((await load(moved, "lib/i.mjs")).f(), "a,b,c,d");
  assert.not(existsSync(join(moved, "lib/c#/unused.txt")));
});

test("several entries serve JavaScript and Ori, and an export that is left out is named", async () => {
  const exports = {
    "./extra": "./more/extra.ori",
    "./helper": { import: "./helper.mjs" },
    "./gone": "./dist/gone.js",
    "./all/*": "./more/*.ori",
  };
  const { out, warnings } = await pack({
    "package.json": manifest("p", { exports }),
    "i.ori": "pub type Coin = { worth: int }\npub @coin () -> Coin = Coin { worth: 2 }",
    "more/extra.ori": 'use "../i" { Coin }\npub @twice (coin: Coin) -> int = 2 * coin.worth',
    "helper.mjs": "export default 10;",
  });
  assert.equal(
    warnings.map((remark) => remark.split(" ")[0]),
    ['"./gone"', '"./all/*"'],
  );
  const cwd = folderWith({
    "a.mjs":
      'import { coin } from "p"; import { twice } from "p/extra"; import n from "p/helper"; console.log(twice(coin()) + n);',
    "a.ori": 'use "p" { coin }\nuse "p/extra" { twice }\n@main () -> int = twice(coin())',
    "b.ori": 'use "p/helper" { f }',
  });
  cpSync(out, join(cwd, "node_modules/p"), { recursive: true });
  assert.is(node(["a.mjs"], { cwd }).stdout, "14\n");
  assert.is(ori2js(["run", "a.ori"], { cwd }).status, 4);
  assert.match(ori2js(["check", "b.ori"], { cwd }).stderr, 'write `use "p"` or `use "p/extra"`');
});

test("names that differ only in case are warned of, and JavaScript that imports Ori is refused", async () => {
  const files = {
    "package.json": manifest("p"),
    "i.ori": 'pub use "./a/Util" { f }\npub use "./A/util" { g }',
    "a/Util.ori": "pub @f () -> int = 1",
    "A/util.ori": "pub @g () -> int = 2",
  };
  assert.match((await pack(files)).warnings.join(), "will be one file when installed on macOS or Windows");
  const importing = {
    "i.ori": 'extern "js" from "./h.mjs" { @f () -> int }',
    "h.mjs": 'export * from "./a/Util.ori";',
  };
  assert.match(await refusal({ ...files, ...importing }), "Util.ori is not");
});

test.run();
