// `node test/verify/index.js PATH...` verifies the trees of Ori files. With `--print typed` or `--print ir` it prints them instead.
import { parseArgs } from "node:util";
import { findSources } from "../../dist/internals.js";
import { analyseFile } from "../support/typescript.js";
import { printBody, printDeclaration } from "./print.js";
import { allFaults, bodiesOf, eachUnit } from "./programs.js";

const options = { print: { type: "string" }, "no-optimize": { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
if (positionals.length === 0 || ![undefined, "typed", "ir"].includes(values.print)) {
  console.error("usage: node test/verify/index.js [--print typed|ir] [--no-optimize] PATH...");
  process.exit(2);
}

const files = findSources(positionals);
let faults = 0;
for (const path of files) {
  const analysis = analyseFile(path);
  if (values.print === "typed") for (const [def, checked] of bodiesOf(analysis)) console.log(printBody(def, checked));
  else if (values.print === "ir")
    eachUnit(analysis, !values["no-optimize"], (unit) =>
      console.log(unit.declarations.map(printDeclaration).join("\n")),
    );
  else
    for (const fault of new Set(allFaults(analysis))) {
      console.log(`${path}: ${fault}`);
      faults++;
    }
}
if (!values.print) console.log(`${files.length} files, ${faults} faults`);
process.exitCode = faults > 0 ? 1 : 0;
