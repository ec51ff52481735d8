// Tasks in a real browser: on Web Workers where the page allows, and with the same results where it does not.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import esbuildOri from "ori2js/esbuild";
import viteOri from "ori2js/vite";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import * as vite from "vite";
import { ISOLATED, launchChromium, serving } from "../support/browser.js";
import { folderWith, ori2js, root } from "../support/programs.js";

const TASKS = `use std.async { sleep }
use std.net.http { Http, get }

@fib (n: int) -> int = if n < 2 then n else fib(n - 1) + fib(n - 2)
@place (thread: int) -> str = if thread == 1 then "the page" else "a worker"
@show<T: Debug> (value: T) -> void = print(msg: value.debug())

@filled () -> Consumer<int> uses Async = {
    let (producer, consumer) = channel<int>(buffer: 1);
    producer.send(5);
    consumer
}

pub @report () -> void uses Async = {
    let results = parallel(tasks: for n in [20, 21] yield () -> ({"n": [fib(n)]}, thread_id())).map(one -> one.unwrap());
    show(results.map(one -> one.0));
    print(msg: \`computed on {place(results[0].1)}\`);

    let (producer, consumer) = channel<int>(buffer: 2);
    let [(_, sender), (sum, _)] = parallel(tasks: [
        () -> { for n in 1..=100 do producer.send(n); producer.close(); (0, thread_id()) },
        () -> (consumer.iter().sum(), 0),
    ]).map(one -> one.unwrap());
    print(msg: \`{sum} sent from {place(sender)}\`);
    show(parallel(tasks: [() -> filled()])[0].unwrap().receive());

    show([timeout(op: fib(90), after: 20ms).is_err(), parallel(tasks: [() -> loop { }], timeout: 20ms)[0].is_err()]);
    let failed = nursery(on_error: FailFast, body: n -> {
        n.spawn(task: () -> sleep(1h));
        n.spawn(task: () -> { print(msg: "from a task"); assert(false) })
    });
    show(failed.map(one -> one.unwrap_err().reason));
    show(parallel(tasks: [() -> parallel(tasks: [() -> get("data.txt").unwrap().body])]))
}`;

const PROGRAM = {
  "tasks.ori": TASKS,
  "main.ori": `use "./tasks" { report }
extern "js" from "./page.js" { @retitle (title: str) -> str }
@main () -> void uses Async = {
    report();
    print(msg: \`{parallel(tasks: [() -> retitle("from Ori")])}\`);
    print(msg: "end")
}`,
  "page.js": "export const retitle = (title) => { document.title = title; return document.title };",
  "start.js": 'import "./main.ori?main";',
  "index.html": '<script type="module" src="./start.js"></script>',
};

const expected = (computing, sending) => [
  '[{"n": [6765]}, {"n": [10946]}]',
  `computed on ${computing}`,
  `5050 sent from ${sending}`,
  "Some(5)",
  "[true, true]",
  "from a task",
  '[SiblingFailed, Panicked("assertion failed")]',
  '[Ok([Ok("fetched")])]',
  "[Ok(from Ori)]",
  "end",
];

const test = suite("Web Workers");
let browser;
test.before(async () => {
  browser = await launchChromium();
});
test.after(() => browser.close());

/** What the page prints, up to a line that matches `last`. */
async function printedAt(address, { before, last = /^end$/ } = {}) {
  const page = await browser.newPage();
  const lines = [];
  try {
    if (before) await page.addInitScript(before);
    const over = new Promise((resolve, reject) => {
      page.on("pageerror", reject);
      page.on("console", (message) => {
        if (message.type() === "log" && last.test(lines[lines.push(message.text()) - 1])) resolve();
      });
      setTimeout(() => reject(new Error(`the page printed only:\n${lines.join("\n")}`)), 120_000).unref();
    });
    await Promise.all([page.goto(address), over]);
    return lines;
  } finally {
    await page.close();
  }
}

function printedBy(folder, headers, options) {
  writeFileSync(join(folder, "data.txt"), "fetched");
  return serving(folder, headers, (address) => printedAt(address, options));
}

