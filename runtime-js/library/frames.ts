/** The Ori frames of a JavaScript stack, by the source maps that lie beside the files on it. */
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Lines and columns count from 1. */
export type Place = readonly [file: string, line: number, column: number];

/** Innermost first. Node and Deno name a module by its URL, and Bun by its path. */
export function placesOn(stack: string): Place[] {
  return [...stack.matchAll(/^ +at (?:async )?(?:[^(\n]*? \()?(.+):(\d+):(\d+)\)?$/gm)].map(
    ([, file, line, column]) => [file.startsWith("file:") ? fileURLToPath(file) : file, Number(line), Number(column)],
  );
}

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** The source, line and column, from 0, of the last mapping on the line that starts at or before the column. */
function mappingAt(mappings: string, line: number, column: number): number[] | undefined {
  const fields = [0, 0, 0, 0, 0];
  let found: number[] | undefined;
  for (const row of mappings.split(";", line)) {
    [fields[0], found] = [0, undefined];
    for (const segment of row.split(",")) {
      let [field, value, shift] = [0, 0, 0];
      for (const letter of segment) {
        const digit = BASE64.indexOf(letter);
        value |= (digit & 31) << shift;
        shift += 5;
        if (digit > 31) continue;
        fields[field++] += value & 1 ? -(value >> 1) : value >> 1;
        value = shift = 0;
      }
      if (fields[0] < column) found = field > 1 ? fields.slice(1) : undefined;
    }
  }
  return found;
}

/** A source map has no names of functions, so this is the last one that is declared before the place. */
function nameAt(source: string, line: number, column: number): string {
  const lines = source.split("\n", line);
  const before = [...lines.slice(0, -1), lines[line - 1]?.slice(0, column)].join("\n");
  const names = before.match(/\/\/.*|"(?:\\.|[^"\\\n])*"|(?<!\S|tests )@\w+|(?<=^(?:pub )?let )\$\w+/gm);
  return names?.findLast((name) => /^[@$]/.test(name)) ?? "Ori code";
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

interface SourceMap {
  readonly mappings?: string;
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly string[];
}

function mapBeside(file: string): SourceMap {
  try {
    return JSON.parse(textOf(`${file}.map`));
  } catch {
    return { sources: [] };
  }
}

/** Where no map is found, the frames are JavaScript's own. */
export function framesOn(stack: string): string[] {
  const maps = new Map<string, SourceMap>();
  const frames = placesOn(stack).flatMap(([file, line, column]) => {
    const frame = (path: string, source: string, row: number, at: number): string[] =>
      path.endsWith(".ori") ? [`at ${nameAt(source, row, at)} (${relative("", path)}:${row}:${at})`] : [];
    // The host has applied the map itself.
    if (file.endsWith(".ori")) return frame(file, textOf(file), line, column);
    const map = maps.get(file) ?? mapBeside(file);
    maps.set(file, map);
    const [source, row, at] = mappingAt(map.mappings ?? "", line, column) ?? [];
    const url = source === undefined ? undefined : new URL(map.sources[source], pathToFileURL(file));
    return url?.protocol === "file:"
      ? frame(fileURLToPath(url), map.sourcesContent?.[source] ?? "", row + 1, at + 1)
      : [];
  });
  return frames.length > 0 || [...maps.values()].some((map) => map.mappings)
    ? frames
    : (stack.match(/(?<=^ +)at .*/gm) ?? []);
}

/** Long runs of one frame are cut short. */
export function abridged(frames: readonly string[]): string[] {
  return frames.flatMap((frame, at) =>
    frame !== frames[at - 1] || frame !== frames[at - 2]
      ? [frame]
      : frame !== frames[at - 3]
        ? ["... more of the same"]
        : [],
  );
}

export function panicText(message: string, frames: readonly string[]): string {
  return [`panic: ${message}`, ...abridged(frames)].join("\n    ");
}
