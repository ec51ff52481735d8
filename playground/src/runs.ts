/** Runs the program, or its tests, in a worker that Stop can end. */
import { ask } from "./connection.ts";
import { byId } from "./elements.ts";
import type { Call, Outcome, Prepared, Report, Verdict } from "./messages.ts";
import type { Output } from "./output.ts";

const MOST_FRAMES = 8;
const WORDS = { passed: ["ok  ", "good"], failed: ["FAIL", "bad"], skipped: ["skip", "faint"] } as const;

type Program = NonNullable<Prepared["program"]>;

export class Runs {
  private readonly stopButton = byId<HTMLButtonElement>("stop");
  private current?: Worker;

  constructor(private readonly output: Output) {}

  async start(text: string, testing: boolean): Promise<void> {
    this.current?.terminate();
    const worker = new Worker("runner.js", { type: "module" });
    this.current = worker;
    this.output.clear();
    this.show("Running…", true);
    // A run that was stopped, or replaced by another, goes no further.
    const wait: Wait = (answer) => answer.then((value) => (this.current === worker ? value : new Promise(() => {})));
    try {
      const { faults, program } = await wait(ask("ori/prepare", { text, testing }));
      for (const { text: rendered, place } of faults) {
        if (place) this.output.line("", "", place);
        this.output.line(rendered, "bad");
      }
      if (!program) this.finish("Did not run");
      else this.finish(await (testing ? this.runTests(worker, program, wait) : this.runMain(worker, program, wait)));
    } catch (error) {
      if (this.current !== worker) return;
      this.output.line(String((error as Error).message), "bad");
      this.finish("Did not run");
    }
  }

  finish(status: string): void {
    this.current?.terminate();
    this.current = undefined;
    this.output.flush();
    this.show(status, false);
  }

  private show(status: string, isRunning: boolean): void {
    byId("status").textContent = status;
    // A disabled button cannot keep the focus.
    if (!isRunning && document.activeElement === this.stopButton) byId("run").focus();
    this.stopButton.disabled = !isRunning;
  }

  private call(worker: Worker, call: Call): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      worker.onerror = ({ message }) => reject(new Error(message ?? "The runner could not be loaded."));
      worker.onmessage = ({ data: { lines, dropped, outcome } }: MessageEvent<Report>) => {
        if (this.current !== worker) return;
        if (dropped > 0) this.output.line(`… ${dropped} lines left out`, "faint");
        for (const [descriptor, text] of lines) this.output.line(text, descriptor === 2 ? "bad" : "");
        if (outcome) resolve(outcome);
      };
      worker.postMessage(call);
    });
  }

  private async runMain(worker: Worker, { code, main, tests }: Program, wait: Wait): Promise<string> {
    if (!main) {
      this.output.line(`There is no \`@main\` to run${tests.length > 0 ? ", but there are tests" : ""}.`, "bad");
      return "Did not run";
    }
    const outcome = await wait(this.call(worker, { code, main }));
    if (outcome.kind === "returned")
      return outcome.status === 0 ? "Finished" : `Finished with status ${outcome.status}`;
    const verdict = await wait(ask("ori/judge", { outcome }));
    this.output.line(`panic: ${outcome.message.slice(0, 2000)}`, "bad");
    this.showFrames(verdict);
    return "Panicked";
  }

  private async runTests(worker: Worker, { code, tests }: Program, wait: Wait): Promise<string> {
    if (tests.length === 0)
      this.output.line("There are no tests. Write one as `@checks tests @name () -> void = …`.", "faint");
    const counts = { passed: 0, failed: 0, skipped: 0 };
    for (const [test, { name, place, verdict: known }] of tests.entries()) {
      const verdict =
        known ?? (await wait(ask("ori/judge", { outcome: await wait(this.call(worker, { code, test })), test })));
      const [word, tone] = WORDS[verdict.status];
      counts[verdict.status]++;
      this.output.line(`${word} ${name} `, tone, verdict.status === "failed" ? place : undefined);
      if (verdict.message) this.output.line(`    ${verdict.message.slice(0, 2000)}`, tone);
      if (verdict.status === "failed") this.showFrames(verdict);
    }
    return `${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`;
  }

  private showFrames({ frames = [] }: Verdict): void {
    const distinct = frames.filter(({ line }, at) => line !== frames[at - 1]?.line);
    for (const place of distinct.slice(0, MOST_FRAMES)) this.output.line("    at ", "faint", place);
  }
}

type Wait = <Value>(answer: Promise<Value>) => Promise<Value>;
