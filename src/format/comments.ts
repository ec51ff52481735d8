/**
 * Comments and blank lines. A layout asks here for each place where it may break a line, in the order of the source,
 * and gets the comments that came before that place. One that stood where no line can break moves on to the next
 * such place, so none is lost and none changes its order.
 */
import { builders } from "prettier/doc";
import type { Comment } from "../syntax/index.ts";

const { hardline, lineSuffix } = builders;

export type Doc = builders.Doc;

export interface Spacing {
  /** Whether a blank line comes first: as in the source, always, or never. The default is never. */
  readonly blank?: "kept" | "always";
  /** Puts in order the lines of the comment that touches what follows. */
  readonly arrange?: (lines: readonly string[]) => readonly string[];
}

function tidied({ text }: Comment): string {
  return text.trimEnd().replace(/^\/\/(?=[\p{L}\p{N}])/u, "// ");
}

export class Comments {
  private next = 0;

  constructor(
    private readonly text: string,
    private readonly all: readonly Comment[],
  ) {}

  areBefore(offset: number): boolean {
    return this.next < this.all.length && this.all[this.next].start < offset;
  }

  /** What goes before the token at `offset`: `line` if there is no comment, and else the comments on hard lines. */
  lineBefore(offset: number, line: Doc, { blank, arrange }: Spacing = {}): Doc {
    const isBlank = (at: number): boolean => this.newlinesBefore(at) > 1;
    if (!this.areBefore(offset))
      return blank === "always" || (blank === "kept" && isBlank(offset)) ? [hardline, hardline] : line;
    const suffix = this.trailing(offset);
    const comments = this.take(offset);
    const gaps = [...comments.map(({ start }) => isBlank(start)), isBlank(offset)];
    gaps[0] = blank === "always" && !gaps.includes(true) ? true : gaps[0] && blank !== undefined;
    const lines = comments.map(tidied);
    const touching = Math.max(0, gaps.lastIndexOf(true));
    const arranged = arrange ? [...lines.slice(0, touching), ...arrange(lines.slice(touching))] : lines;
    return [suffix, gaps.map((gap, at) => [gap ? hardline : "", hardline, arranged[at] ?? ""])];
  }

  /** The comments before a closing bracket or the end of the file, each after a line break. */
  before(offset: number, mayBeBlank: boolean): Doc[] {
    if (!this.areBefore(offset)) return [];
    const suffix = this.trailing(offset);
    const lines = this.take(offset).map((comment, at) => [
      (at > 0 || mayBeBlank) && this.newlinesBefore(comment.start) > 1 ? hardline : "",
      hardline,
      tidied(comment),
    ]);
    return [suffix, builders.breakParent, lines];
  }

  /** A comment that ended a line of code still does. */
  private trailing(offset: number): Doc {
    if (!this.areBefore(offset) || this.newlinesBefore(this.all[this.next].start) > 0) return "";
    return lineSuffix([" ", tidied(this.all[this.next++])]);
  }

  /** Passes the comments before an offset, which the caller must then print. */
  take(offset: number): readonly Comment[] {
    const from = this.next;
    while (this.areBefore(offset)) this.next++;
    return this.all.slice(from, this.next);
  }

  /** The start of the file counts as one. */
  private newlinesBefore(offset: number): number {
    let count = 0;
    for (let at = offset - 1; at >= 0; at--) {
      if (this.text[at] === "\n") count++;
      else if (this.text[at] !== " " && this.text[at] !== "\t") return count;
    }
    return 1;
  }
}

const MARKED = /^\/\/ ?(?:(#)|(\*) ?\$?(\w+):|(!)|(>))/;

/**
 * A doc comment in upstream's order: the description, `* name:` as the names are declared, `!` and then `>`.
 * A line with no marker may continue the one above it, so a comment that has one after a marker stays as it is.
 */
export function inDocOrder(lines: readonly string[], names: readonly string[]): readonly string[] {
  const first = lines.findIndex((line) => MARKED.test(line));
  const ranks = lines.slice(Math.max(0, first)).map((line) => {
    const [, description, , name, warning, example] = MARKED.exec(line) ?? [];
    const rank = description ? -1 : warning ? names.length : example ? names.length + 1 : undefined;
    return { line, rank: names.includes(name) ? names.indexOf(name) : rank };
  });
  if (first < 0 || ranks.some(({ rank }) => rank === undefined)) return lines;
  return [...lines.slice(0, first), ...ranks.sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0)).map(({ line }) => line)];
}
