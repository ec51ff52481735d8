import { serveOnStdio } from "#language-server";
import { UsageError } from "../project/index.ts";
import { CONDITION_OPTIONS, type Command, configurationOf } from "./command.ts";
import { diskEnvironment } from "./lsp-environment.ts";

export const lsp: Command = {
  name: "lsp",
  operands: "--stdio",
  summary: "Serve an editor, by the Language Server Protocol",
  options: {
    stdio: { summary: "talk over stdin and stdout, which is the only way" },
    clientProcessId: { value: "PID", summary: "end when this process does" },
    ...CONDITION_OPTIONS,
  },
  perform(call) {
    const [operand] = [...call.operands, ...call.passed];
    if (operand !== undefined)
      throw new UsageError(`\`ori2js lsp\` takes no \`${operand}\`: the editor names the files`);
    serveOnStdio(diskEnvironment(configurationOf(call)));
    // The protocol says when the process ends, and with what code.
    return new Promise(() => {});
  },
};
