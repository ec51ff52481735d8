// Runs the matrix of test/slow on other hosts, and prints the table of docs/compatibility.md.
// Each argument is a host's package on npm, such as `node@24`, `bun` or `deno`.
import { execFileSync, execSync } from "node:child_process";
import { join } from "node:path";
import { faultsOf, WAYS } from "../test/slow/support/matrix.js";
import { folderWith } from "../test/support/programs.js";

const packages = process.argv.length > 2 ? process.argv.slice(2) : ["node@22", "node@24", "node@26", "bun", "deno"];

function install(specifier) {
  const name = specifier.split("@")[0];
  const cwd = folderWith({ "package.json": "{}" });
  execSync(`npm install --no-audit --no-fund --loglevel=error ${specifier}`, {
    cwd,
    stdio: ["ignore", "ignore", "inherit"],
  });
  const path = join(cwd, "node_modules/.bin", name);
  const version = /\d+\.\d+\.\d+/.exec(execFileSync(path, ["--version"], { encoding: "utf8" }))[0];
  return { name, version, command: name === "deno" ? [path, "run", "-A"] : [path] };
}

const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

printRow("Host", ...Object.keys(WAYS));
printRow("---", ...Object.keys(WAYS).map(() => "---"));
for (const { name, version, command } of packages.map(install)) {
  const cells = [];
  for (const way of Object.keys(WAYS)) {
    const faults = Object.entries(
      await faultsOf(way, command).catch((error) => ({ building: { stderr: String(error) } })),
    );
    const isRefused =
      faults.length > 0 && faults.every(([, { stderr }]) => stderr.includes("needs Node's module hooks"));
    cells.push(isRefused ? "refused" : faults.length > 0 ? `fails: ${faults.map(([one]) => one).join(", ")}` : "same");
    if (isRefused || faults.length === 0) continue;
    console.error(name, version, way, Object.fromEntries(faults));
    process.exitCode = 1;
  }
  printRow(`${name} ${version}`, ...cells);
}
