// Runs the suites in this folder. Each `NAME.bench.js` exports a function that measures, and reports through harness.js.
// Usage: npm run bench -- [SUITE...] [--only TEXT] [--rounds N] [--cpu] [--programs DIR]
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { missed, options } from "./harness.js";

const SUFFIX = ".bench.js";
const suites = readdirSync(new URL(".", import.meta.url))
  .filter((name) => name.endsWith(SUFFIX))
  .map((name) => name.slice(0, -SUFFIX.length));
const unknown = options.suites.find((name) => !suites.includes(name));
if (unknown) {
  console.error(`There is no suite named ${unknown}. The suites are: ${suites.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of options.suites.length > 0 ? options.suites : suites) {
  console.log(`\n## ${name}`);
  const { default: run } = await import(`./${name}${SUFFIX}`);
  await run();
}
console.log(
  missed.length === 0 ? "\nEvery target is met." : `\nMissed:\n${missed.map((one) => `- ${one}`).join("\n")}`,
);
process.exitCode = missed.length === 0 ? 0 : 1;
