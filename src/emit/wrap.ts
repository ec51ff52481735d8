/**
 * Babel never breaks a line, so long ones are broken here: before an operator, or inside brackets.
 * JavaScript inserts a semicolon at neither place.
 */

export const WIDTH = 120;

/** One line of the result: a range of the long line, and what is put around it. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly indent: number;
  readonly before?: string;
  readonly after?: string;
}

/** An operator or separator, or a pair of brackets with what stands directly inside it. */
interface Mark {
  readonly text: string;
  readonly start: number;
  end: number;
  inside?: Mark[];
}

/** Babel puts spaces around the operators `<` and `>`, and none around the brackets of type arguments. */
const TOKEN = /["`([{)\]}]|<(?![ =<])|(?<![ =>])>+|[,;]|(?<= )(?:[?:|=]|=>|&&|\|\|)(?= )/g;

/** From just after the opening quote of a string or template to just after its closing one. */
function endOfText(line: string, from: number): number {
  const open = [line[from - 1]];
  let at = from;
  for (; at < line.length && open.length > 0; at++) {
    const [char, top] = [line[at], open[open.length - 1]];
    if (char === "\\") at++;
    else if (char === (top === "{" ? "}" : top)) open.pop();
    else if (top === "{" && '"`{'.includes(char)) open.push(char);
    else if (top === "`" && char === "$" && line[at + 1] === "{") open.push(line[++at]);
  }
  return at;
}

function marksOf(line: string): Mark[] {
  const all: Mark[] = [];
  const open: Mark[] = [];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(line); found; found = TOKEN.exec(line)) {
    const mark: Mark = { text: found[0], start: found.index, end: TOKEN.lastIndex };
    const [first] = mark.text;
    if (first === "`" || first === '"') TOKEN.lastIndex = endOfText(line, mark.end);
    else if (")]}>".includes(first)) {
      for (let at = mark.start; at < mark.end; at++) {
        const opener = first !== ">" || open.at(-1)?.text === "<" ? open.pop() : undefined;
        if (opener) opener.end = at + 1;
      }
    } else {
      (open.at(-1)?.inside ?? all).push(mark);
      if ("([{<".includes(first)) open.push(Object.assign(mark, { inside: [] }));
    }
  }
  // What follows a bracket that closes on a later line is left whole.
  if (open.length > 0) open[0].inside = undefined;
  return all;
}

type Part = Readonly<{ start: number; end: number; marks: readonly Mark[] }>;

const OPERATORS = [["?", ":"], ["||"], ["&&"], ["|"]];
/** Breaking brackets that hold less than this gains too little. */
const SHORTEST_GROUP = 24;
/** Past this the indentation itself is the trouble. */
const DEEPEST_INDENT = 80;

class Wrapper {
  readonly pieces: Piece[] = [];

  constructor(private readonly line: string) {}

  lay(part: Part, indent: number, after = ""): void {
    const { start, end, marks } = part;
    const isLong = indent + end - start + after.length > WIDTH && indent <= DEEPEST_INDENT;
    const operators = isLong && OPERATORS.find((some) => marks.some(({ text }) => some.includes(text)));
    // What is left of `=` or `=>` stays whole, if it leaves room to break what is on the right.
    const split = isLong ? marks.findLastIndex(({ text }) => text.startsWith("=")) : -1;
    const right = isLong && split >= 0 ? this.longestGroup(marks.slice(split)) : undefined;
    const group =
      isLong && !operators && (right && indent + right.start - start < WIDTH ? right : this.longestGroup(marks));
    if (operators) this.layOperands(part, operators, indent, after);
    else if (group) this.layGroup(part, group, indent, after);
    else this.pieces.push({ start, end, indent, after });
  }

  /** Operators open the part that follows them, and separators close the one before. */
  private split({ start, end, marks }: Part, texts: readonly string[], opens: boolean): Part[] {
    const parts: Part[] = [];
    let [from, held]: [number, Mark[]] = [start, []];
    const close = (to: number): void => {
      while (this.line[from] === " ") from++;
      const last = this.line[to - 1] === " " ? to - 1 : to;
      if (last > from) parts.push({ start: from, end: last, marks: held });
      [from, held] = [to, []];
    };
    for (const mark of marks) {
      if (texts.includes(mark.text)) close(opens ? mark.start : mark.end);
      else held.push(mark);
    }
    close(end);
    return parts;
  }

  private layOperands(part: Part, operators: readonly string[], indent: number, after: string): void {
    const [first, ...rest] = this.split(part, operators, true);
    const alias =
      operators[0] === "|" && /^(?:export )?type [^{]*? =(?= \{)/.exec(this.line.slice(first.start, first.end));
    if (alias) {
      const end = first.start + alias[0].length;
      this.pieces.push(
        { start: first.start, end, indent },
        { start: end + 1, end: first.end, indent: indent + 2, before: "| " },
      );
    } else this.lay(first, indent);
    for (const [at, one] of rest.entries()) this.lay(one, indent + 2, at === rest.length - 1 ? after : "");
  }

  /** In `f([a, b])` it is the list that is broken, so that the two brackets stay together. */
  private longestGroup(marks: readonly Mark[]): Mark | undefined {
    let best: Mark | undefined;
    const size = (mark: Mark | undefined): number => (mark ? mark.end - mark.start : SHORTEST_GROUP);
    for (const mark of marks) if (mark.inside && mark.text !== "<" && size(mark) > size(best)) best = mark;
    const only = best?.text === "(" && best.inside?.length === 1 ? best.inside[0] : undefined;
    return only?.inside && size(only) === size(best) - 2 ? only : best;
  }

  private layGroup({ start, end }: Part, group: Mark, indent: number, after: string): void {
    const marks = group.inside ?? [];
    const items = this.split({ start: group.start + 1, end: group.end - 1, marks }, [",", ";"], false);
    const takesComma = (items.length > 1 || group.text === "{") && !marks.some(({ text }) => text === ";");
    const isDense = group.text === "[" && items.length > 4 && items.every((item) => item.end - item.start < 16);
    this.pieces.push({ start, end: group.start + 1, indent });
    for (let at = 0; at < items.length; at++) {
      const first = items[at];
      while (isDense && at + 1 < items.length && indent + 3 + items[at + 1].end - first.start <= WIDTH) at++;
      this.lay({ ...first, end: items[at].end }, indent + 2, takesComma && at === items.length - 1 ? "," : "");
    }
    this.pieces.push({ start: group.end - 1, end, indent, after });
  }
}

/** The code starts at `start` in the line, and is to stand at `indent`. */
export function wrap(line: string, start: number, indent: number): Piece[] {
  // A line that opens with a closing bracket may go on inside a template, where a break would change the text.
  const isCode = !/^(?:\/[/*]|\*|\}(?! else if))/.test(line.slice(start, start + 10));
  const wrapper = new Wrapper(line);
  wrapper.lay({ start, end: line.length, marks: isCode ? marksOf(line) : [] }, indent);
  return wrapper.pieces;
}
