import { buildFiles, bundleFiles, UsageError, writeOutput } from "../project/index.ts";
import { COMPILE_OPTIONS, type Command, configurationOf, pathsOf } from "./command.ts";
import { analyseAloud } from "./terminal.ts";

export const build: Command = {
  name: "build",
  operands: "PATH... --out-dir DIR",
  summary: "Write JavaScript modules, or one bundle",
  options: {
    "out-dir": { value: "DIR", summary: "where the output goes" },
    bundle: { summary: "write one file for each entry, which runs its @main" },
    minify: { summary: "minify the bundle" },
    platform: { value: ["node", "browser"], summary: "where the bundle runs (default: node)" },
    ...COMPILE_OPTIONS,
  },
  async perform(call) {
    const paths = pathsOf(call, "build");
    const outDir = call.text("out-dir");
    if (!outDir) throw new UsageError("`ori2js build` needs `--out-dir DIR`");
    const stray = ["minify", "platform"].find((name) => call.flag(name) && !call.flag("bundle"));
    if (stray) throw new UsageError(`\`--${stray}\` goes with \`--bundle\``);
    const analysis = analyseAloud(paths, configurationOf(call));
    if (!analysis) return 1;
    const options = { paths, outDir, optimize: !call.flag("no-optimize") };
    const platform = call.text("platform") === "browser" ? "browser" : "node";
    writeOutput(
      call.flag("bundle")
        ? await bundleFiles(analysis, { ...options, platform, minify: call.flag("minify") })
        : buildFiles(analysis, options),
    );
    return 0;
  },
};
