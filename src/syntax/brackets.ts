/** The brackets and separators of text that does not parse, told from those in strings, templates and comments. */

export interface Mark {
  readonly at: number;
  /** A bracket, `,`, `;`, or the backtick that opens or closes a template. */
  readonly text: string;
  readonly role: "open" | "close" | "separator";
  /** The bracket that it closes, or else that it stands in. */
  readonly within: Mark | undefined;
}

const IN_CODE = /[([{}\]),;`]|\/\/.*|"(?:\\.|[^"\\\n])*"?|'(?:\\[^'\n]*'?|[^'\\\n])'/gu;
const IN_TEMPLATE = /\\u\{\w*\}|\\.|\{\{|\}\}|[{`]/gs;

export const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "`": "`" };

/** A closing bracket that fits no open one is left out. One that fits an outer bracket closes the inner ones too. */
export function marksIn(text: string): Mark[] {
  const marks: Mark[] = [];
  let within: Mark | undefined;
  for (let from = 0; ; ) {
    const pattern = within?.text === "`" ? IN_TEMPLATE : IN_CODE;
    pattern.lastIndex = from;
    const found = pattern.exec(text);
    if (!found) return marks;
    const { 0: token, index: at } = found;
    from = pattern.lastIndex;
    if (token === "," || token === ";") marks.push({ at, text: token, role: "separator", within });
    else if (Object.hasOwn(CLOSERS, token) && !(token === "`" && within?.text === "`")) {
      within = { at, text: token, role: "open", within };
      marks.push(within);
    } else if (token.length === 1) {
      let opener = within;
      while (opener && CLOSERS[opener.text] !== token) opener = opener.within;
      if (!opener) continue;
      marks.push({ at, text: token, role: "close", within: opener });
      within = opener.within;
    }
  }
}

/** The brackets that are open at an offset, the innermost first. */
export function openAt(marks: readonly Mark[], offset: number): Mark[] {
  const last = marks.findLast(({ at }) => at < offset);
  const open: Mark[] = [];
  let one = last?.role === "open" ? last : last?.role === "close" ? last.within?.within : last?.within;
  for (; one; one = one.within) open.push(one);
  return open;
}

const CODE_OF_LINE = /^(?:"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])'|(?!\/\/)[^\n])*/;

/** Where the last token before an offset ends. */
export function endOfCodeBefore(text: string, offset: number): number {
  for (let end = offset; end > 0; ) {
    const start = text.lastIndexOf("\n", end - 1) + 1;
    const line = text.slice(start, end);
    const { length } = (
      line.includes("//") && line.length < 1000 ? (CODE_OF_LINE.exec(line)?.[0] ?? "") : line
    ).trimEnd();
    if (length > 0) return start + length;
    end = start - 1;
  }
  return 0;
}

const DANGLING_DOT = /(?<=[\w)\]}"?`]\s*\.)(?:\s+(?:then|else|do|yield|in)\b.*)?$/;

/** The end of a `.` with no name after it, where matching stopped just past it or took a keyword for the name. */
export function danglingDot(text: string, fault: number): number | undefined {
  const end = endOfCodeBefore(text, fault);
  const start = Math.max(0, end - 200);
  const index = text.slice(start, end).search(DANGLING_DOT);
  return index < 0 ? undefined : start + index;
}
