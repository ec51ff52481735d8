// Runs upstream's test suite, and holds the result to the list of known failures.
// Usage: npm run conformance -- DIR [--no-optimize]
import { readFileSync, realpathSync } from "node:fs";
import { relative, sep } from "node:path";
import { parseArgs } from "node:util";
import { configurationFor, findSources, runTests } from "../dist/internals.js";

const { values, positionals } = parseArgs({ options: { "no-optimize": { type: "boolean" } }, allowPositionals: true });
if (positionals.length !== 1) {
  console.error("Usage: npm run conformance -- DIR [--no-optimize]");
  process.exit(2);
}
const root = realpathSync(positionals[0]);

// A line that starts with `#` gives the reason for the tests below it.
const listed = readFileSync(new URL("conformance-failures.txt", import.meta.url), "utf8")
  .split("\n")
  .filter((line) => line !== "" && !line.startsWith("#"));

// Upstream's programs are correct, so none may be told that it loses a write or a result.
const LOSSES = ["W3007", "W3009", "W3010", "W3011"];

const folders = new Map();
const surprises = [];
// The list of failures is for one configuration, whatever machine this is.
const options = {
  configuration: configurationFor({ os: "linux", arch: "x86_64" }),
  optimize: !values["no-optimize"],
  seconds: 30,
  silent: true,
};
await runTests(findSources([root]), options, {
  compiled(_, diagnostics) {
    for (const { code, span, message } of diagnostics.filter((one) => LOSSES.includes(one.code)))
      surprises.push(`warns: ${relative(root, span.file.path)}: ${code} ${message}`);
  },
  finished({ file, name, status, message }) {
    const folder = relative(root, file).split(sep)[0];
    const counts = folders.get(folder) ?? { passed: 0, failed: 0, skipped: 0 };
    folders.set(folder, counts);
    counts[status]++;
    const id = `${file.split(sep).join("/")} ${name}`;
    const isListed = listed.some((line) => id.endsWith(`/${line}`));
    if (status === "failed" && !isListed) surprises.push(`fails: ${relative(root, id)}\n    ${message}`);
    if (status === "passed" && isListed) surprises.push(`is listed, but passes: ${relative(root, id)}`);
  },
});

for (const [folder, { passed, failed, skipped }] of folders) {
  const share = ((100 * passed) / Math.max(1, passed + failed)).toFixed(2);
  console.log(`${folder}: ${passed} of ${passed + failed} pass (${share}%), and ${skipped} are skipped`);
}
for (const surprise of surprises) console.log(surprise);
const sum = (key) => [...folders.values()].reduce((total, counts) => total + counts[key], 0);
const unlisted = surprises.filter((surprise) => surprise.startsWith("fails")).length;
console.log(`Listed failures, counted as skipped below: ${sum("failed") - unlisted}`);
console.log(`${sum("passed")} passed, ${unlisted} failed, ${sum("skipped") + sum("failed") - unlisted} skipped`);
process.exitCode = surprises.length > 0 ? 1 : 0;
