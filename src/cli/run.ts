import { isFolder, ProgramThread, runMain, UsageError } from "../project/index.ts";
import { COMPILE_OPTIONS, type Command, configurationOf } from "./command.ts";
import { analyseAloud } from "./terminal.ts";

export const run: Command = {
  name: "run",
  operands: "FILE [-- ARGS]",
  summary: "Compile a program and run its @main",
  options: COMPILE_OPTIONS,
  async perform(call) {
    const { operands } = call;
    if (operands.length !== 1 || isFolder(operands[0]))
      throw new UsageError("`ori2js run` takes one file; the program's own arguments go after `--`");
    // The thread starts while the program compiles.
    const thread = new ProgramThread();
    try {
      const analysis = analyseAloud(operands, configurationOf(call));
      if (!analysis) return 1;
      return await runMain(analysis, thread, call.passed, !call.flag("no-optimize"));
    } finally {
      await thread.stop();
    }
  },
};
