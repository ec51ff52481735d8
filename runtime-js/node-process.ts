// What a program does with a process that is its own: its output, its panics and its end.
// For a browser, the bundler plugins replace this module with one whose functions give nothing.
import { caught, host, isUncatchable, Panic } from "./core.ts";
import { writeAll } from "./library/descriptors.ts";
import { framesOn, panicText } from "./library/frames.ts";
import { divert, makeBlocking } from "./library/streams.ts";

export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack: string;
  /** What `expect` adds below its message. */
  readonly note?: string;
}

export function failureOf(error: unknown): Failure {
  const { name = "Panic", stack = "", note }: Partial<Failure> = error instanceof Error ? error : {};
  return { name, message: isUncatchable(error) ? error.message : caught(error), stack, note };
}

/** `ori2js run` and `ori2js test` change these. */
export interface Owner {
  /** The process ends, with status 1, once this returns. */
  report(failure: Failure): void;
  write(descriptor: number, bytes: Uint8Array): void;
}

let owner: Owner | undefined;

/** On the main thread, a descriptor that someone has made non-blocking can be set right through its stream. */
function writeBlocking(descriptor: number, bytes: Uint8Array): void {
  writeAll(descriptor, bytes, () => makeBlocking(descriptor === 1 ? process.stdout : process.stderr));
}

function printPanic({ message, stack, note }: Failure): void {
  writeBlocking(2, Buffer.from(`${panicText(message, note, framesOn(stack))}\n`));
}

export function fail(error: unknown): never {
  try {
    owner?.report(failureOf(error));
  } catch {
    // Standard error has failed too. The status still tells.
  }
  process.exit(1);
}

/** Output that is lost ends the program. A panic that `catch` or a task could swallow would let it exit with 0. */
function write(descriptor: number, bytes: Uint8Array): void {
  try {
    owner?.write(descriptor, bytes);
  } catch (error) {
    // A reader that has seen enough, such as `head`, is no fault.
    if ((error as NodeJS.ErrnoException).code === "EPIPE") process.exit();
    fail(new Panic(`cannot print: ${caught(error)}`));
  }
}

/** Node makes a stream when it is first asked for, which costs more than a small program does. */
function divertWhenMade(name: "stdout" | "stderr", descriptor: number): void {
  const original = Object.getOwnPropertyDescriptor(process, name);
  const get = (): NodeJS.WritableStream => {
    Object.defineProperty(process, name, original ?? {});
    makeBlocking(process[name]);
    divert(process[name], (bytes) => write(descriptor, bytes));
    return process[name];
  };
  Object.defineProperty(process, name, { get });
}

/** From now on, what Ori or JavaScript prints is written at once, and an error that nothing catches is a panic. */
export function ownProcess(given?: Partial<Owner>): Owner {
  if (owner) return owner;
  owner = { report: printPanic, write: writeBlocking, ...given };
  host.line = (descriptor, text) => write(descriptor, Buffer.from(`${text}\n`));
  divertWhenMade("stdout", 1);
  divertWhenMade("stderr", 2);
  Error.stackTraceLimit = 64;
  process.on("uncaughtException", (error) => process.listenerCount("uncaughtException") > 1 || fail(error));
  return owner;
}

/** How often a program may fall idle, and be woken by what listens for that, before it counts as stuck. */
const IDLE_CHANCES = 1000;

/** The action's result. If it waits and nothing is left that could wake it, that is a deadlock. */
export function unlessStuck<T>(action: () => T | Promise<T>): Promise<T> {
  let chances = IDLE_CHANCES;
  let idle: () => void;
  return new Promise<T>((resolve, reject) => {
    // The tasks hear of an idle thread too. They go first, since they can say more of the cause.
    idle = () => {
      setImmediate(() => {});
      if (chances-- === 0)
        reject(Object.assign(new Panic("deadlock: every task is waiting, and nothing can wake one"), { stack: "" }));
    };
    process.on("beforeExit", idle);
    Promise.resolve(action()).then(resolve, reject);
  }).finally(() => process.off("beforeExit", idle));
}
