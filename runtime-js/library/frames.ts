/** The Ori frames of a JavaScript stack, by the source maps that lie beside the files on it. */
import { existsSync, readFileSync } from "node:fs";
import { SourceMap, type SourceMapping } from "node:module";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Lines and columns count from 1. */
export type Place = readonly [file: string, line: number, column: number];

/** Innermost first. Node and Deno name a module by its URL, and Bun by its path. */
export function placesOn(stack: string): Place[] {
  return [...stack.matchAll(/^ +at (?:async )?(?:[^(\n]*? \()?(.+):(\d+):(\d+)\)?$/gm)].map(
    ([, file, line, column]) => [
      // A query marks a module that a loader made, such as a launcher, and not the file itself.
      file.startsWith("file:") && !file.includes("?") ? fileURLToPath(file) : file,
      +line,
      +column,
    ],
  );
}

/** A source map has no names of functions, so this is the last one that is declared before the place. */
function nameAt(source: string, line: number, column: number): string {
  const lines = source.split("\n", line);
  lines[line - 1] &&= lines[line - 1].slice(0, column);
  const names = lines.join("\n").match(/\/\/.*|"(?:\\.|[^"\\\n])*"|(?<!\S|tests )@\w+|(?<=^(?:pub )?let )\$\w+/gm);
  return names?.findLast((name) => /^[@$]/.test(name)) ?? "Ori code";
}

/** Undefined if the file, or its map, cannot be read. Empty if the place is in no Ori source. */
function oriFrame([file, line, column]: Place, maps: Map<string, SourceMap>): string[] | undefined {
  const frame = (path: string, source: string, row: number, at: number): string[] => [
    `at ${nameAt(source, row, at)} (${relative("", path)}:${row}:${at})`,
  ];
  try {
    // The host has applied the map itself.
    if (file.endsWith(".ori")) return frame(file, existsSync(file) ? readFileSync(file, "utf8") : "", line, column);
    const decoded = maps.get(file) ?? new SourceMap(JSON.parse(readFileSync(`${file}.map`, "utf8")));
    maps.set(file, decoded);
    const map = decoded.payload;
    const found = decoded.findEntry(line - 1, column - 1) as SourceMapping;
    const { originalSource: source, originalLine, originalColumn } = found;
    if (found.generatedLine !== line - 1 || !/\.ori(?:\?\w+)?$/.test(source)) return [];
    // webpack names a source from its project's folder, as `webpack://app/./a.ori?e1a0`.
    const path =
      /^webpack:\/\/.*?\/(\.\.?\/.*\.ori)/.exec(source)?.[1] ?? fileURLToPath(new URL(source, pathToFileURL(file)));
    return frame(
      path,
      map.sourcesContent?.[map.sources.lastIndexOf(source)] ?? "",
      originalLine + 1,
      originalColumn + 1,
    );
  } catch {
    return undefined;
  }
}

/** Where no map is found, the frames are JavaScript's own. */
export function framesOn(stack: string): string[] {
  const maps = new Map<string, SourceMap>();
  const frames = placesOn(stack).map((place) => oriFrame(place, maps));
  return frames.some(Boolean) ? frames.flatMap((frame) => frame ?? []) : (stack.match(/(?<=^ +)at .*/gm) ?? []);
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

export function panicText(message: string, note: string | undefined, frames: readonly string[]): string {
  return [`panic: ${message}${note ? `\nnote: ${note}` : ""}`, ...abridged(frames)].join("\n    ");
}
