import { UsageError, writeBindings } from "../project/index.ts";
import type { Command } from "./command.ts";

export const bind: Command = {
  name: "bind",
  operands: "PACKAGE --out FILE",
  summary: "Write bindings to a package, a node: module or a file, from its .d.ts",
  options: {
    out: { value: "FILE", summary: "the .ori file to write" },
    only: { value: "NAMES", summary: "bind just these exports, with commas between; may be repeated" },
  },
  perform(call) {
    const [given, ...others] = [...call.operands, ...call.passed];
    if (given === undefined || others.length > 0)
      throw new UsageError("`ori2js bind` takes one package, `node:` module or file");
    const out = call.text("out");
    if (!out) throw new UsageError("`ori2js bind` needs `--out FILE`");
    const only = call.all("only").flatMap((names) => names.split(/[\s,]+/).filter(Boolean));
    if (call.flag("only") && only.length === 0) throw new UsageError("`--only` needs at least one name");
    console.log(writeBindings(given, out, call.flag("only") ? only : undefined));
    return 0;
  },
};
