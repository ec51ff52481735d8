export interface SourceFile {
  readonly path: string;
  readonly text: string;
  /** Its package and its path there, which do not change when the folder is moved. */
  readonly identity?: string;
  /** What its package.json says in `"ori": { "int" }`. */
  readonly int?: unknown;
}

/** A range of UTF-16 offsets into a file's text; `end` is exclusive. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

export interface Position {
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in code points. */
  readonly column: number;
}

const lineTables = new WeakMap<SourceFile, readonly number[]>();

export function lineStarts(file: SourceFile): readonly number[] {
  const known = lineTables.get(file);
  if (known) return known;
  const starts = [0];
  for (let at = file.text.indexOf("\n"); at >= 0; at = file.text.indexOf("\n", at + 1)) starts.push(at + 1);
  lineTables.set(file, starts);
  return starts;
}

/** The line, counted from 0, that holds an offset. */
export function lineIndex(file: SourceFile, offset: number): number {
  const starts = lineStarts(file);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function positionOf(file: SourceFile, offset: number): Position {
  const line = lineIndex(file, offset);
  return { line: line + 1, column: [...file.text.slice(lineStarts(file)[line], offset)].length + 1 };
}

export function textOf(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}

export function joinSpans(first: Span, last: Span): Span {
  return { file: first.file, start: first.start, end: last.end };
}

export function spanContains(outer: Span, inner: Span): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}

/** Emitted code names a file without its folder, so that the same input gives the same bytes anywhere. */
export function baseName(file: SourceFile): string {
  return file.path.slice(Math.max(file.path.lastIndexOf("/"), file.path.lastIndexOf("\\")) + 1);
}

/** "main.ori:12" */
export function placeName({ file, start }: Span): string {
  return `${baseName(file)}:${lineIndex(file, start) + 1}`;
}
