import { initialise, UsageError } from "../project/index.ts";
import type { Command } from "./command.ts";

export const init: Command = {
  name: "init",
  operands: "[DIR]",
  summary: "Start a project that runs, tests, builds and packs",
  options: {},
  perform({ operands, passed }) {
    const [folder = ".", ...others] = [...operands, ...passed];
    if (others.length > 0) throw new UsageError("`ori2js init` takes one folder at most");
    const files = initialise(folder).join(", ");
    console.log(`Wrote ${files} in ${folder}\nThere, run \`npm install\`, then \`npm start\` or \`npm test\`.`);
    return 0;
  },
};
