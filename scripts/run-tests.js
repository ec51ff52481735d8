// Runs each file of test/ under uvu in a process of its own, as many at once as there are cores.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";

const cwd = fileURLToPath(new URL("..", import.meta.url));

/** These take longest, so they start first. */
const LONG = ["limits.test.js", "fixtures.test.js", "typescript.test.js"];

const names = readdirSync(new URL("../test", import.meta.url)).filter((name) => name.endsWith(".test.js"));
const waiting = names.toSorted((a, b) => LONG.includes(b) - LONG.includes(a));
const totals = { passed: 0, failed: 0, skipped: 0 };

function run(name) {
  const args = ["node_modules/uvu/bin.js", "test", `^${name.replaceAll(".", "\\.")}$`, "--ignore", "slow"];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd, maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ hasFailed: error !== null, output: stdout + stderr }),
    );
  });
}

async function work() {
  for (let name = waiting.shift(); name; name = waiting.shift()) {
    const { hasFailed, output } = await run(name);
    const count = (label) =>
      Number(new RegExp(`^  ${label}: +(\\d+)`, "m").exec(stripVTControlCharacters(output))?.[1] ?? 0);
    // A file that ends early, or runs nothing, has failed too.
    const failed = Math.max(count("Total") - count("Passed"), Number(hasFailed || count("Total") === 0));
    console.log(
      failed > 0 ? output : `${name}: ${count("Passed")} passed in ${Math.round(count("Duration") / 1000)} s`,
    );
    totals.passed += count("Passed");
    totals.skipped += count("Skipped");
    totals.failed += failed;
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
process.exitCode = totals.failed > 0 ? 1 : 0;
