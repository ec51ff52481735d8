// Holds the formatter to upstream's golden files, and to its test suites.
// Usage: node scripts/check-formatting.js GOLDENS SUITES
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { findSources, format } from "../dist/internals.js";

const [goldens, suites] = process.argv.slice(2);
if (!goldens) {
  console.error("Usage: node scripts/check-formatting.js GOLDENS [SUITES]");
  process.exit(2);
}
const faults = [];
const read = (path) => readFileSync(path, "utf8");

/** As upstream compares them: without comment lines and blank lines. */
const codeOf = (text) =>
  text
    .split("\n")
    .filter((line) => !/^\s*(?:\/\/|$)/.test(line))
    .map((line) => line.trimEnd())
    .join("\n");

const files = findSources([goldens]);
const differing = files.filter((path) => {
  const expected = codeOf(read(existsSync(`${path}.expected`) ? `${path}.expected` : path));
  return [read(path), read(path).replace(/^[ \t]+/gm, "")].some(
    (text) => codeOf(format(text).text ?? "?") !== expected,
  );
});
console.log(`${files.length - differing.length} of ${files.length} golden files match, with and without indentation`);
faults.push(...differing.map((path) => `differs: ${relative(goldens, path)}`));

/** Found without the formatter's help. A `//` in a string is counted too, before and after. */
const commentsOf = (text) =>
  (text.match(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\])'|`[^`]*`|\/\/.*/g) ?? [])
    .filter((one) => one.startsWith("//"))
    .map((one) => one.replace(/\s/g, ""))
    .sort()
    .join("\n");

if (suites) {
  const scratch = mkdtempSync(join(tmpdir(), "ori2js-formatted-"));
  try {
    const copy = join(scratch, basename(suites));
    cpSync(suites, copy, { recursive: true });
    const sources = findSources([copy]);
    for (const path of sources) {
      const name = relative(copy, path);
      const { text, diagnostics } = format(read(path), name);
      if (diagnostics) faults.push(`is refused: ${name}: ${diagnostics[0].message}`);
      else if (commentsOf(text) !== commentsOf(read(path))) faults.push(`loses a comment: ${name}`);
      else if (format(text).text !== text) faults.push(`changes again: ${name}`);
      else writeFileSync(path, text);
    }
    console.log(`${sources.length} files of the suites are formatted. Their tests:`);
    // It fails unless exactly the listed tests fail, as they do before formatting.
    const conformance = fileURLToPath(new URL("conformance.js", import.meta.url));
    if (spawnSync(process.execPath, [conformance, copy], { stdio: "inherit" }).status !== 0)
      faults.push("the formatted suites give other results");
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
for (const fault of faults) console.log(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
