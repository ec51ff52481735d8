/** Runs compiled code in a thread of its own, which has a deep stack and can be stopped. */

import { Worker } from "node:worker_threads";

export interface Request {
  readonly url: string;
  /** An export that is a function, or with `index` a list of them. */
  readonly name: string;
  readonly index?: number;
  readonly args: readonly unknown[];
  /** What the program sees in `process.argv`, after the path of Node. */
  readonly argv?: readonly string[];
  /** Whether to wait, as Node does, for the timers and servers that JavaScript has left running. */
  readonly lingers?: boolean;
}

export type Outcome =
  | Readonly<{ kind: "returned"; value: unknown }>
  | Readonly<{ kind: "failed"; name: string; message: string; stack: string }>;

/** Enough for recursion some millions of calls deep. */
const STACK_MEGABYTES = 256;

export class ProgramThread {
  private worker: Worker;
  private settle?: (outcome: Outcome) => void;

  constructor(private readonly silent = false) {
    this.worker = this.spawn();
  }

  /** If the time runs out the thread is replaced, and the call fails. */
  call(request: Request, seconds?: number): Promise<Outcome> {
    return new Promise((resolve) => {
      const timer =
        seconds && setTimeout(() => this.restart("TimeLimit", `it ran for more than ${seconds} s`), seconds * 1000);
      this.settle = (outcome) => {
        clearTimeout(timer);
        this.settle = undefined;
        resolve(outcome);
      };
      this.worker.postMessage(request);
    });
  }

  async stop(): Promise<void> {
    await this.worker.removeAllListeners("exit").terminate();
  }

  private restart(name: string, message: string): void {
    void this.stop();
    this.worker = this.spawn();
    this.settle?.({ kind: "failed", name, message, stack: "" });
  }

  private spawn(): Worker {
    const worker = new Worker(new URL("program-thread.js", import.meta.url), {
      workerData: { silent: this.silent },
      resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    });
    worker.on("message", (outcome: Outcome) => worker === this.worker && this.settle?.(outcome));
    worker.on(
      "error",
      (error: Error) =>
        worker === this.worker &&
        this.restart(
          "Panic",
          "code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY" ? "out of memory" : String(error.message),
        ),
    );
    worker.on("exit", (status) => {
      this.worker = this.spawn();
      this.settle?.({ kind: "returned", value: status });
    });
    return worker;
  }
}
