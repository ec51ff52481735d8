import { isError } from "../diagnostics/index.ts";
import { packFolder, UsageError } from "../project/index.ts";
import { COMPILE_OPTIONS, type Command, outDirOf, settingsFor } from "./command.ts";
import { printDiagnostics, printRemark } from "./terminal.ts";

export const pack: Command = {
  name: "pack",
  operands: "DIR --out-dir OUT",
  summary: "Write a package that is ready for npm publish",
  options: { "out-dir": { value: "OUT", summary: "where the package goes" }, ...COMPILE_OPTIONS },
  async perform(call) {
    const folders = [...call.operands, ...call.passed];
    if (folders.length !== 1) throw new UsageError("`ori2js pack` takes one folder, which holds a package.json");
    const diagnostics = await packFolder(folders[0], outDirOf(call, "pack"), settingsFor(call), printRemark);
    printDiagnostics(diagnostics);
    return diagnostics.some(isError) ? 1 : 0;
  },
};
