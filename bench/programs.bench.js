// Whole programs, written as a user would, each beside its twin in plain JavaScript. They are timed as whole processes.
// `--programs DIR` adds a folder of other pairs, NAME.ori and NAME.mjs.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import {
  alternate,
  atMost,
  buildReScript,
  cli,
  execute,
  geometricMean,
  here,
  isSelected,
  options,
  scratch,
  table,
} from "./harness.js";

const OWN = join(here, "programs");

const linesIn = (path) => readFileSync(path, "utf8").split("\n").length - 1;
const running = (path) => () => execute(process.execPath, [path]);

/** A file that calls the module's `main`, which is exported under `name`. */
function starter(folder, module, name) {
  const path = join(folder, `start-${basename(module)}`);
  writeFileSync(path, `import { ${name} as main } from "./${module}";\nmain([]);\n`);
  return path;
}

/** Where each program's starter is, or undefined if Gleam is not installed. */
function buildGleam() {
  if (spawnSync("gleam", ["--version"]).status !== 0) return undefined;
  const folder = scratch();
  cpSync(join(OWN, "gleam"), join(folder, "src"), { recursive: true });
  writeFileSync(join(folder, "gleam.toml"), 'name = "programs"\nversion = "1.0.0"\ntarget = "javascript"\n');
  execute("gleam", ["build"], { cwd: folder });
  const built = join(folder, "build/dev/javascript/programs");
  return (name) => existsSync(join(built, `${name}.mjs`)) && starter(built, `${name}.mjs`, "main");
}

export default async function run() {
  const sources = [...(options.programs ? [options.programs] : []), OWN]
    .flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)))
    .filter((path) => path.endsWith(".ori") && isSelected(basename(path)));
  if (sources.length === 0) return;
  const rescript = buildReScript(readdirSync(join(OWN, "rescript")).map((file) => join(OWN, "rescript", file)));
  const gleam = buildGleam();
  const [rows, ratios, lines] = [[], [], { source: 0, output: 0 }];
  for (const source of sources) {
    const [name, folder] = [basename(source, ".ori"), scratch()];
    execute(process.execPath, [cli, "build", source, "--out-dir", folder]);
    execute(process.execPath, [cli, "build", source, "--bundle", "--out-dir", join(folder, "bundle")]);
    const peers = {
      rescript: join(rescript, `${name[0].toUpperCase()}${name.slice(1)}.mjs`),
      gleam: gleam?.(name),
    };
    const times = await alternate({
      javascript: running(source.replace(/\.ori$/, ".mjs")),
      ori: running(join(folder, "bundle", `${name}.mjs`)),
      ...Object.fromEntries(
        Object.entries(peers).flatMap(([peer, path]) => (path && existsSync(path) ? [[peer, running(path)]] : [])),
      ),
    });
    const [written, output] = [linesIn(source), linesIn(join(folder, `${name}.mjs`))];
    const beside = (time) => (time ? `${(time / times.javascript).toFixed(2)}×` : "");
    ratios.push(times.ori / times.javascript);
    lines.source += written;
    lines.output += output;
    rows.push([
      `\`${name}\``,
      `${times.javascript.toFixed(0)} ms`,
      atMost(name, ratios.at(-1), 3),
      beside(times.rescript),
      beside(times.gleam),
      atMost(`the lines of ${name}`, output / written, 4),
    ]);
  }
  const mean = atMost("the programs' geometric mean", geometricMean(ratios), 1.5);
  rows.push(["All", "", mean, "", "", atMost("the lines of all programs", lines.output / lines.source, 2.8)]);
  table(["Program", "JavaScript", "ori2js", "ReScript", "Gleam", "Lines of output"], rows);
}
