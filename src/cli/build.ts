import { existsSync } from "node:fs";
import {
  type BuildOptions,
  type Built,
  bundleBuilder,
  findSources,
  moduleBuilder,
  type OutputFile,
  realFolder,
  UsageError,
  watch,
  writeOutput,
} from "../project/index.ts";
import { COMPILE_OPTIONS, type Command, configurationOf, outDirOf, pathsOf } from "./command.ts";
import { printDiagnostics, printFailure, printRemark } from "./terminal.ts";

type Builder = () => Built | Promise<Built>;

export const build: Command = {
  name: "build",
  operands: "PATH... --out-dir DIR",
  summary: "Write JavaScript modules, TypeScript source or bundles",
  options: {
    "out-dir": { value: "DIR", summary: "where the output goes" },
    emit: { value: ["js", "ts"], summary: "ts writes TypeScript source instead (default: js)" },
    watch: { summary: "build again whenever a source changes" },
    bundle: { summary: "write one file for each entry, which runs its @main" },
    minify: { summary: "minify the bundle" },
    platform: { value: ["node", "browser"], summary: "where the bundle runs (default: node)" },
    ...COMPILE_OPTIONS,
  },
  async perform(call) {
    const paths = pathsOf(call, "build");
    const language = call.text("emit") === "ts" ? "ts" : "js";
    const options: BuildOptions = {
      language,
      paths,
      outDir: outDirOf(call, "build"),
      optimize: !call.flag("no-optimize"),
    };
    const stray = ["minify", "platform"].find((name) => call.flag(name) && !call.flag("bundle"));
    if (stray) throw new UsageError(`\`--${stray}\` goes with \`--bundle\``);
    if (language === "ts" && call.flag("bundle"))
      throw new UsageError("a bundle is JavaScript, so `--emit ts` cannot go with `--bundle`");
    // A wrong path is a wrong call, even when watching.
    findSources(paths);
    const platform = call.text("platform") === "browser" ? "browser" : "node";
    const builder = call.flag("bundle")
      ? bundleBuilder(configurationOf(call), { ...options, platform, minify: call.flag("minify") })
      : moduleBuilder(configurationOf(call), options);
    if (call.flag("watch")) return watch(paths, repeatable(builder, options));
    return (await buildAloud(builder, options)).files ? 0 : 1;
  },
};

/** `written` are the files of the last build, which need not be read and compared again. */
async function buildAloud(
  builder: Builder,
  { outDir }: BuildOptions,
  written: readonly OutputFile[] = [],
): Promise<Built> {
  const built = await builder();
  printDiagnostics(built.diagnostics);
  built.remarks?.forEach(printRemark);
  if (built.failure) printFailure(built.failure);
  const { files, inputs, stale = [] } = built;
  if (!files) return built;
  const [known, paths] = [new Set(written), new Set(files.map(({ path }) => path))];
  writeOutput(
    files.filter((file) => !known.has(file) || !existsSync(file.path)),
    {
      inputs,
      stale: [...stale, ...written.map(({ path }) => path)].filter((path) => !paths.has(path)),
      root: realFolder(outDir),
    },
  );
  return built;
}

/** A build that outlives its failures. */
function repeatable(builder: Builder, options: BuildOptions): () => Promise<readonly string[]> {
  let inputs: readonly string[] = [];
  let written: readonly OutputFile[] = [];
  return async () => {
    const started = performance.now();
    const built = await buildAloud(builder, options, written).catch(printFailure);
    // A build that fails may not have reached all that it needs.
    inputs = built?.files ? built.inputs : [...new Set([...inputs, ...(built?.inputs ?? [])])];
    written = built?.files ?? written;
    const outcome = built?.files ? `built in ${Math.round(performance.now() - started)} ms` : "build failed";
    console.error(`${outcome}; watching for changes`);
    return inputs;
  };
}
