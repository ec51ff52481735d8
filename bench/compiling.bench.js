// How long the compiler takes: whole processes with no cache, beside its peers on the same project.
import { spawn } from "node:child_process";
import { on } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { parse, parseWithOhm } from "../dist/internals.js";
import { project } from "./compiling/project.js";
import { alternate, atMost, cli, execute, here, isSelected, median, missed, peer, scratch, table } from "./harness.js";

const node = (args, settings) => execute(process.execPath, args, settings);
const ms = (time) => `${time.toFixed(time < 100 ? 1 : 0)} ms`;

function folderOf(sources, others = {}) {
  const folder = scratch();
  const files = [...Object.entries(sources).map(([name, text]) => [`src/${name}`, text]), ...Object.entries(others)];
  for (const [name, content] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

/** `build` starts from nothing each time, and `answer` runs what it made. */
function compiler(cwd, command, args, run) {
  return {
    cwd,
    build(flags = []) {
      for (const made of ["out", "lib"]) rmSync(join(cwd, made), { recursive: true, force: true });
      return execute(command, [...flags, ...args], { cwd });
    },
    answer: () => node(run, { cwd }).trim(),
  };
}

function ori2js(size) {
  const run = ["--input-type=module", "-e", 'Object.values(await import("./out/main.mjs"))[0]()'];
  return compiler(folderOf(project("ori", size)), process.execPath, [cli, "build", "src", "--out-dir", "out"], run);
}

function tsc(command, args) {
  const compilerOptions = { strict: true, target: "es2022", module: "nodenext", lib: ["es2022"], types: [] };
  const output = { skipLibCheck: true, declaration: true, sourceMap: true, rootDir: "src", outDir: "out" };
  const settings = { compilerOptions: { ...compilerOptions, ...output }, include: ["src"] };
  return compiler(folderOf(project("typescript"), { "tsconfig.json": settings }), command, args, ["out/main.mjs"]);
}

/** The native program itself, since its launcher would add Node's start-up to its time. */
function nativeTsc() {
  const platform = `@typescript/typescript-${process.platform}-${process.arch}`;
  const program = join(peer("typescript-7"), "..", platform, "lib/tsc");
  return existsSync(program) ? tsc(program, []) : tsc(process.execPath, [join(peer("typescript-7"), "bin/tsc")]);
}

function rescript() {
  const settings = {
    name: "project",
    sources: "src",
    "package-specs": { module: "esmodule", "in-source": false },
    suffix: ".mjs",
  };
  const cwd = folderOf(project("rescript"), { "rescript.json": settings, "package.json": { name: "project" } });
  return compiler(
    cwd,
    process.execPath,
    [join(peer("rescript"), "cli/rescript.js"), "build"],
    ["lib/es6/src/Main.mjs"],
  );
}

async function timeBuilds(compilers, rounds) {
  const builds = Object.entries(compilers).map(([name, { build }]) => [name, () => void build()]);
  return alternate(Object.fromEntries(builds), { rounds });
}

function peakMegabytes({ build }) {
  const probe = pathToFileURL(join(here, "compiling/peak-memory.js")).href;
  return median([1, 2, 3].map(() => Number(build(["--import", probe]).trim().split("\n").at(-1)) / 1024));
}

async function coldBuild() {
  const old = tsc(process.execPath, [join(peer("typescript-5"), "bin/tsc")]);
  const all = { ours: ori2js(), old, native: nativeTsc(), rescript: rescript() };
  const times = await timeBuilds(all, 7);
  const answers = Object.values(all).map(({ answer }) => answer());
  if (new Set(answers).size > 1) throw new Error(`the projects print different numbers: ${answers}`);
  const [ours, theirs] = [all.ours, old].map(peakMegabytes);
  const against = (title, time, limit) => [title, ms(times.ours), ms(time), atMost(title, times.ours / time, limit)];
  const memory = "Peak memory / tsc 5.9's";
  return [
    against("Cold build / tsc 5.9", times.old, 0.5),
    against("Cold build / ReScript", times.rescript, 1),
    against("Cold build / tsc 7", times.native, Infinity),
    [memory, `${ours.toFixed(0)} MB`, `${theirs.toFixed(0)} MB`, atMost(memory, ours / theirs, 1)],
  ];
}

async function growth() {
  const shapes = {
    "as more modules": [{}, { modules: 200 }],
    "as one module": [200, 2000].map((sections) => ({ modules: 1, sections })),
  };
  const rows = [];
  for (const [shape, sizes] of Object.entries(shapes)) {
    const { small, large } = await timeBuilds({ small: ori2js(sizes[0]), large: ori2js(sizes[1]) }, 3);
    const title = `Ten times the lines, ${shape}`;
    rows.push([title, ms(large), ms(small), atMost(title, large / small, 11)]);
  }
  return rows;
}

/** From saving a file to the watcher's report, with the output checked to hold the edit. */
async function rebuild() {
  const { cwd } = ori2js();
  const watcher = spawn(process.execPath, [cli, "build", "src", "--out-dir", "out", "--watch"], { cwd });
  const lines = on(createInterface({ input: watcher.stderr }), "line", { signal: AbortSignal.timeout(300_000) });
  const built = async () => {
    const [line] = (await lines.next()).value;
    if (!line.startsWith("built in")) throw new Error(`the watcher said: ${line}`);
  };
  const path = join(cwd, "src/part10.ori");
  const original = readFileSync(path, "utf8");
  const native = nativeTsc();
  let edits = 0;
  async function ours() {
    const text = `edit ${edits++}`;
    writeFileSync(path, original.replace("nothing dear", text));
    await built();
    if (!readFileSync(join(cwd, "out/part10.mjs"), "utf8").includes(text)) throw new Error("the edit was not built");
  }
  try {
    await built();
    const times = await alternate({ ours, native: () => void native.build() }, { rounds: 15 });
    const title = "Rebuild after editing a body / tsc 7's cold build";
    return [[title, ms(times.ours), ms(times.native), atMost(title, times.ours / times.native, 0.25)]];
  } finally {
    watcher.kill();
  }
}

async function hello() {
  const cwd = folderOf({ "hello.ori": '@main () -> void = print(msg: "Hello, world!")\n' });
  const greets = (output) => {
    if (output !== "Hello, world!\n") throw new Error(`hello world printed ${output}`);
  };
  const contenders = {
    ours: () => greets(node([cli, "run", "src/hello.ori"], { cwd })),
    bare: () => void node(["-e", "0"]),
  };
  const { ours, bare } = await alternate(contenders, { rounds: 21 });
  node([cli, "build", "src/hello.ori", "--out-dir", "out", "--bundle", "--minify"], { cwd });
  greets(node(["out/hello.mjs"], { cwd }));
  const { size } = statSync(join(cwd, "out/hello.mjs"));
  const [start, bundle] = ["`ori2js run` of hello world / `node -e 0`", "Hello world, bundled and minified / 4 KB"];
  return [
    [start, ms(ours), ms(bare), atMost(start, ours / bare, 6)],
    [bundle, `${size} bytes`, "4000 bytes", atMost(bundle, size / 4000, 1)],
  ];
}

async function matchers() {
  const files = Object.entries(project("ori")).map(([path, text]) => ({ path, text }));
  const contenders = {
    ours: () => files.map((file) => parse(file).items.length),
    ohm: () => files.map((file) => parseWithOhm(file).length),
  };
  const { ours, ohm } = await alternate(contenders, { rounds: 3, warmUp: 0 });
  if (ohm < 20 * ours) missed.push("the generated matcher is less than 20 times as fast as Ohm's");
  return [["Ohm's matcher / the generated one", ms(ohm), ms(ours), `${(ohm / ours).toFixed(0)}×`]];
}

export default async function run() {
  const rows = [];
  for (const [name, measure] of Object.entries({ cold: coldBuild, growth, rebuild, hello, matchers }))
    if (isSelected(name)) rows.push(...(await measure()));
  const lines = Object.values(project("ori")).join("").split("\n").length - 1;
  console.log(`The project has ${lines} lines of Ori.`);
  table(["Measure", "This", "That", "Ratio"], rows);
}
