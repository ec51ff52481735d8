/** The largest source. Node cannot recover from a full heap, so what would fill it is refused before it is parsed. */
import { createRequire } from "node:module";

const MEGABYTE = 2 ** 20;
const LARGEST_SOURCE = 16 * MEGABYTE;
/** The heap that a build needs, measured on the ordinary code of bench/compiling. */
const HEAP_PER_TOKEN = 750;
/** Any heap holds this many characters. */
const SMALL = 100_000;
const TOKEN = /\/\/.*|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|`[^`]*`|\w+|\S/g;

export type Excess = Readonly<{ message: string; help: string }>;

export function excessOfSize(bytes: number): Excess | undefined {
  if (bytes <= LARGEST_SOURCE) return undefined;
  return {
    message: `this file is too large: it has ${Math.ceil(bytes / MEGABYTE)} MB, and the limit is ${LARGEST_SOURCE / MEGABYTE} MB`,
    help: "split it into modules, or read the data from a file when the program runs",
  };
}

export function excessOfCode(text: string): Excess | undefined {
  if (text.length < SMALL) return undefined;
  const { getHeapStatistics }: typeof import("node:v8") = createRequire(import.meta.url)("node:v8");
  const heap = getHeapStatistics().heap_size_limit;
  // Bun's heap grows as it is needed, and what it reports is no limit.
  if ("bun" in process.versions || text.length * HEAP_PER_TOKEN < heap) return undefined;
  let needed = 0;
  for (TOKEN.lastIndex = 0; TOKEN.test(text); ) needed += HEAP_PER_TOKEN;
  if (needed < heap) return undefined;
  const advised = 1024 * Math.ceil((1.5 * needed) / MEGABYTE / 1024);
  return {
    message: `this file is too large for a heap whose limit is ${Math.round(heap / MEGABYTE)} MB: it needs about ${Math.round(needed / MEGABYTE)} MB`,
    help: `split it into modules, or set NODE_OPTIONS=--max-old-space-size=${advised}`,
  };
}
