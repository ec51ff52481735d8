// Ways to run the compiler from a test.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { analyse, configurationFor, generate, isError, parse, render } from "../../dist/internals.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/cli.js");

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "ori2js-test-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder that holds these files, by relative path. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function node(args, { cwd = root, env, input } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    input,
    env: { ...process.env, FORCE_COLOR: undefined, ORI_WORKERS: undefined, ...env },
    encoding: "utf8",
    timeout: 120_000,
    maxBuffer: 2 ** 28,
  });
  return { status, stdout, stderr };
}

export function ori2js(args, options) {
  return node([cli, ...args], options);
}

/** Checks sources in memory. `sources` is one text, or texts by file name with the entry first. */
export function analyseText(sources) {
  const files = typeof sources === "string" ? { "main.ori": sources } : sources;
  const host = {
    resolve: (_, specifier) =>
      `${specifier.slice(2)}.ori` in files
        ? `${specifier.slice(2)}.ori`
        : { message: `cannot find module \`${specifier}\`` },
    load: (path) => parse({ path, text: files[path] }),
  };
  return analyse(Object.keys(files).slice(0, 1), host, configurationFor({ os: "linux", arch: "x86_64" }));
}

export function renderAll(diagnostics) {
  return diagnostics.map((one) => render(one, { colour: false, displayPath: (path) => path })).join("\n");
}

const FLAT = {
  moduleSpecifier: (_, to) => `./${to.file.path.replace(/\.ori$/, ".mjs")}`,
  runtimeSpecifier: (_, name) => `./ori-runtime/${name}.mjs`,
  foreignSpecifier: (_, path) => path,
  sourcePath: () => undefined,
};

function analyseSoundly(sources) {
  const analysis = analyseText(sources);
  if (analysis.diagnostics.some(isError)) throw new Error(renderAll(analysis.diagnostics));
  return analysis;
}

export function generateFlat(analysis, options) {
  return generate(analysis, { layout: FLAT, optimize: true, ...options });
}

/** The generated modules, the entry last. Throws if the sources have errors. */
export function compileText(sources, options) {
  return generateFlat(analyseSoundly(sources), options);
}

/** Generates an analysis without errors and imports it into this thread. Gives each module's exports by file name. */
export async function importAnalysis(analysis, options) {
  const runtimeSpecifier = (_, name) => pathToFileURL(join(root, `dist/runtime/${name}.mjs`)).href;
  const generated = generateFlat(analysis, { layout: { ...FLAT, runtimeSpecifier }, ...options });
  const outputOf = ({ file }) => basename(file.path).replace(/\.ori$/, ".mjs");
  const folder = folderWith(Object.fromEntries(generated.map(({ module, code }) => [outputOf(module), code])));
  const modules = {};
  for (const { module } of generated)
    modules[module.file.path] = await import(pathToFileURL(join(folder, outputOf(module))));
  rmSync(folder, { recursive: true });
  return modules;
}

/** The exports of the first of these sources. Throws if they have errors. */
export async function importText(sources, options) {
  const analysis = analyseSoundly(sources);
  return (await importAnalysis(analysis, options))[analysis.graph.entries[0].file.path];
}
