import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { configurationFor, packFolder } from "../dist/internals.js";
import { folderWith, node, ori2js, root } from "./support/programs.js";

const manifest = (name, more) => JSON.stringify({ name, version: "1.0.0", ori: { entry: "src/index.ori" }, ...more });
const fieldsIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const load = (folder) => import(pathToFileURL(join(folder, fieldsIn(folder).main)));
const install = (packed, project) =>
  cpSync(packed, join(project, "node_modules", fieldsIn(packed).name), { recursive: true });

async function pack(project, out = folderWith()) {
  const diagnostics = await packFolder(project, out, { configuration: configurationFor(), optimize: true });
  assert.equal(
    diagnostics.map(({ message }) => message),
    [],
  );
  return out;
}

const refusal = (...args) =>
  pack(...args).then(
    () => "it packed",
    ({ message }) => message,
  );

const MONEY = {
  "package.json": manifest("@shop/money"),
  LICENSE: "the licence of money",
  "src/index.ori": `#derive(Eq, Hashable)
pub type Coin = Copper | Gold(weight: int)
pub @purse () -> {Coin: int} = {[Copper]: 3, [Gold(weight: 2)]: 1}
pub @golden (coins: {Coin: int}) -> Option<int> = coins[Gold(weight: 2)]`,
};

const TILL = {
  "package.json": manifest("till", { devDependencies: { "@shop/money": "^1.0.0", ori2js: "^0.1.0" } }),
  "src/index.ori": `use "@shop/money" { Coin, purse }
pub @add (coins: {Coin: int}, coin: Coin) -> {Coin: int} = coins.insert(coin, (coins[coin] ?? 0) + 1)
@main () -> void = print(msg: \`{add(purse(), Copper)[Copper] ?? 0}\`)`,
};

test("an Ori project uses an installed one, and values pass between the two packages", async () => {
  const money = await pack(folderWith(MONEY));
  const cwd = folderWith(TILL);
  install(money, cwd);
  // The package's warnings are not its user's business.
  appendFileSync(
    join(cwd, "node_modules/@shop/money/lib/index.ori"),
    "\n@odd (n: int) -> int = match n { _ -> 1, 2 -> 3 }",
  );
  assert.equal(ori2js(["run", "src/index.ori"], { cwd }), { status: 0, stdout: "4\n", stderr: "" });
  assert.is(ori2js(["build", "src", "--out-dir", "out"], { cwd }).status, 0);
  assert.ok(existsSync(join(cwd, "out/_packages/@shop_money-1.0.0/lib/index.mjs")));

  const till = await pack(cwd);
  assert.equal(fieldsIn(till).dependencies, { "@shop/money": "1.0.0" });
  assert.is(readFileSync(join(till, "lib/_packages/@shop_money-1.0.0/LICENSE"), "utf8"), MONEY.LICENSE);
  const [{ purse, golden, Gold }, { add }] = await Promise.all([load(money), load(till)]);
  assert.equal(golden(add(purse(), Gold(2))), { $tag: "Some", value: 2 });
});

test("what is wrong with an imported package is named, and none of its code runs", () => {
  const cwd = folderWith({
    "a.ori": 'use "plain" { a }\nuse "broken" { b }\nuse "hollow" { c }\nuse "hollow/part" { d }\nuse "absent" { e }',
    "node_modules/plain/package.json": '{ "main": "index.js" }',
    "node_modules/plain/index.js": 'console.log("ran")',
    "node_modules/broken/package.json": "{",
    "node_modules/hollow/package.json": manifest("hollow"),
  });
  const messages = JSON.parse(ori2js(["check", "a.ori", "--format", "json"], { cwd }).stdout).map((one) => one.message);
  const expected = [
    "not an Ori package",
    "cannot read the package.json",
    "lacks its entry",
    "only the entry",
    "cannot find",
  ];
  assert.is(messages.length, expected.length);
  for (const [at, text] of expected.entries()) assert.match(messages[at], text);
});

test("the author's metadata stays text, and their tools stay behind", async () => {
  const description = 'a "b" \\ ${c} `d` </script> \u2028';
  const more = { description, scripts: { install: "ori2js build" }, dependencies: { ori2js: "*", other: "^2" } };
  const out = await pack(folderWith({ ...MONEY, "package.json": `\ufeff${manifest("a", more)}`, "README.md": "# A" }));
  const { scripts, dependencies, sideEffects, ...fields } = fieldsIn(out);
  assert.equal(
    [fields.description, scripts, dependencies, sideEffects],
    [description, undefined, { other: "^2" }, false],
  );
  assert.is(readFileSync(join(out, "README.md"), "utf8"), "# A");
});

