/**
 * Threads in a bundle. A worker must not run the application, and nothing may need to lie beside the bundle, so
 * the Ori modules are bundled a second time, into a script that the bundle carries as a string. The worker runs it
 * as if it were the bundle's own file, so that a task finds the same packages and the same `import.meta`.
 */
import { isBuiltin } from "node:module";
import { basename, dirname } from "node:path";
import type { BuildOptions } from "esbuild";
import { moduleId } from "../../lower/index.ts";
import { escapePath } from "../sources/foreign.ts";
import { type Program, WORKER_ENTRY } from "./loader.ts";
import { webWorkerFields, webWorkerOptions } from "./web-worker-program.ts";

/** The worker program where there are no threads, and as a worker itself sees it. */
export const NO_WORKER_PROGRAM = "export const program = {};\n";
/** Where a bundle that is not a module lies. */
export const FILE_NAME = '(typeof __filename === "string" ? __filename : undefined)';
/** How the bundle loads the packages that it leaves out. Of one length, for a tool that learns its format late. */
export const AS_MODULE = "ori2js loads by import ";
export const AS_COMMON_JS = "ori2js loads by require";

/** What a program's own modules use of JavaScript: nothing, only globals and Node's modules, or other modules too. */
export function reachOf({ modules }: Program): "nothing" | "host" | "modules" {
  const externs = [...modules.values()].flatMap(({ module }) =>
    module.declarations.filter((one) => one.kind === "extern"),
  );
  if (externs.length === 0) return "nothing";
  return externs.some(({ from }) => from !== undefined && !isBuiltin(from)) ? "modules" : "host";
}

/** The application's build, as far as the worker's must follow it. */
export interface WorkerBuild {
  /** One of the plugins serves the program's modules. */
  readonly options: BuildOptions;
  readonly isModule: boolean;
  readonly isBrowser?: boolean;
  /** An expression for the bundle's URL or path. */
  readonly location: string;
  /** Matches what the application's bundler would fill in later, which it cannot do in a string. */
  readonly unfinished?: RegExp;
}

export interface WorkerProgram {
  readonly code: string;
  /** Why there is no program, and tasks will run on the event loop. */
  readonly warning?: string;
}

export function onOneThread(reason: unknown): WorkerProgram {
  const text = reason instanceof Error ? reason.message : reason;
  return {
    code: NO_WORKER_PROGRAM,
    warning: `tasks will run on one thread, since their code cannot be bundled alone: ${text}`,
  };
}

/** The module that `root`'s path and `WORKER` name. */
export async function workerProgram(root: string, program: Program, host: WorkerBuild): Promise<WorkerProgram> {
  if (!program.modules.has(root)) return { code: NO_WORKER_PROGRAM };
  try {
    const script = await scriptOf(root, host);
    return { code: moduleCarrying(program, script, host) };
  } catch (error) {
    return onOneThread(error);
  }
}

interface Script {
  /** CommonJS, or for a browser a plain script. */
  readonly text: string;
  /** What it takes from `require` that the application would `import`. */
  readonly imports: readonly string[];
}

async function scriptOf(root: string, { options, isModule, isBrowser, unfinished }: WorkerBuild): Promise<Script> {
  const { build, transform } = await import("esbuild");
  const entry = JSON.stringify(`./${escapePath(basename(root))}${WORKER_ENTRY}`);
  const { outputFiles, metafile } = await build({
    platform: "node",
    absWorkingDir: dirname(root),
    ...options,
    stdin: { contents: `export * from ${entry};`, resolveDir: dirname(root), sourcefile: "worker" },
    bundle: true,
    format: isModule ? "esm" : "cjs",
    target: "node20",
    ...(isBrowser && webWorkerOptions(options)),
    metafile: true,
    write: false,
    logLevel: "silent",
  });
  const text = outputFiles.find(({ path }) => /(?:<stdout>|stdin\.js)$/.test(path))?.text;
  if (text === undefined) throw new Error("esbuild gave no script");
  const lacking = /(?:\bimport\.meta|\$oriMeta)\.resolve\b/.exec(text) ?? unfinished?.exec(text);
  if (lacking) throw new Error(`it uses \`${lacking[0]}\``);
  if (!isModule || isBrowser) return { text, imports: [] };
  const { code } = await transform(text, {
    format: "cjs",
    define: { "import.meta": "$oriMeta", require: "$oriRequire" },
    minifyWhitespace: options.minify,
    banner: '"use strict";',
  });
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports);
  const imports = imported.filter(
    ({ kind, external, path }) => external && kind === "import-statement" && !isBuiltin(path),
  );
  return { text: code, imports: [...new Set(imports.map(({ path }) => path))] };
}

/**
 * What a worker evaluates, given the script and where the bundle lies. Evaluated code would look for packages from the
 * working directory; `_compile` makes `require` and `import()` look from the bundle.
 */
const STARTER = `(text, imports, loading, location = process.argv[1]) => {
  const Module = require("node:module"), { dirname } = require("node:path"), urls = require("node:url");
  const filename = location.startsWith("file:") ? urls.fileURLToPath(location) : location;
  const own = new Module(filename), load = Module.createRequire(filename);
  own._compile("module.exports = [(name) => import(name), (require, $oriRequire, $oriMeta) => {" + text + "\\n}]", filename);
  const [importing, run] = own.exports, isModule = loading.includes("import");
  const meta = { url: urls.pathToFileURL(filename).href, filename, dirname: dirname(filename) };
  Promise.all(imports.map((name) => (isModule ? importing : load)(name))).then((all) => {
    const live = (one) => Object.keys(one).map((key) => [key, { get: () => one[key], enumerable: true }]);
    const view = (one) => (isModule ? Object.create(null, { ...Object.fromEntries(live(one)), __esModule: { value: true } }) : one);
    run((name) => (imports.includes(name) ? view(all[imports.indexOf(name)]) : load(name)), load, meta);
  });
}`;

/** The module that exports a program's script. */
export function moduleCarrying(
  program: Program,
  { text, imports }: Script,
  { location, isBrowser }: Pick<WorkerBuild, "location" | "isBrowser">,
): string {
  const modules = JSON.stringify([...program.modules.values()].map(({ module }) => moduleId(module)));
  if (isBrowser) return `export const program = { modules: ${modules}, ${webWorkerFields(text, location)} };\n`;
  if (reachOf(program) === "nothing")
    return `export const program = { modules: ${modules}, source: ${JSON.stringify(text)} };\n`;
  const given = `${JSON.stringify([text, imports, AS_MODULE])}.concat(${location} ?? [])`;
  const source = `${JSON.stringify(`(${STARTER})(...`)} + JSON.stringify(${given}) + ")"`;
  return `export const program = { modules: ${modules}, get source() { return ${source}; } };\n`;
}
