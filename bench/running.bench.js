import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { alternate, atMost, buildReScript, geometricMean, here, importOri, isSelected, table } from "./harness.js";

/** Each with its argument. The last runs after ints beyond 2^53 have been through the runtime. */
const KERNELS = [
  ["fib", 35, "Recursion with clauses: `fib(35)`"],
  ["collatz", 100_000, "Integer loops"],
  ["wide_sum", 40_000, "A sum that passes 2^31"],
  ["n_body", 300_000, "N-body"],
  ["binary_trees", 600, "Binary trees"],
  ["interpreter", 10_000, "Interpreter over a sum type"],
  ["sieve", 3_000_000, "Sieve"],
  ["table", 2000, "Dynamic-programming table"],
  ["sorting", 80_000, "Sorting through a trait bound"],
  ["word_counts", 60, "Word counts in a map"],
  ["pipeline", 1500, "Iterator pipeline"],
  ["string_building", 300_000, "String building"],
  ["checksum", 8_000_000, "Integer loop, after ints beyond 2^53"],
];

export default async function run() {
  const javascript = await import("./running/kernels.js");
  const [ori, rescript] = [
    await importOri("running/kernels.ori"),
    await import(pathToFileURL(join(buildReScript([join(here, "running/Kernels.res")]), "Kernels.mjs"))),
  ];
  const rows = [];
  const ratios = { ori: [], rescript: [] };
  for (const [name, size, title] of KERNELS.filter(([name]) => isSelected(name))) {
    if (name === "checksum") ori.use_large_ints(20_000);
    const times = await alternate(
      { javascript: () => javascript[name](size), ori: () => ori[name](size), rescript: () => rescript[name](size) },
      { warmUp: 2 },
    );
    const [own, other] = [times.ori / times.javascript, times.rescript / times.javascript];
    ratios.ori.push(own);
    ratios.rescript.push(other);
    const limit = name === "fib" ? 1.5 : 2;
    rows.push([title, `${times.javascript.toFixed(0)} ms`, atMost(name, own, limit), `${other.toFixed(2)}×`]);
  }
  if (rows.length === 0) return;
  const [own, other] = [geometricMean(ratios.ori), geometricMean(ratios.rescript)];
  rows.push(["Geometric mean", "", atMost("the kernels' geometric mean", own, 1.2), `${other.toFixed(2)}×`]);
  table(["Kernel", "JavaScript", "ori2js", "ReScript"], rows);
}