function bundled(files, entry) {
  const cwd = folderWith({ ...files, "out/index.html": `<script type="module" src="${entry}.mjs"></script>` });
  const flags = ["--bundle", "--minify", "--platform", "browser", "--out-dir", "out"];
  assert.is(ori2js(["build", `${entry}.ori`, ...flags], { cwd }).stderr, "");
  return join(cwd, "out");
}

test("the command's bundle uses what each page allows", async () => {
  const out = bundled(PROGRAM, "main");
  assert.equal(await printedBy(out, ISOLATED), expected("a worker", "a worker"));
  assert.equal(await printedBy(out, {}), expected("a worker", "the page"));
  const onOneThread = expected("the page", "the page");
  assert.equal(await printedBy(out, { ...ISOLATED, "Content-Security-Policy": "worker-src 'none'" }), onOneThread);
  for (const before of ["delete globalThis.Worker", "globalThis.ORI_WORKERS = 0"])
    assert.equal(await printedBy(out, ISOLATED, { before }), onOneThread);
});

test("so does esbuild's", async () => {
  const cwd = folderWith({ ...PROGRAM, "out/index.html": '<script src="start.js"></script>' });
  const options = { absWorkingDir: cwd, entryPoints: ["start.js"], outdir: "out", bundle: true, logLevel: "silent" };
  assert.equal((await build({ ...options, plugins: [esbuildOri()] })).warnings, []);
  assert.equal(await printedBy(join(cwd, "out"), ISOLATED), expected("a worker", "a worker"));
});

test("so does Vite's", async () => {
  const cwd = folderWith(PROGRAM);
  await vite.build({ root: cwd, configFile: false, logLevel: "error", plugins: [viteOri()] });
  assert.equal(await printedBy(join(cwd, "dist"), ISOLATED), expected("a worker", "a worker"));
});

test("so does Vite's server, for a program without JavaScript of its own", async () => {
  const start = 'import { report } from "./tasks.ori"; await report(); console.log("end");';
  const cwd = folderWith({ ...PROGRAM, "start.js": start, "public/data.txt": "fetched" });
  const settings = { root: cwd, configFile: false, logLevel: "error", plugins: [viteOri()] };
  const server = await vite.createServer({ ...settings, server: { host: "127.0.0.1", port: 0, headers: ISOLATED } });
  try {
    const [address] = (await server.listen()).resolvedUrls.local;
    assert.equal(await printedAt(address), expected("a worker", "a worker").toSpliced(-2, 1));
  } finally {
    await server.close();
  }
});

test("JavaScript that needs no page runs on a worker, which is stopped if it never yields", async () => {
  const out = bundled(
    {
      "spin.js": "export const spin = () => { for (;;); }; export const where = () => import.meta.url;",
      "main.ori": `extern "js" from "./spin.js" { @spin () -> void; @where_am_i () -> str as "where" }
@main () -> void uses Async = {
    print(msg: \`{timeout(op: spin(), after: 20ms).is_err()} {parallel(tasks: [where_am_i]) == [Ok(where_am_i())]}\`);
    print(msg: "end")
}`,
    },
    "main",
  );
  for (const headers of [ISOLATED, {}]) assert.equal(await printedBy(out, headers), ["true true", "end"]);
});

test("cancellation loses nothing in a page", async () => {
  const cwd = folderWith({
    "main.ori": 'use "./exchanges" { exchange }\n@main () -> void uses Async = exchange(1, 4)',
  });
  cpSync(join(root, "test/programs/exchanges.ori"), join(cwd, "exchanges.ori"));
  ori2js(["build", "main.ori", "--bundle", "--platform", "browser", "--out-dir", "."], { cwd });
  writeFileSync(join(cwd, "index.html"), '<script type="module" src="main.mjs"></script>');
  for (const headers of [ISOLATED, {}]) assert.equal(await printedBy(cwd, headers, { last: /values$/ }), ["64 values"]);
});

test.run();