test("JavaScript that the library imports is packed with it, unrun", async () => {
  const files = {
    "package.json": manifest("a", { type: "module" }),
    "src/index.ori": 'extern "js" from "../js/one.js" { @one () -> float }\npub @two () -> float = one() * 2.0',
    "js/one.js": 'import { half } from "./half.js"; globalThis.oneRan = true; export const one = () => half * 2;',
    "js/half.js": "export const half = 0.5;",
  };
  const project = folderWith(files);
  const out = await pack(project);
  rmSync(project, { recursive: true });
  assert.is(globalThis.oneRan, undefined);
  assert.is((await load(out)).two(), 2);
  assert.match(
    await refusal(folderWith({ ...files, "js/half.js": `import "left"; ${files["js/half.js"]}` })),
    "imports `left`, but",
  );
});

test("a command in bin runs its @main", async () => {
  const main = "@main (args: [str]) -> int = { print(msg: args[0]); 3 }";
  const out = await pack(
    folderWith({ ...MONEY, "package.json": manifest("a", { bin: "src/cli.ori" }), "src/cli.ori": main }),
  );
  assert.equal(node([join(out, fieldsIn(out).bin.a), "x"]), { status: 3, stdout: "x\n", stderr: "" });
});

test("a linked source is packed under the name by which it is imported", async () => {
  const project = folderWith({ ...MONEY, "src/index.ori": 'pub use "./coins" { purse }' });
  symlinkSync(join(folderWith(MONEY), "src/index.ori"), join(project, "src/coins.ori"));
  const out = await pack(project);
  assert.is(readFileSync(join(out, "lib/coins.ori"), "utf8"), MONEY["src/index.ori"]);
  assert.is((await load(out)).purse().size, 2);
});

test("packing again replaces and removes only what packing wrote", async () => {
  const project = folderWith({
    ...MONEY,
    "src/index.ori": 'pub use "./old" { f }',
    "src/old.ori": "pub @f () -> int = 1",
  });
  const out = await pack(project);
  writeFileSync(join(out, "lib/mine.txt"), "mine");
  writeFileSync(join(project, "src/index.ori"), "pub @f () -> int = 2");
  await pack(project, out);
  assert.equal(
    ["old.ori", "old.mjs", "mine.txt"].map((name) => existsSync(join(out, "lib", name))),
    [false, false, true],
  );

  writeFileSync(join(out, "LICENSE"), "edited");
  assert.match(await refusal(project, out), "LICENSE was not written by ori2js");
  assert.match(await refusal(project, project), "package.json was not written by ori2js");
  assert.not(existsSync(join(project, "lib")));
});

test("a project that cannot be packed is told why", async () => {
  for (const [text, reason] of [
    ["{", "cannot read"],
    ["{}", "names no .ori entry"],
    [manifest("a", { version: undefined }), 'needs a "version"'],
    [manifest("a", { ori: { entry: "nope.ori" } }), "names `nope.ori`, but there is no such file"],
    [manifest("a", { bin: "cli.js" }), "must name an .ori file"],
    [manifest("a", { bin: "src/index.ori" }), "has no `@main`"],
  ])
    assert.match(await refusal(folderWith({ ...MONEY, "package.json": text })), reason);
});

test("init makes a project that runs, builds, packs and tests, and never overwrites one", () => {
  const cwd = join(folderWith(), "Café au lait");
  mkdirSync(cwd);
  writeFileSync(join(cwd, "README.md"), "mine");
  assert.is(ori2js(["init"], { cwd }).status, 0);
  assert.is(resolve(cwd, fieldsIn(cwd).devDependencies.ori2js.replace(/^file:/, "")), resolve(root));
  const { name, scripts } = fieldsIn(cwd);
  const script = (which) => ori2js(scripts[which].split(" ").slice(1), { cwd });
  assert.is(name, "cafe-au-lait");
  assert.is(script("start").stdout, "Hello, world!\n");
  assert.equal([script("build").status, script("pack").status], [0, 0]);
  assert.is(ori2js(["test", "."], { cwd }).stdout, "1 passed, 0 failed, 0 skipped\n");
  assert.match(ori2js(["init"], { cwd }).stderr, "package.json already exists");
  assert.is(readFileSync(join(cwd, "README.md"), "utf8"), "mine");
});

test.run();
