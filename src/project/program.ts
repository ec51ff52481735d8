/** Runs compiled code in a thread of its own, which has a deep stack and can be stopped. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { resolve as resolveModule } from "#resolve-module";
import { type Analysis, type GeneratedModule, type GenerateOptions, generate, type Layout } from "../compile/index.ts";
import type { Module } from "../resolve/index.ts";
import { runtimeUrl } from "./runtime-files.ts";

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

/** What an import beside the source would reach. If that is nothing, Node says so when the program starts. */
function foreignUrl(source: string, specifier: string): string {
  try {
    return resolveModule(specifier, pathToFileURL(source).href);
  } catch {
    return specifier;
  }
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Compiled modules in a temporary folder. They import the runtime from where it is installed. */
export class Staging {
  private readonly folder = mkdtempSync(join(tmpdir(), "ori2js-"));
  private count = 0;
  readonly byUrl = new Map<string, GeneratedModule>();

  constructor() {
    process.on("exit", this.remove);
    for (const signal of SIGNALS) process.on(signal, this.removeAndEnd);
  }

  /** Gives the URL of each module. */
  stage(analysis: Analysis, options: Omit<GenerateOptions, "layout">): ReadonlyMap<Module, string> {
    const paths = new Map(analysis.modules.map((module) => [module, join(this.folder, `${this.count++}.mjs`)]));
    const urls = new Map([...paths].map(([module, path]) => [module, pathToFileURL(path).href]));
    const layout: Layout = {
      moduleSpecifier: (_, to) => urls.get(to) ?? "",
      runtimeSpecifier: (_, name) => runtimeUrl(name).href,
      foreignSpecifier: (from, path) => foreignUrl(from.file.path, path),
      sourcePath: (module) => module.file.path,
    };
    for (const generated of generate(analysis, { ...options, layout })) {
      writeFileSync(paths.get(generated.module) ?? "", generated.code);
      this.byUrl.set(urls.get(generated.module) ?? "", generated);
    }
    return urls;
  }

  /** A message of Node's, with each staged module named by its source. */
  explain(message: string): string {
    let text = message;
    for (const [url, { module }] of this.byUrl) text = text.replaceAll(fileURLToPath(url), () => module.file.path);
    return text;
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    for (const signal of SIGNALS) process.off(signal, this.removeAndEnd);
    rmSync(this.folder, { recursive: true, force: true });
  };

  /** With the listener gone, the signal has its usual effect. */
  private readonly removeAndEnd = (signal: NodeJS.Signals): void => {
    this.remove();
    process.kill(process.pid, signal);
  };
}
