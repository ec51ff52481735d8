// The built playground, in Chromium. CHROMIUM names the program.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildSite, tour } from "../../playground/build.js";
import { serveSite } from "../../playground/serve.js";
import { launchChromium } from "../support/browser.js";
import { folderWith, node, ori2js, root } from "../support/programs.js";

const folder = await buildSite(folderWith());
let browser;
let site;
/** As a plain static host would serve it: in a subfolder, with no headers. */
let plainSite;
const contexts = [];
const faults = [];

test.before(async () => {
  site = await serveSite(folder);
  plainSite = await serveSite(folder, { headers: {}, base: "/some/where/" });
  browser = await launchChromium();
});
test.after.each(async () => {
  for (const context of contexts.splice(0)) await context.close();
  assert.equal(faults.splice(0), []);
});
test.after(async () => {
  await browser?.close();
  for (const { server } of [site, plainSite]) server.close();
});

/** A new visitor. Any request to another origin, and any error in the page, fails the test. */
async function visit({ address = site.address, ...options } = {}) {
  const context = await browser.newContext(options);
  contexts.push(context);
  context.setDefaultTimeout(120_000);
  context.on(
    "request",
    (request) => new URL(request.url()).origin === new URL(address).origin || faults.push(request.url()),
  );
  const page = await context.newPage();
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.goto(address);
  const editor = page.getByRole("textbox", { name: "Ori source" });
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const lines = (selector) => page.locator(selector).allTextContents();
  await shows("#source .cm-line", /./);
  return {
    page,
    editor,
    press,
    shows,
    lines,
    source: async () => (await lines("#source .cm-line")).join("\n"),
    async write(text) {
      await editor.focus();
      await page.keyboard.press("Control+a");
      await page.keyboard.insertText(text);
    },
    /** Gives the status, and what was printed. */
    async run(name = "Run") {
      await press(name);
      await page.locator("#stop:disabled").waitFor();
      return { status: await page.textContent("#status"), output: await lines("#output > div") };
    },
  };
}

test("its source has no type error", () => {
  const { status, stdout } = node([join(root, "node_modules/typescript/bin/tsc"), "-p", "playground"]);
  assert.is(status, 0, stdout);
});

test("each example of the tour prints what it prints on Node, and its tests pass", async () => {
  const { page, run, shows } = await visit();
  const examples = tour();
  assert.ok(examples.length >= 12);
  for (const { name, title, text } of examples) {
    await page.getByRole("combobox").selectOption(`example=${name}`);
    await shows("#source .cm-line", `// ${title}`);
    const { status, stdout, stderr } = ori2js(["run", "main.ori"], { cwd: folderWith({ "main.ori": text }) });
    assert.equal([status, stderr], [0, ""], name);
    assert.equal(await run(), { status: "Finished", output: stdout.trimEnd().split("\n") });
    if (text.includes(" tests @")) assert.match((await run("Run tests")).status, /^[1-9] passed, 0 failed/);
  }
});

test("the editor has colours, errors as one types, hover, completion and formatting", async () => {
  const { page, write, shows, press, source } = await visit();
  await write('type Box={width:int}\n// Measures <img src="x"> it.\n@size (box:Box)->int=box');
  await shows("#source .tok-keyword", "type");
  await shows("#source .cm-lintRange-error", "box");
  await page.keyboard.type(".w");
  // The list for `box.` stays in view, but takes no click, while the one for `box.w` is asked for.
  await page
    .locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) li", { hasText: "width" })
    .click();
  await page.locator("#source .cm-lintRange-error").waitFor({ state: "detached" });
  await page.locator("#source .tok-definition", { hasText: "@size" }).hover();
  await shows(".cm-lsp-hover-tooltip", /@size \(box: Box\) -> int\s*Measures/);
  assert.is(await page.locator(".cm-tooltip img").count(), 0);
  await press("Format");
  await shows("#source .cm-line", "type Box = { width: int }");
  assert.match(await source(), "@size (box: Box) -> int = box.width");
});

test("output streams in, Stop ends an endless loop, and a flood does not freeze the page", async () => {
  const { page, write, shows, press, run, lines } = await visit();
  await write('@main () -> void = { print(msg: "begun"); loop {} }');
  await press("Run");
  await shows("#output div", "begun");
  assert.is(await page.textContent("#status"), "Running…");
  const runner = page.workers().find((worker) => worker.url().endsWith("runner.js"));
  await Promise.all([runner.waitForEvent("close"), press("Stop")]);
  assert.is(await page.textContent("#status"), "Stopped");

  await write("@main () -> void = { let n = 0; loop { n += 1; print(msg: `line {n}`) } }");
  await press("Run");
  await shows("#output div", /^line \d{7,}/);
  await press("Stop");
  assert.ok((await lines("#output > div")).length <= 3001);

  await write("@main () -> int = { for n in 1..=300000 do print(msg: `{n}`); 3 }");
  const { status, output } = await run();
  assert.equal([status, output.at(-1)], ["Finished with status 3", "300000"]);
});

