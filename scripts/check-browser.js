// Runs examples/browser in headless Chromium, served by esbuild and then by Vite. CHROMIUM names the program.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ori from "ori2js/vite";
import { createServer } from "vite";
import { launchChromium } from "../test/support/browser.js";
import { linkedExample } from "../test/support/examples.js";

const cwd = linkedExample("browser");
const replaceIn = (file, before, after) =>
  writeFileSync(join(cwd, file), readFileSync(join(cwd, file), "utf8").replace(before, after));

async function visit(browser, address) {
  const page = await browser.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  try {
    await page.goto(address);
    await page.getByText("Solutions: 92").waitFor();
    await page.getByRole("spinbutton").fill("4");
    await page.getByRole("button").click();
    await page.getByText("Solutions: 2").waitFor();
    assert.equal(await page.textContent("pre"), "· Q · ·\n· · · Q\nQ · · ·\n· · Q ·");
  } finally {
    assert.deepEqual(faults, []);
  }
  return page;
}

async function underEsbuild(browser) {
  // In a group of its own, to be ended whole: esbuild's process can outlive the server, and keep our stderr open.
  const options = { cwd, stdio: ["ignore", "pipe", "inherit"], detached: true };
  const server = spawn(process.execPath, ["serve.js", "0"], options);
  try {
    const [address] = await once(server.stdout, "data", { signal: AbortSignal.timeout(60_000) });
    await visit(browser, String(address).trim());
  } finally {
    if (server.exitCode === null) process.kill(-server.pid);
  }
}

async function underVite(browser) {
  replaceIn("index.html", "dist/page.js", "/page.js");
  const settings = { root: cwd, configFile: false, logLevel: "warn", plugins: [ori()] };
  const server = await (await createServer({ ...settings, server: { host: "127.0.0.1", port: 0 } })).listen();
  try {
    const page = await visit(browser, server.resolvedUrls.local[0]);
    replaceIn("queens.ori", '"Q"', '"♛"');
    await page.getByText("♛").waitFor();
  } finally {
    await server.close();
  }
}

const browser = await launchChromium();
try {
  await underEsbuild(browser);
  await underVite(browser);
  console.log("The page works in Chromium, under esbuild and under Vite.");
} finally {
  await browser.close();
}
