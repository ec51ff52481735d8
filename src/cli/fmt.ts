import { unifiedDiff } from "#format";
import { findSources, ProjectError, reformat, rewriteFile, UsageError } from "../project/index.ts";
import { type Call, type Command, pathsOf } from "./command.ts";
import { displayPath, printDiagnostics, printFailure } from "./terminal.ts";

export const fmt: Command = {
  name: "fmt",
  operands: "PATH...",
  summary: "Lay out source files in the standard style",
  options: {
    check: { summary: "write nothing; list the files that would change, and exit with 1 if there are any" },
    diff: { summary: "write nothing; print the changes as a unified diff" },
    stdin: { summary: "read standard input and print the result; a PATH only names it in messages" },
  },
  async perform(call) {
    if (call.flag("stdin")) {
      const [name = "stdin", ...others] = [...call.operands, ...call.passed];
      if (others.length > 0) throw new UsageError("`--stdin` takes at most one PATH, as a name");
      return formatOne(name, call, Buffer.concat(await process.stdin.toArray())) ? 0 : 1;
    }
    let status = 0;
    for (const path of findSources(pathsOf(call, "fmt"))) {
      try {
        if (!formatOne(path, call)) status = 1;
      } catch (error) {
        // One file's fault does not keep the others from being formatted.
        if (!(error instanceof ProjectError)) throw error;
        printFailure(error);
        status = 1;
      }
    }
    return status;
  },
};

function formatOne(path: string, call: Call, input?: Buffer): boolean {
  const result = reformat(path, input);
  if ("diagnostics" in result) {
    printDiagnostics(result.diagnostics);
    return false;
  }
  const { before, after, bytes } = result;
  if (call.flag("check") || call.flag("diff")) {
    if (before === after) return true;
    const name = displayPath(path);
    process.stdout.write(call.flag("diff") ? unifiedDiff(name, before, after) : `${name}\n`);
    return !call.flag("check");
  }
  if (input) process.stdout.write(bytes);
  else if (before !== after) rewriteFile(path, bytes);
  return true;
}