test("a panic, an error and a failed test link to their lines, and what is printed stays text", async () => {
  const { page, write, run, lines } = await visit();
  const markup = "<img src=x onerror=alert(1)><b>bold</b> main.ori:1";
  await write(`@main () -> void = {\n    print(msg: "${markup}");\n    let xs = [1];\n    print(msg: str(xs[5]))\n}\n`);
  const { status, output } = await run();
  assert.equal([status, output[0]], ["Panicked", markup]);
  assert.match(output[1], "panic: index 5 out of bounds");
  assert.equal(await lines("#output div *"), ["main.ori:4"]);
  await page.getByRole("button", { name: "main.ori:4" }).click();
  assert.match(await page.textContent("#source .cm-focused .cm-activeLine"), "xs[5]");

  await write('\n@main () -> int = "text"');
  assert.is((await run()).status, "Did not run");
  assert.equal(await lines("#output button"), ["main.ori:2"]);
  await write('use std.fs { FileSystem, read }\n@main () -> void = { let _ = read(path: "a"); }');
  assert.match((await run()).output[0], "needs Node, for `std.fs`");

  await write(`@test_good () -> void = assert(true)
@test_bad () -> void = assert_eq(1, 2)
#skip("later")
@test_later () -> void = assert(false)
#fail("boom")
@test_expected () -> void = panic(msg: "boom")
#compile_fail("mismatch")
@test_refused () -> void = { let _: int = ""; }`);
  assert.is((await run("Run tests")).status, "3 passed, 1 failed, 1 skipped");
  assert.equal([...new Set(await lines("#output button"))], ["main.ori:2"]);
});

test("tasks run on other threads, and a host that sets no headers will do", async () => {
  const { page, write, run, shows } = await visit({ address: plainSite.address });
  await write(
    "@main () -> void uses Async = print(msg: `{parallel(tasks: [() -> thread_id()])[0].unwrap() != thread_id()}`)",
  );
  assert.equal((await run()).output, ["true"]);
  await page.getByRole("combobox").selectOption("example=channels");
  await shows("#source .cm-line", "// Channels");
  assert.equal((await run()).output, ["100 squares add up to 338350"]);
});

test("the generated code is beside the source, and a chosen line shows what it became", async () => {
  const { page, write, shows, lines } = await visit();
  await write("pub @halve (x: float) -> float = x / 2.5\n\npub @shout (text: str) -> str =\n    `{text}!`\n");
  const choose = (hasText) => page.locator("#source .cm-line", { hasText }).click();
  await choose("halve");
  await shows("#code .cm-chosen", "x / 2.5");
  await choose("{text}!");
  await shows("#code .cm-chosen", "${text}!");
  assert.not.match((await lines("#code .cm-chosen")).join(), "2.5");
  await page.getByRole("tab", { name: "TypeScript" }).click();
  await shows("#code .cm-line", "function halve(x: number): number {");
  await page.getByRole("tab", { name: "Declarations" }).click();
  await shows("#code .cm-chosen", /function shout\(text: string\): string;/);
});

test("a link carries the program, runs nothing and spares the draft, which survives a reload", async () => {
  const shared = '@main () -> void = print(msg: "é😀 shared")';
  const author = await visit();
  await author.write(shared);
  await author.press("Share");
  const link = await author.page.getByRole("textbox", { name: "Link" }).inputValue();

  const { page, write, source, shows, press, lines } = await visit();
  await write("// mine");
  await page.reload();
  await shows("#source .cm-line", "// mine");
  const started = [];
  page.on("worker", (worker) => started.push(worker.url()));
  await page.goto(link);
  await page.reload();
  await shows("#code .cm-line", "shared");
  assert.is(await source(), shared);
  assert.equal([await lines("#output > div"), started.filter((url) => url.includes("runner"))], [[], []]);

  await write("// theirs, edited");
  await page.waitForURL((url) => url.href !== link);
  await page.reload();
  await shows("#source .cm-line", "// theirs, edited");
  await press("Back to my draft");
  await shows("#source .cm-line", "// mine");

  for (const damaged of [
    link.slice(0, -6),
    link.replace(/(?<=code=.{20})./, (one) => (one === "A" ? "B" : "A")),
    `${site.address}#code=%%`,
  ]) {
    await page.goto(link);
    await shows("#notice", "came in a link");
    await page.goto(damaged);
    await shows("#notice", "damaged");
    assert.is(await source(), "// mine");
  }
  await page.goto(link);
  await press("Make this my draft");
  await page.reload();
  await shows("#source .cm-line", "shared");
  assert.is(page.url(), site.address);
});

test("it works by keyboard", async () => {
  const { page, shows } = await visit();
  const focused = () =>
    page.evaluate(() => document.activeElement.ariaLabel ?? (document.activeElement.id || undefined));
  const order = [];
  while (order.at(-1) !== "js" && order.length < 20) {
    await page.keyboard.press("Tab");
    order.push(await focused());
  }
  assert.equal(order, ["Program", "run", "test", "format", "share", "Ori source", "output", "js"]);
  await page.keyboard.press("ArrowRight");
  await shows("#code .cm-line", "name: string");
  for (let back = 0; back < 2; back++) await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Control+Enter");
  await shows("#output div", "Hello, Ori");
  await page.keyboard.press("Control+Shift+Enter");
  await shows("#status", "1 passed");
});

test("it fits a phone, and follows light and dark", async () => {
  const { page, run } = await visit({ viewport: { width: 360, height: 700 }, isMobile: true, hasTouch: true });
  assert.is((await run()).status, "Finished");
  const edges = await page.$$eval("button, select, section", (all) =>
    all.map((one) => one.getBoundingClientRect().right),
  );
  assert.ok(Math.max(...edges, await page.evaluate(() => document.documentElement.scrollWidth)) <= 360);
  const lightness = (selector, property) =>
    page.$eval(selector, (one, name) => Math.max(...getComputedStyle(one)[name].match(/\d+/g).slice(0, 3)), property);
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const [ground, ink] = [
      await lightness("#source", "backgroundColor"),
      await lightness("#source .cm-content", "color"),
    ];
    assert.ok(
      colorScheme === "light" ? ground > 200 && ink < 80 : ground < 80 && ink > 200,
      `${colorScheme}: ${ground}, ${ink}`,
    );
  }
});

test.run();
