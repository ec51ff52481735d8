// Optimised output, unoptimised output and the reference evaluator agree on generated programs.
import { isError } from "../../dist/internals.js";
import { analyseText, importAnalysis, renderAll } from "../support/programs.js";
import { typedFaults, unitInspector } from "../verify/programs.js";
import { bounded, expectCall, Fault, listing } from "./faults.js";
import { expectationsOf, programs, sourcesOf } from "./programs/generator.js";

// What another thread prints cannot be captured here.
process.env.ORI_WORKERS = "0";

export default {
  runs: 50,
  // A thread takes about a hundred programs to warm up.
  round: 1000,
  cases: programs,
  describe: (program) => listing(sourcesOf(program)),
  async check(program) {
    const calls = expectationsOf(program);
    const analysis = bounded(() => analyseText(sourcesOf(program)));
    const error = analysis.diagnostics.find(isError);
    if (error) throw new Fault(`refused: ${error.message.replace(/`.*`/, "...")}`, renderAll([error]));
    const faults = typedFaults(analysis);
    for (const optimize of [false, true]) {
      const modules = await importAnalysis(analysis, { optimize, inspect: unitInspector(faults) });
      if (faults.length > 0)
        throw new Fault(`unsound tree: ${faults[0].replace(/^.*?: |`.*`/g, "")}`, faults.join("\n"));
      const how = optimize ? "optimised code" : "unoptimised code";
      for (const call of calls)
        await expectCall((...args) => bounded(() => modules[call.file][call.name](...args)), call, how);
    }
  },
};
