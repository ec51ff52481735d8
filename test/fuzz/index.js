// The long search: `npm run fuzz -- [--minutes N] [--seed N] [FUZZER...]`. It prints each kind of fault once, shrunk.
import { once } from "node:events";
import { parseArgs } from "node:util";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { search } from "./faults.js";
import { FUZZERS } from "./fuzzers.js";

const LONGEST_ROUND = 30 * 60_000;

/** Each round has a thread of its own, since a module that has been imported is never freed. */
async function round(name, seed, known) {
  const resourceLimits = { maxOldGenerationSizeMb: 1024 };
  const worker = new Worker(new URL(import.meta.url), { workerData: { name, seed, known }, resourceLimits });
  try {
    const [result] = await once(worker, "message", { signal: AbortSignal.timeout(LONGEST_ROUND) });
    return result;
  } catch (error) {
    return { tried: 0, kind: error.message, report: error.stack };
  } finally {
    await worker.terminate();
  }
}

async function main() {
  const options = { minutes: { type: "string", default: "5" }, seed: { type: "string" } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const names = positionals.length > 0 ? positionals : Object.keys(FUZZERS);
  let seed = Number(values.seed ?? Date.now() % 1e9);
  if (!names.every((name) => name in FUZZERS) || !(values.minutes >= 0) || !Number.isInteger(seed)) {
    console.error(`usage: npm run fuzz -- [--minutes N] [--seed N] [${Object.keys(FUZZERS).join("] [")}]`);
    return 2;
  }
  const totals = names.map((name) => ({ name, time: 0, tried: 0, kinds: new Set() }));
  const sum = (count) => totals.reduce((all, one) => all + count(one), 0);
  do {
    const behind = ({ name, time }) => time / FUZZERS[name].share;
    const [next] = totals.toSorted((a, b) => behind(a) - behind(b));
    const start = performance.now();
    const { tried, kind, report } = await round(next.name, seed, next.kinds);
    next.time += (performance.now() - start) / 60_000;
    next.tried += tried;
    if (kind && !next.kinds.has(kind)) console.log(`FAULT (again: --minutes 0 --seed ${seed} ${next.name}) ${report}`);
    if (kind) next.kinds.add(kind);
    seed++;
  } while (sum(({ time }) => time) < values.minutes);
  const line = (name, time, tried, faults) =>
    `${name}: ${time.toFixed(1)} minutes, ${tried} cases tried, ${faults} faults`;
  for (const { name, time, tried, kinds } of totals) console.log(line(name, time, tried, kinds.size));
  const faults = sum(({ kinds }) => kinds.size);
  console.log(
    line(
      "in all",
      sum(({ time }) => time),
      sum(({ tried }) => tried),
      faults,
    ),
  );
  const { user, system } = process.cpuUsage();
  console.log(`${(sum(({ tried }) => tried) / ((user + system) / 1e6)).toFixed(1)} cases for each second of CPU`);
  return faults > 0 ? 1 : 0;
}

if (isMainThread) process.exitCode = await main();
else {
  const fuzzer = FUZZERS[workerData.name];
  parentPort.postMessage(await search(fuzzer, { ...workerData, runs: fuzzer.round ?? 5 * fuzzer.runs }));
}
