// The shapes of test/limits.test.js, timed in this process: large ones at a tenth of their size and at all of it.
import { DEEP, EXPLOSIVE, LONG } from "../test/support/large-programs.js";
import { analyseText, generateFlat } from "../test/support/programs.js";
import { project } from "./compiling/project.js";
import { alternate, atMost, isSelected, table } from "./harness.js";

const compiling = (source) => () => {
  const analysis = analyseText(source);
  if (!analysis.diagnostics.some(({ severity }) => severity === "error")) generateFlat(analysis);
};

/** About 1 MB in one file. */
const ORDINARY = {
  "ordinary code": [600, (sections) => project("ori", { modules: 1, sections })["part0.ori"]],
};

/** Linear work gives 10, and a little more as the heap grows; quadratic work gives 100. */
const MOST_GROWTH = 25;

export default async function run() {
  const growth = [];
  for (const [name, [size, source]] of Object.entries({ ...DEEP, ...LONG, ...ORDINARY }).filter(([name]) =>
    isSelected(name),
  )) {
    const sizes = { small: compiling(source(Math.round(size / 10))), large: compiling(source(size)) };
    const { small, large } = await alternate(sizes, { rounds: 3 });
    growth.push([name, size, `${large.toFixed(0)} ms`, atMost(name, large / small, MOST_GROWTH)]);
  }
  table(["Shape", "Size", "Time", "Against a tenth of the size"], growth);

  const endings = [];
  for (const [name, [source, outcome]] of Object.entries(EXPLOSIVE).filter(([name]) => isSelected(name))) {
    const { time } = await alternate({ time: compiling(source) }, { rounds: 1, warmUp: 0 });
    endings.push([name, outcome, atMost(name, time / 1000, 2, " s")]);
  }
  table(["Explosive program", "Outcome", "Time"], endings);
}
