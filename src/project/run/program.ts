/** Runs compiled code in a thread of its own, which has a deep stack and can be stopped. */

import { SHARE_ENV, Worker } from "node:worker_threads";
import type { Failure } from "../../../runtime-js/node-process.ts";

export type { Failure };

export interface Launch {
  readonly url: string;
  /** The export that is its `@main`. */
  readonly name: string;
  /** What it sees in `process.argv`, after the path of Node. */
  readonly argv: readonly string[];
}

export interface TestRequest {
  readonly url: string;
  /** Its place in the module's `$tests`. */
  readonly index: number;
}

export type Request = Launch | TestRequest;

/** A thread that has ended, as a program's always does, returns its status. */
export type Outcome =
  Readonly<{ kind: "returned"; value: unknown }> | Readonly<Failure & { kind: "failed"; endsThread?: boolean }>;

/** Enough for recursion some millions of calls deep. */
const STACK_MEGABYTES = 256;

export class ProgramThread {
  /** Undefined once it has ended, until the next call needs one. */
  private worker?: Worker;
  private settle?: (outcome: Outcome) => void;
  /** What an earlier call left running has failed, when no call was under way. */
  private stray?: Failure;

  constructor(private readonly silent = false) {
    this.worker = this.spawn();
  }

  /** If the time runs out the thread is replaced, and the call fails. */
  call(request: Request, seconds?: number): Promise<Outcome> {
    return new Promise((resolve) => {
      const timer =
        seconds && setTimeout(() => this.abandon("TimeLimit", `it ran for more than ${seconds} s`), seconds * 1000);
      this.settle = (outcome) => {
        const { stray } = this;
        clearTimeout(timer);
        [this.settle, this.stray] = [undefined, undefined];
        if (!stray || outcome.kind === "failed") resolve(outcome);
        else resolve({ ...stray, kind: "failed", message: `work that an earlier test left failed: ${stray.message}` });
      };
      this.worker ??= this.spawn();
      this.worker.postMessage(request);
    });
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private abandon(name: string, message: string): void {
    this.hear({ kind: "failed", name, message, stack: "", endsThread: true });
  }

  private hear(outcome: Outcome): void {
    // The thread ends by itself after a panic, once the program's `exit` listeners have run.
    if (outcome.kind === "failed" && outcome.endsThread) {
      if (outcome.name === "TimeLimit") void this.stop();
      else this.worker = undefined;
    }
    if (this.settle) this.settle(outcome);
    else if (outcome.kind === "failed") this.stray = outcome;
  }

  private spawn(): Worker {
    const worker = new Worker(new URL("program-thread.js", import.meta.url), {
      workerData: { silent: this.silent },
      resourceLimits: { stackSizeMb: STACK_MEGABYTES },
      env: SHARE_ENV,
    });
    worker.on("message", (outcome: Outcome) => worker === this.worker && this.hear(outcome));
    worker.on("error", (error: Error & { code?: string }) => {
      if (worker === this.worker)
        this.abandon("Panic", error.code === "ERR_WORKER_OUT_OF_MEMORY" ? "out of memory" : String(error.message));
    });
    worker.on("exit", (status) => {
      if (worker !== this.worker) return;
      this.worker = undefined;
      this.hear({ kind: "returned", value: status });
    });
    return worker;
  }
}
