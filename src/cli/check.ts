import { analyse } from "../compile/index.ts";
import { type Diagnostic, isError, locate } from "../diagnostics/index.ts";
import { diagnosticOf, FILE_HOST, findSources } from "../project/index.ts";
import type { Configuration } from "../resolve/index.ts";
import { CONDITION_OPTIONS, type Command, configurationOf, pathsOf } from "./command.ts";
import { displayPath, printDiagnostics } from "./terminal.ts";

export const check: Command = {
  name: "check",
  operands: "PATH...",
  summary: "Report errors and warnings, and write nothing",
  options: { format: { value: ["text", "json"], summary: "json prints one array on stdout" }, ...CONDITION_OPTIONS },
  perform(call) {
    const diagnostics = diagnose(findSources(pathsOf(call, "check")), configurationOf(call));
    if (call.text("format") !== "json") printDiagnostics(diagnostics);
    else
      console.log(
        JSON.stringify(
          diagnostics.map(locate).map((one) => ({ ...one, file: displayPath(one.file) })),
          undefined,
          2,
        ),
      );
    return diagnostics.some(isError) ? 1 : 0;
  },
};

function diagnose(files: readonly string[], configuration: Configuration): readonly Diagnostic[] {
  try {
    return analyse(files, FILE_HOST, configuration).diagnostics;
  } catch (error) {
    return [diagnosticOf(error)];
  }
}
