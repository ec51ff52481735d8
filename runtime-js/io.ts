// The default `IO` of std.io. It uses file descriptors, since a worker thread's `process.stdin` is empty.
import { readSync, writeSync } from "node:fs";
import { host, NONE, type Option, type Result, some } from "./core.ts";
import { inherited } from "./library/inherited.ts";
import { codeOf, err, ok, reasonOf } from "./library/results.ts";

type IoError = Readonly<{ $tag: "UnexpectedEof" | "BrokenPipe" } | { $tag: "InvalidData" | "Other"; value: string }>;

// What has been read ahead is shared by all threads, or a task would miss the lines that its parent had buffered.
const [LOCK, START, END, BEGUN] = [0, 1, 2, 3];
const memory = inherited("ori2js.input", () => new SharedArrayBuffer(16 + 65536));
const state = new Int32Array(memory, 0, 4);
const ahead = Buffer.from(memory, 16);
/** Stands for `host.reading` outside the pool. */
const unwatched = new Int32Array(1);
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** A descriptor that someone made non-blocking fails with EAGAIN where it should wait. */
function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (codeOf(error) === "EOF") return 0;
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function attempt<T>(action: () => T): Result<T, IoError> {
  try {
    return ok(action());
  } catch (error) {
    if (codeOf(error) === "EPIPE") return err({ $tag: "BrokenPipe" });
    if (codeOf(error) === "ERR_ENCODING_INVALID_ENCODED_DATA")
      return err({ $tag: "InvalidData", value: "standard input is not valid UTF-8" });
    return err({ $tag: "Other", value: reasonOf(error) });
  }
}

/** Takes the input up to and including the next line feed, or all that remains. */
function take(extent: "line" | "rest"): { bytes: Buffer; isFirst: boolean } {
  const reading = host.reading ?? unwatched;
  Atomics.store(reading, 0, 1);
  while (Atomics.compareExchange(state, LOCK, 0, 1) !== 0) Atomics.wait(state, LOCK, 1);
  try {
    const parts: Buffer[] = [];
    for (let lineEnd = 0; lineEnd === 0; ) {
      if (state[START] === state[END]) {
        state[END] = patiently(() => readSync(0, ahead, 0, ahead.length, null));
        state[START] = 0;
        if (state[END] === 0) break;
      }
      // The input is left for whoever reads next.
      if (Atomics.load(reading, 0) === 2) throw new Error("the task was cancelled");
      const waiting = ahead.subarray(state[START], state[END]);
      if (extent === "line") lineEnd = waiting.indexOf(10) + 1;
      parts.push(Buffer.from(waiting.subarray(0, lineEnd || waiting.length)));
      state[START] += lineEnd || waiting.length;
    }
    return {
      bytes: parts.length === 1 ? parts[0] : Buffer.concat(parts),
      isFirst: Atomics.exchange(state, BEGUN, 1) === 0,
    };
  } finally {
    Atomics.store(state, LOCK, 0);
    Atomics.notify(state, LOCK, 1);
    Atomics.store(reading, 0, 0);
  }
}

function takeText(extent: "line" | "rest"): string {
  const { bytes, isFirst } = take(extent);
  const text = utf8.decode(bytes);
  return isFirst ? text.replace(/^\uFEFF/, "") : text;
}

export function readLine(): Result<Option<string>, IoError> {
  return attempt(() => {
    const line = takeText("line");
    return line === "" ? NONE : some(line.replace(/\r?\n$/, ""));
  });
}

export function readText(): Result<string, IoError> {
  return attempt(() => takeText("rest"));
}

export function readBytes(): Result<readonly number[], IoError> {
  return attempt(() => [...take("rest").bytes]);
}

export function write(
  stream: { readonly $tag: "Stdout" | "Stderr" },
  data: string | readonly number[],
): Result<number, IoError> {
  const bytes = Buffer.from(data);
  const descriptor = stream.$tag === "Stdout" ? 1 : 2;
  return attempt(() => {
    host.flush?.();
    for (let done = 0; done < bytes.length; ) done += patiently(() => writeSync(descriptor, bytes, done));
    return bytes.length;
  });
}
