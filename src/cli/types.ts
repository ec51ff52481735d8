import { isError } from "../diagnostics/index.ts";
import { declarationWriter, findSources, watch } from "../project/index.ts";
import { CONDITION_OPTIONS, type Command, configurationOf, INT_OPTION, pathsOf } from "./command.ts";
import { printDiagnostics, printFailure } from "./terminal.ts";

export const types: Command = {
  name: "types",
  operands: "PATH...",
  summary: "Write NAME.d.ori.ts beside each source, for tsc",
  options: { watch: { summary: "write them again whenever a source changes" }, ...INT_OPTION, ...CONDITION_OPTIONS },
  perform(call) {
    const paths = pathsOf(call, "types");
    // A wrong path is a wrong call, even when watching.
    findSources(paths);
    const write = declarationWriter(paths, configurationOf(call));
    let inputs: readonly string[] = [];
    const succeeds = (): boolean => {
      const declared = write();
      printDiagnostics(declared.diagnostics);
      inputs = declared.inputs;
      return !declared.diagnostics.some(isError);
    };
    if (!call.flag("watch")) return succeeds() ? 0 : 1;
    return watch(paths, async () => {
      const hasSucceeded = await (async () => succeeds())().catch(printFailure);
      console.error(`${hasSucceeded ? "the declarations are up to date" : "there are errors"}; watching for changes`);
      return inputs;
    });
  },
};
