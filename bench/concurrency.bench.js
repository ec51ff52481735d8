// Threads and channels: the speed-up on two cores, the cost of a task, and the cost of a message.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium, serving } from "../test/support/browser.js";
import { alternate, atMost, cli, execute, isSelected, missed, peer, scratch, table } from "./harness.js";

const SOURCES = {
  "busy.ori": `
@fib (n: int) -> int = if n < 2 then n else fib(n - 1) + fib(n - 2)
@main () -> void uses Async = print(msg: str(parallel(tasks: for _ in 0..8 yield () -> fib(39))))
`,
  "pair.ori": `
@fib (n: int) -> int = if n < 2 then n else fib(n - 1) + fib(n - 2)
pub @pair () -> str uses Async = str(parallel(tasks: [() -> fib(40), () -> fib(40)]))
`,
  "index.html": "",
  "tasks.ori": `
pub @squares (count: int) -> int uses Async =
    parallel(tasks: for n in 0..count yield () -> n * n).fold(0, (total, result) -> total + result.unwrap())

pub @relay (count: int, buffer: int) -> int uses Async = {
    let (producer, consumer) = channel<int>(buffer:);
    let here = (0..0).iter();
    // An iterator cannot move to another thread, so both tasks stay on this one.
    let results = parallel(tasks: [
        () -> { for n in 0..count do producer.send(value: n); producer.close(); here.count() },
        () -> { let total = here.count(); for n in consumer do total += n; total },
    ]);
    results[1].unwrap()
}
`,
  "square.mjs": "export default (n) => n * n;\n",
};

async function generatorRelay(count) {
  async function* numbers() {
    for (let n = 0; n < count; n++) yield n;
  }
  let total = 0;
  for await (const n of numbers()) total += n;
  return total;
}

/** The page is not isolated, as most are not. Each side has a page of its own, whose workers start in the first round. */
async function inChromium(cwd) {
  execute(process.execPath, [cli, "build", "pair.ori", "--bundle", "--platform", "browser", "--out-dir", "."], { cwd });
  const browser = await launchChromium();
  const withWorkers = async (address, count) => {
    const page = await browser.newPage();
    await page.addInitScript(`globalThis.ORI_WORKERS = ${count}`);
    await page.goto(address);
    return () => page.evaluate('import("./pair.mjs").then(({ pair }) => pair())');
  };
  try {
    return await serving(cwd, {}, async (address) =>
      alternate({ ori: await withWorkers(address, 2), other: await withWorkers(address, 0) }, { rounds: 5 }),
    );
  } finally {
    await browser.close();
  }
}

export default async function run() {
  const cwd = scratch();
  for (const [name, text] of Object.entries(SOURCES)) writeFileSync(join(cwd, name), text);
  execute(process.execPath, [cli, "build", "busy.ori", "--bundle", "--out-dir", "out"], { cwd });
  execute(process.execPath, [cli, "build", "tasks.ori", "--out-dir", "out"], { cwd });
  process.env.ORI_WORKERS = "2";
  const { squares, relay } = await import(pathToFileURL(join(cwd, "out/tasks.mjs")));
  const rows = [];
  const row = (name, { ori, other }, figure) => rows.push([name, ori.toFixed(0), other.toFixed(0), figure]);

  if (isSelected("speed-up")) {
    const withWorkers = (ORI_WORKERS) => () =>
      execute(process.execPath, ["out/busy.mjs"], { cwd, env: { ...process.env, ORI_WORKERS } });
    const times = await alternate({ ori: withWorkers("2"), other: withWorkers("0") }, { rounds: 3, warmUp: 0 });
    const speedUp = times.other / times.ori;
    if (speedUp < 1.7) missed.push(`speed-up on two cores: ${speedUp.toFixed(2)}×, under 1.7×`);
    row("8 CPU-bound tasks on 2 workers, against none (whole process)", times, `${speedUp.toFixed(2)}× faster`);
  }
  if (isSelected("page")) {
    const times = await inChromium(cwd);
    const speedUp = times.other / times.ori;
    if (speedUp < 1.6) missed.push(`speed-up in a page: ${speedUp.toFixed(2)}×, under 1.6×`);
    row("2 CPU-bound tasks on Web Workers in Chromium, against one thread", times, `${speedUp.toFixed(2)}× faster`);
  }
  if (isSelected("tiny tasks")) {
    const { Piscina } = await import(pathToFileURL(join(peer("piscina"), "dist/esm-wrapper.mjs")));
    const pool = new Piscina({ filename: pathToFileURL(join(cwd, "square.mjs")).href, minThreads: 2, maxThreads: 2 });
    const viaPiscina = async () =>
      (await Promise.all(Array.from({ length: 10_000 }, (_, n) => pool.run(n)))).reduce((a, b) => a + b);
    const times = await alternate({ ori: () => squares(10_000), other: viaPiscina });
    await pool.destroy();
    row("10,000 tiny tasks, against Piscina", times, atMost("tiny tasks", times.ori / times.other, 1));
  }
  for (const buffer of isSelected("channel") ? [1, 64] : []) {
    const times = await alternate({ ori: () => relay(1_000_000, buffer), other: () => generatorRelay(1_000_000) });
    row(
      `1,000,000 values through a buffer of ${buffer}, against an async generator`,
      times,
      atMost(`channel of ${buffer}`, times.ori / times.other, 2),
    );
  }
  delete process.env.ORI_WORKERS;
  table(["Concurrency", "Ori (ms)", "Other (ms)", "Ratio"], rows);
}
