/** A worker's output is written by the pool's thread, which keeps it in order with everything else. */
import { exitProgram, host, printError, printLine } from "../core.ts";
import type { Parent } from "./links.ts";
import { tell } from "./mail.ts";
import { hasSharedMemory } from "./threads.ts";

const METHODS = ["log", "info", "debug", "warn", "error"] as const;

export type Output =
  | readonly [kind: "print" | "printError", text: string]
  | readonly [kind: (typeof METHODS)[number], parts: readonly unknown[]]
  | readonly [kind: "stdout" | "stderr", bytes: Uint8Array]
  | readonly [kind: "exit", status: number];

/** A worker that is this many characters ahead waits, or a slow reader would let it fill the heap. */
const LARGEST_BACKLOG = 1 << 20;
/** What a letter weighs besides its text. */
const LETTER_CHARACTERS = 256;

/** In a worker. `written` counts the letters that `writeOutput` has dealt with. */
export function divertOutput(parent: Parent, written: Int32Array): void {
  let [sent, backlog] = [0, 0];
  const flush = (): void => {
    backlog = 0;
    if (!hasSharedMemory()) return;
    for (let seen = Atomics.load(written, 0); seen !== sent; seen = Atomics.load(written, 0))
      Atomics.wait(written, 0, seen);
  };
  const send = (output: Output, length: number): void => {
    tell(0, "output", output);
    sent = (sent + 1) | 0;
    backlog += length + LETTER_CHARACTERS;
    if (backlog > LARGEST_BACKLOG) flush();
  };
  host.flush = flush;
  host.line = (descriptor, text) => send([descriptor === 1 ? "print" : "printError", text], text.length);
  for (const method of METHODS)
    console[method] = (...parts: unknown[]) => {
      const text = parent.format?.(...parts);
      try {
        send([method, text === undefined ? parts : [text]], text?.length ?? 0);
      } catch {
        // A function, say, cannot be posted.
        send([method, parts.map(String)], 0);
      }
    };
  // A small `Buffer` is a view of a large one, all of which would be posted.
  parent.divertStreams?.((stream, bytes) => send([stream, new Uint8Array(bytes)], bytes.length));
  if (parent.divertStreams)
    host.exit = (status) => {
      send(["exit", status], 0);
      for (;;) Atomics.wait(written, 0, Atomics.load(written, 0));
    };
}

/** On the pool's thread. */
export function writeOutput(output: Output, written: Int32Array): void {
  try {
    if (output[0] === "print") printLine(output[1]);
    else if (output[0] === "printError") printError(output[1]);
    else if (output[0] === "exit") exitProgram(output[1]);
    else if (output[0] === "stdout" || output[0] === "stderr") process[output[0]].write(output[1]);
    else console[output[0]](...(output[1] as readonly unknown[]));
  } finally {
    Atomics.add(written, 0, 1);
    if (hasSharedMemory()) Atomics.notify(written, 0);
  }
}
