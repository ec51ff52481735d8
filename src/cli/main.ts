import version from "#version";
import { didYouMean } from "../diagnostics/index.ts";
import { UsageError } from "../project/index.ts";
import { bind } from "./bind.ts";
import { build } from "./build.ts";
import { check } from "./check.ts";
import { type Command, parseCall, usageOf } from "./command.ts";
import { doc } from "./doc.ts";
import { tuneForCompiling } from "./engine.ts";
import { fmt } from "./fmt.ts";
import { init } from "./init.ts";
import { lsp } from "./lsp.ts";
import { pack } from "./pack.ts";
import { run } from "./run.ts";
import { guardStreams, printFailure } from "./terminal.ts";
import { test } from "./test.ts";
import { types } from "./types.ts";

const COMMANDS: readonly Command[] = [run, build, check, test, fmt, doc, types, bind, pack, init, lsp];

function overview(): string {
  const rows = COMMANDS.map(({ name, operands, summary }) => `  ${`${name} ${operands}`.padEnd(32)}${summary}`);
  return [
    "Compiles Ori to JavaScript.",
    "",
    "Usage: ori2js COMMAND [OPTIONS]",
    "",
    ...rows,
    "",
    "`ori2js COMMAND --help` lists a command's options; `ori2js --version` prints the version.",
  ].join("\n");
}

async function main([name, ...rest]: readonly string[]): Promise<number> {
  const command = COMMANDS.find((one) => one.name === name);
  if (command) {
    const call = parseCall(command, rest);
    if ([build, check, pack].includes(command)) tuneForCompiling();
    if (!call.flag("help")) return command.perform(call);
    console.log(usageOf(command));
  } else if (name === "--help" || name === "-h" || name === "help") console.log(overview());
  else if (name === "--version" || name === "-v") console.log(version);
  else if (name === undefined) throw new UsageError(`a command is needed\n\n${overview()}`);
  else {
    const advice = name.endsWith(".ori")
      ? `did you mean \`ori2js run ${name}\`?`
      : didYouMean(
          name,
          COMMANDS.map((one) => one.name),
        );
    throw new UsageError(`unknown command \`${name}\`; ${advice ?? "see `ori2js --help`"}`);
  }
  return 0;
}

export function start(): void {
  guardStreams();

  main(process.argv.slice(2)).then(
    (status) => {
      process.exitCode = status;
    },
    (error: unknown) => {
      printFailure(error);
      process.exitCode = error instanceof UsageError ? 2 : 1;
    },
  );
}
