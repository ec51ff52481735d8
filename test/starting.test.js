// However a program is started, it prints, panics and ends in the same way.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli, folderWith, node, ori2js, root } from "./support/programs.js";

const FILES = {
  "host.mjs": `export const never = () => new Promise(() => {});
    export const later = () => void setTimeout(() => { throw new Error("from a timer"); });
    export const write = (text) => void process.stdout.write(text);`,
  "ratio.ori": "// Not @half.\npub @ratio (n: int) -> int =\n    10 / n",
  "main.ori": `use "./ratio" { ratio }
use std.io { IO, stdout }
extern "js" from "./host.mjs" { @never () -> JsPromise<int>; @later () -> void; @write (text: str) -> void }
extern "js" { @info (text: str) -> void as "console.info" }

@endless () -> void = for n in 0.. do print(msg: \`line {n}\`)
@mixed () -> void uses IO = {
    for n in 0..3000 do print(msg: \`{n:40}\`);
    info("a");
    write("b\\n");
    stdout().write_str("c\\n").unwrap();
    print(msg: "d")
}

@main (args: [str]) -> int uses Async, IO = {
    match args[0] {
        "endless" -> endless(),
        "endless-tasks" -> { parallel(tasks: [endless, endless]); },
        "mixed" -> { mixed(); parallel(tasks: [mixed]); print(msg: "e") },
        "caught" -> { catch(expr: print(msg: "lost")); },
        "never" -> { never(); },
        "later" -> later(),
        _ -> print(msg: \`{ratio(0)}\`),
    };
    259
}`,
};

const cwd = folderWith(FILES);
const REGISTER = pathToFileURL(join(root, "dist/register.js")).href;
const WAYS = {
  run: [cli, "run", "main.ori", "--"],
  bundle: ["out/main.mjs"],
  register: ["--no-deprecation", "--import", REGISTER, "main.ori"],
};
test.before(() =>
  assert.is(ori2js(["build", "main.ori", "--bundle", "--minify", "--out-dir", "out"], { cwd }).stderr, ""),
);

/** `rest` is the end of a pipeline. The status is the program's. */
function shell(way, argument, rest = "") {
  const { status, stdout, stderr } = spawnSync(
    "bash",
    ["-c", `"$@" ${rest}; exit \${PIPESTATUS[0]}`, "-", process.execPath, ...WAYS[way], argument],
    { cwd, encoding: "utf8", timeout: 120_000, env: { ...process.env, FORCE_COLOR: undefined, ORI_WORKERS: "1" } },
  );
  return { status, stdout, stderr };
}

for (const way of Object.keys(WAYS))
  test(`${way}: a panic names its Ori frames`, () => {
    const stderr = "panic: division by zero\n    at @ratio (ratio.ori:3:5)\n    at @main (main.ori:23:27)\n";
    assert.equal(shell(way, "panic"), { status: 1, stdout: "", stderr });
  });

for (const way of ["run", "bundle"]) {
  test(`${way}: output keeps its order through a slow pipe`, () => {
    const lines = shell(way, "mixed", "| (sleep 0.5; cat)").stdout.trimEnd().split("\n");
    const once = [...Array.from({ length: 3000 }, (_, n) => `${n}`), "a", "b", "c", "d"];
    assert.equal(
      lines.map((line) => line.trim()),
      [...once, ...once, "e"],
    );
  });

  test(`${way}: a closed pipe ends the program`, () => {
    for (const argument of way === "run" ? ["endless-tasks"] : ["endless", "endless-tasks"])
      assert.equal(shell(way, argument, "| head -1"), { status: 0, stdout: "line 0\n", stderr: "" });
  });
}

if (existsSync("/dev/full"))
  test("output that cannot be written is a failure, which `catch` does not hide", () => {
    const { status, stderr } = shell("bundle", "caught", "> /dev/full");
    assert.match(stderr, /^panic: cannot print: ENOSPC/);
    assert.is(status, 1);
  });

test("a promise that never settles is a deadlock, and a stray exception a panic", () => {
  for (const [argument, message] of [
    ["never", /^panic: deadlock/],
    ["later", /^panic: from a timer/],
  ]) {
    const { status, stderr } = shell("bundle", argument);
    assert.match(stderr, message);
    assert.is(status, 1);
  }
});

