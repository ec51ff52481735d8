import type { Diagnostic } from "./diagnostic.ts";
import { lineStarts, positionOf, type Span } from "./source.ts";

export interface RenderOptions {
  readonly colour: boolean;
  /** How a file's path is shown, for example relative to the working directory. */
  readonly displayPath: (path: string) => string;
}

const RED = "1;31";
const YELLOW = "1;33";
const BLUE = "1;34";
const BOLD = "1";
/** Characters of a very long line shown on each side of the marker. */
const CONTEXT = 100;

export function render(found: Diagnostic, { colour, displayPath }: RenderOptions): string {
  const paint = (style: string, text: string): string => (colour ? `\u001b[${style}m${text}\u001b[0m` : text);
  const tone = found.severity === "error" ? RED : YELLOW;
  const places = found.note ? [found.span, found.note.span] : [found.span];
  const width = Math.max(...places.map((span) => String(positionOf(span.file, span.start).line).length));
  const gutter = " ".repeat(width);

  const excerpt = (span: Span, style: string, mark: string, caption: string): string[] => {
    const { line, column } = positionOf(span.file, span.start);
    const header = `${gutter}${paint(BLUE, "-->")} ${displayPath(span.file.path)}:${line}:${column}`;
    if (span.file.text === "") return [header];
    const { before, marked, after } = splitLine(span, line);
    const marker = mark.repeat(Math.max(1, displayWidth(marked))) + caption;
    return [
      header,
      paint(BLUE, `${gutter} |`),
      `${paint(BLUE, `${String(line).padStart(width)} |`)} ${before}${marked}${after}`.trimEnd(),
      `${paint(BLUE, `${gutter} |`)} ${" ".repeat(displayWidth(before))}${paint(style, marker)}`,
    ];
  };

  return [
    `${paint(tone, `${found.severity}[${found.code}]`)}${paint(BOLD, `: ${found.message}`)}`,
    ...excerpt(found.span, tone, "^", ""),
    ...(found.note ? excerpt(found.note.span, BLUE, "-", ` ${found.note.message}`) : []),
    `${gutter} ${paint(BLUE, "=")} ${paint(BOLD, "help")}: ${found.help}`,
    "",
  ].join("\n");
}

function splitLine({ file, start, end }: Span, line: number): Record<"before" | "marked" | "after", string> {
  const starts = lineStarts(file);
  const lineEnd = line < starts.length ? starts[line] - 1 : file.text.length;
  const markEnd = Math.min(end, lineEnd, start + 2 * CONTEXT);
  const cut = (from: number, to: number): string => printable(file.text.slice(from, to));
  return {
    before: cut(Math.max(starts[line - 1], start - CONTEXT), start),
    marked: cut(start, markEnd),
    after: cut(markEnd, Math.min(lineEnd, markEnd + CONTEXT)),
  };
}

/** Control characters in the source must not reach the terminal. */
function printable(text: string): string {
  return text.replaceAll("\t", "    ").replace(/\p{Cc}/gu, "\ufffd");
}

function displayWidth(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...text.replace(/\p{M}/gu, "")].length + (wide?.length ?? 0);
}
