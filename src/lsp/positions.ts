/** Between offsets and the protocol's positions. Both count UTF-16 units. */
import type { Position, Range, TextEdit } from "vscode-languageserver";
import { lineIndex, lineStarts, type SourceFile, type Span } from "../diagnostics/index.ts";

export interface Extent {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Extent {
  readonly text: string;
}

/** A position beyond its line or the file means the end of it. */
export function offsetAt(file: SourceFile, { line, character }: Position): number {
  const starts = lineStarts(file);
  if (line >= starts.length) return file.text.length;
  if (!(line >= 0)) return 0;
  return Math.min(starts[line] + Math.max(0, character), (starts[line + 1] ?? file.text.length + 1) - 1);
}

export function positionAt(file: SourceFile, offset: number): Position {
  const within = Math.min(offset, file.text.length);
  const line = lineIndex(file, within);
  return { line, character: within - lineStarts(file)[line] };
}

export function rangeOf({ file, start, end }: Span): Range {
  return { start: positionAt(file, start), end: positionAt(file, end) };
}

export function spanOf(file: SourceFile, { start, end }: Range): Span {
  return { file, start: offsetAt(file, start), end: offsetAt(file, end) };
}

/** A cursor just after a word is on it. */
export function touches({ start, end }: Extent, from: number, to = from): boolean {
  return start <= to && from <= end;
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

export function textEdit(file: SourceFile, { start, end, text }: Edit): TextEdit {
  return { range: rangeOf({ file, start, end }), newText: text };
}

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let [result, from] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  return result + text.slice(from);
}

/** The smallest single edit that turns one text into the other. */
export function editBetween(before: string, after: string): Edit {
  const most = Math.min(before.length, after.length);
  const start = longest(most, (length) => before.slice(0, length) === after.slice(0, length));
  const kept = longest(most - start, (length) => before.slice(-length) === after.slice(-length));
  // Neither end may fall between the halves of a surrogate pair.
  const isLowHalf = (at: number): boolean => (before.charCodeAt(at) & 0xfc00) === 0xdc00;
  const from = start > 0 && isLowHalf(start) ? start - 1 : start;
  const tail = kept > 0 && isLowHalf(before.length - kept) ? kept - 1 : kept;
  return { start: from, end: before.length - tail, text: after.slice(from, after.length - tail) };
}

/** By bisection, since the engine compares whole strings far faster than a loop compares their characters. */
function longest(most: number, agrees: (length: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (agrees(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The white space that starts the line of an offset. */
export function indentAt(file: SourceFile, offset: number): string {
  const start = lineStarts(file)[lineIndex(file, offset)];
  return /^[ \t]*/.exec(file.text.slice(start, offset))?.[0] ?? "";
}
