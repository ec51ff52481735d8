import { initialise, UsageError } from "../project/index.ts";
import type { Command } from "./command.ts";

export const init: Command = {
  name: "init",
  operands: "[DIR]",
  summary: "Start a project, or add Ori to one",
  options: {},
  perform({ operands, passed }) {
    const [folder = ".", ...others] = [...operands, ...passed];
    if (others.length > 0) throw new UsageError("`ori2js init` takes one folder at most");
    const { files, scripts } = initialise(folder);
    console.log(
      `Wrote ${files.join(", ")} in ${folder}\nThere, run \`npm install\`, then \`npm run ${scripts.start}\` or \`npm run ${scripts.test}\`.`,
    );
    return 0;
  },
};
