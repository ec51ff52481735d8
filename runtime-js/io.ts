// The default `IO` of std.io. It uses file descriptors, since a worker thread's `process.stdin` is empty.
import { readSync } from "node:fs";
import { context, host, NONE, type Option, type Result, some } from "./core.ts";
import { listOf } from "./library/byte-lists.ts";
import { patiently, writeAll } from "./library/descriptors.ts";
import { doze } from "./library/doze.ts";
import { inherited } from "./library/inherited.ts";
import { codeOf, err, ok, reasonOf } from "./library/results.ts";
import { makeBlocking } from "./library/streams.ts";

type IoError = Readonly<{ $tag: "UnexpectedEof" | "BrokenPipe" } | { $tag: "InvalidData" | "Other"; value: string }>;

// What has been read ahead is shared by all threads, or a task would miss the lines that its parent had buffered.
const [LOCK, START, END, BEGUN] = [0, 1, 2, 3];
const memory = inherited("ori2js.input", () => new SharedArrayBuffer(16 + 65536));
const state = new Int32Array(memory, 0, 4);
const ahead = Buffer.from(memory, 16);
/** Stands for `host.reading` outside the pool. */
const unwatched = new Int32Array(1);
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

// A library prints through `process.stdout`, whose queue a write to the descriptor would overtake.
if (!host.line) for (const stream of [process.stdout, process.stderr]) makeBlocking(stream);

function readAhead(): number {
  try {
    return patiently(() => readSync(0, ahead, 0, ahead.length, null), doze);
  } catch (error) {
    // Windows reports the end of a pipe as an error.
    if (codeOf(error) === "EOF") return 0;
    throw error;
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
  // A prompt that a worker has printed must show before the wait for its answer.
  host.flush?.();
  Atomics.store(reading, 0, 1);
  while (Atomics.compareExchange(state, LOCK, 0, 1) !== 0) Atomics.wait(state, LOCK, 1);
  try {
    const parts: Buffer[] = [];
    for (let lineEnd = 0; lineEnd === 0; ) {
      if (state[START] === state[END]) {
        state[END] = readAhead();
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
    // What was read cannot be put back, so a `timeout` must not drop it.
    (context().task as { commit(): void } | undefined)?.commit();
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
  return attempt(() => listOf(take("rest").bytes));
}

export function write(
  stream: { readonly $tag: "Stdout" | "Stderr" },
  data: string | readonly number[],
): Result<number, IoError> {
  const bytes = Buffer.from(data);
  const descriptor = stream.$tag === "Stdout" ? 1 : 2;
  return attempt(() => {
    host.flush?.();
    writeAll(descriptor, bytes, doze);
    return bytes.length;
  });
}