test("a Windows console is written to through a terminal stream, from every thread", () => {
  const standIn = `const { writeSync } = require("node:fs");
    const real = process.getBuiltinModule;
    const terminal = { isatty: () => true, WriteStream: class { write(bytes) { writeSync(1, \`<\${String(bytes).trim()}>\`); } } };
    process.getBuiltinModule = (name) => (name === "tty" ? terminal : real(name));
    Object.defineProperty(process, "platform", { value: "win32" });`;
  const folder = folderWith({
    "windows.cjs": standIn,
    "main.ori": `use std.io { IO, stdout }
@greet () -> void uses IO = { print(msg: "é"); stdout().write_str("ü").unwrap(); }
@main () -> void uses IO, Async = { greet(); parallel(tasks: [greet]); }`,
  });
  ori2js(["build", "main.ori", "--bundle", "--out-dir", "."], { cwd: folder });
  assert.is(node(["-r", "./windows.cjs", "main.mjs"], { cwd: folder }).stdout, "<é><ü><é><ü>");
});

test("a bundle's stack is enough for an iterator that a loop rebuilds", () => {
  const folder = folderWith({
    "main.ori": `@main () -> void = {
    let (queue, mapped): (Iterator<int>, Iterator<int>) = ((0..2).iter(), (0..2).iter());
    for n in 0..20000 do { queue = queue.skip(1).chain([n].iter()); mapped = mapped.map(m -> m + 1).take(5) };
    print(msg: \`{queue.to_list()} {mapped.to_list()}\`)
}`,
  });
  ori2js(["build", "main.ori", "--bundle", "--out-dir", "."], { cwd: folder });
  assert.is(node(["main.mjs"], { cwd: folder }).stdout, "[19998, 19999] [20000, 20001]\n");
});

test("a stray rejection fails the test that left it, and no other", () => {
  const folder = folderWith({
    "t.ori": `extern "js" { @reject (why: str) -> JsValue as "Promise.reject"; @soon (action: () -> void, delay: float) -> JsValue as "setTimeout" }
@test_first () -> void = { reject("no"); }
@test_second () -> void = assert(true)
@test_third () -> void = { soon(() -> assert(false), 0.0); }
@test_fourth () -> void = assert(true)
@test_last () -> void = { reject("no"); }`,
  });
  const { status, stdout } = ori2js(["test", "t.ori"], { cwd: folder });
  assert.equal(stdout.match(/(?<=FAIL.*)test_\w+/g), ["test_first", "test_third", "test_last"]);
  assert.is(status, 1);
});

test("a task sees Node's options, and runs on the event loop where no worker can load it", () => {
  const folder = folderWith({
    "node_modules/dep/package.json": '{ "exports": { "dev": "./dev.mjs", "default": "./other.mjs" } }',
    "node_modules/dep/dev.mjs": "export const flavour = () => `dev ${globalThis.preloaded}`;",
    "node_modules/dep/other.mjs": 'export const flavour = () => "other";',
    "pre.cjs": 'globalThis.preloaded = "preloaded";',
    "main.ori": `extern "js" from "dep" { @flavour () -> str }
pub @ask () -> str uses Async = \`{parallel(tasks: [() -> (flavour(), thread_id() > 1)], timeout: 1h)}\``,
    "picky.cjs": 'if (!require("node:worker_threads").isMainThread) throw new Error("not here");',
    "app.mjs": 'import { ask } from "./out/main.mjs"; console.log(await ask());',
  });
  ori2js(["build", "main.ori", "--out-dir", "out"], { cwd: folder });
  const answer = (...args) => node(["-C", "dev", "-r", "./pre.cjs", ...args], { cwd: folder }).stdout;
  const [there, here] = [true, false].map((isElsewhere) => `[Ok((dev preloaded, ${isElsewhere}))]\n`);
  assert.is(answer("app.mjs"), there);
  assert.is(answer("--input-type=module", "-e", 'await import("./app.mjs")'), there);
  const permission = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  assert.is(answer(permission, "--allow-fs-read=*", "app.mjs"), here);
  assert.is(answer("-r", "./picky.cjs", "app.mjs"), here);
  rmSync(join(folder, "out/ori-runtime/worker.mjs"));
  assert.is(answer("app.mjs"), here);
});

test.run();
