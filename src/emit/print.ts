/** Prints with Babel, and mends the layout of what it printed, in the code and in the source map alike. */
import { generate } from "@babel/generator";
import type * as t from "@babel/types";
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import type { SourceFile } from "../diagnostics/index.ts";
import { type Piece, WIDTH, wrap } from "./wrap.ts";

export interface SourceMap {
  readonly version: 3;
  readonly sources: readonly string[];
  readonly sourcesContent: readonly string[];
  readonly names: readonly string[];
  readonly mappings: string;
}

export interface Emitted {
  readonly code: string;
  readonly map?: SourceMap;
}

/** A file that code comes from. A node's `loc` names one by its place in the list. */
export type Source = Readonly<{ file: SourceFile; path: string }>;

/** Babel gives the map before it is encoded too, though its typings do not say so. */
type Printed = Readonly<{
  code: string;
  decodedMap?: { sources: string[]; names: string[]; mappings: SourceMapSegment[][] };
}>;

/** With no sources, no map is made. */
export function print(body: t.Statement[], sources: readonly Source[] = []): Emitted {
  const program: t.Program = { type: "Program", body, directives: [], sourceType: "module" };
  const { code, decodedMap }: Printed = generate(program, { sourceMaps: sources.length > 0 });
  const { lines, rows } = laidOut(code.split("\n"), decodedMap?.mappings);
  const text = code === "" ? "export {};\n" : `${lines.join("\n")}\n`;
  if (!decodedMap) return { code: text };
  const used = decodedMap.sources.length > 0 ? decodedMap.sources.map((at) => sources[Number(at)]) : [sources[0]];
  return {
    code: text,
    map: {
      version: 3,
      sources: used.map(({ path }) => path),
      sourcesContent: used.map(({ file }) => file.text),
      names: decodedMap.names,
      mappings: encode(rows),
    },
  };
}

function withoutLastSemicolons(types: string): string {
  return types.replaceAll("; }", " }");
}

function laidOut(
  printed: readonly string[],
  mappings: readonly SourceMapSegment[][] | undefined,
): { lines: string[]; rows: SourceMapSegment[][] } {
  const lines: string[] = [];
  const rows: SourceMapSegment[][] = [];
  /** Where Babel put the braces of each open `case` block. It gives them lines, and an indent, of their own. */
  const cases: number[] = [];
  for (const [at, line] of printed.entries()) {
    const start = line.length - line.trimStart().length;
    const rest = line.length - start <= 2 ? line.slice(start) : undefined;
    const indent = start - 2 * cases.length;
    if (rest === "{" && printed[at - 1].endsWith(":")) {
      cases.push(start);
      lines[lines.length - 1] += " {";
      continue;
    }
    if (rest === "}" && cases.at(-1) === start) cases.pop();
    const isLong = indent + line.length - start > WIDTH;
    // The lines of a type hold no strings but tags, and nothing in them is mapped.
    const tidy = /^(?:export )?(?:declare|type) /.test(line) ? withoutLastSemicolons : String;
    if (rest === "//") {
      if (lines.length === 0) continue;
      lines.push("");
      rows.push([]);
    } else if (indent === start && !isLong) {
      lines.push(tidy(line));
      rows.push(mappings?.[at] ?? []);
    } else {
      const pieces = isLong ? wrap(line, start, indent) : [{ start, end: line.length, indent }];
      for (const { start, end, indent, before = "", after = "" } of pieces)
        lines.push(" ".repeat(indent) + before + tidy(line.slice(start, end)) + after);
      if (mappings) moveSegments(mappings[at] ?? [], pieces, rows);
    }
  }
  return { lines, rows };
}

/** Gives each piece its row, which opens with the segment that was in force where the piece starts. */
function moveSegments(
  segments: readonly SourceMapSegment[],
  pieces: readonly Piece[],
  rows: SourceMapSegment[][],
): void {
  let next = 0;
  for (const { start, end, indent, before = "" } of pieces) {
    const row: SourceMapSegment[] = [];
    while (next < segments.length && segments[next][0] <= start) next++;
    for (let at = Math.max(0, next - 1); at < segments.length && segments[at][0] < end; at++) {
      const moved: SourceMapSegment = [...segments[at]];
      moved[0] = indent + before.length + Math.max(0, moved[0] - start);
      row.push(moved);
    }
    rows.push(row);
  }
}
