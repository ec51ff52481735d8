// What the suites share: options, peers, timing in alternation, and tables in Markdown.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isDeepStrictEqual, parseArgs } from "node:util";

export const here = fileURLToPath(new URL(".", import.meta.url));
// Node reads these certificates as it starts, which would add the same time to both sides of a ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

export const cli = join(here, "../dist/cli.js");

const { values, positionals } = parseArgs({
  options: {
    only: { type: "string" },
    rounds: { type: "string" },
    cpu: { type: "boolean" },
    programs: { type: "string" },
  },
  allowPositionals: true,
});

export const options = {
  suites: positionals,
  rounds: values.rounds ? Number(values.rounds) : undefined,
  /** Time by this process's CPU clock, which is steadier on a busy machine but does not see child processes. */
  cpu: values.cpu === true,
  programs: values.programs,
};

/** Whether `--only` lets this case run. */
export function isSelected(name) {
  return name.includes(values.only ?? "");
}

/** Runs a program to its end and gives its output. Throws if it fails. */
export function execute(command, args, settings) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8", ...settings });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? `${stdout}${stderr}`}`);
  return stdout;
}

/** The folder of a dependency in bench/package.json, which is installed if it is missing. */
export function peer(name) {
  const folder = join(here, "node_modules", name);
  if (!existsSync(folder)) {
    console.error("Installing the benchmarks' peers...");
    const flags = ["--no-package-lock", "--no-audit", "--no-fund"];
    execute("npm", ["install", ...flags], { cwd: here, shell: process.platform === "win32" });
  }
  return folder;
}

let scratchRoot;

/** An empty folder that goes when the run ends. It is under bench/, so code in it can import the peers. */
export function scratch() {
  if (!scratchRoot) {
    mkdirSync(join(here, "dist"), { recursive: true });
    scratchRoot = mkdtempSync(join(here, "dist/run-"));
    process.on("exit", () => rmSync(scratchRoot, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratchRoot, "case-"));
}

/** Builds a file of this folder as a user would, and imports the result. */
export function importOri(path, flags = []) {
  const folder = scratch();
  execute(process.execPath, [cli, "build", join(here, path), "--out-dir", folder, ...flags]);
  return import(pathToFileURL(join(folder, `${basename(path, ".ori")}.mjs`)));
}

/** Builds these ReScript files, and gives the folder that has each one's `NAME.mjs`. */
export function buildReScript(paths) {
  const folder = scratch();
  const specs = { module: "esmodule", "in-source": true };
  const project = { name: "bench", sources: "src", "package-specs": specs, suffix: ".mjs" };
  const compiler = join(peer("rescript"), "cli/rescript.js");
  mkdirSync(join(folder, "src"));
  for (const path of paths) copyFileSync(path, join(folder, "src", basename(path)));
  writeFileSync(join(folder, "rescript.json"), JSON.stringify(project));
  symlinkSync(join(here, "node_modules"), join(folder, "node_modules"), "junction");
  execute(process.execPath, [compiler, "build"], { cwd: folder });
  return join(folder, "src");
}

export function geometricMean(ratios) {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

export function now() {
  if (!options.cpu) return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Times functions in turn, so that a change in the machine's speed touches them alike, and gives each one's
 * median in milliseconds under its own key. All must give equal results.
 */
export async function alternate(contenders, { rounds = 7, warmUp = 1 } = {}) {
  const entries = Object.entries(contenders).map(([name, run]) => ({ name, run, times: [] }));
  for (let round = -warmUp; round < (options.rounds ?? rounds); round++) {
    const results = [];
    for (const { name, run, times } of entries) {
      const start = now();
      results.push(await run());
      if (round >= 0) times.push(now() - start);
      if (!isDeepStrictEqual(results.at(-1), results[0]))
        throw new Error(`${name} gave ${results.at(-1)}, but ${entries[0].name} gave ${results[0]}`);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)]));
}

export const missed = [];

/** Formats a figure, and records it as missed if it is over its limit. */
export function atMost(name, figure, limit, unit = "×") {
  const text = `${figure.toFixed(2)}${unit}`;
  if (figure <= limit) return text;
  missed.push(`${name}: ${text}, over ${limit}${unit}`);
  return `**${text}**`;
}

export function table(header, rows) {
  const widths = header.map((title, at) => Math.max(title.length, ...rows.map((row) => `${row[at] ?? ""}`.length)));
  const line = (cells) => `| ${widths.map((width, at) => `${cells[at] ?? ""}`.padEnd(width)).join(" | ")} |`;
  console.log(["", line(header), line(widths.map((width) => "-".repeat(width))), ...rows.map(line)].join("\n"));
}
