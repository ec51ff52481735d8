/** From the syntax of std.text.regex to JavaScript's, and where in a pattern a fault lies. */

export type PatternFault = Readonly<{ $tag: "InvalidPattern"; message: string; position: number }>;

interface Token {
  /** As JavaScript spells it. */
  readonly source: string;
  /** In characters, from the start of the pattern. */
  readonly position: number;
  readonly role: "group" | "groupEnd" | "class" | "classEnd" | "backreference" | "other";
}

const FLAGS = /^\(\?([ims]+)\)/;
const ESCAPE = /\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|k<[^>]*>|\d+|.)|./suy;
const BRACKETED = /\(\?(?:P?<[^>=!]*>|<?[=!]|[ims-]*:)|\[\^?|\{\d+(?:,\d*)?\}/y;

function literal(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

function spelt(text: string, isInClass: boolean): string {
  if (/^\\[ -/:-@[-`{-~]$/.test(text)) return literal(text[1]);
  if (isInClass) return text;
  if (text === "}") return literal(text);
  if (text === "\\A") return "(?<![^])";
  return text === "\\z" ? "(?![^])" : text.replace(/^\(\?P</, "(?<");
}

function roleOf(text: string, isInClass: boolean): Token["role"] {
  if (isInClass) return text === "]" ? "classEnd" : "other";
  if (text[0] === "(") return "group";
  if (text[0] === "[") return "class";
  return text === ")" ? "groupEnd" : /^\\[1-9k]/.test(text) ? "backreference" : "other";
}

function tokensOf(pattern: string, start: number): Token[] {
  const tokens: Token[] = [];
  let isInClass = false;
  for (let [offset, position] = [start, start]; offset < pattern.length; ) {
    BRACKETED.lastIndex = ESCAPE.lastIndex = offset;
    const [text]: readonly string[] = (!isInClass && BRACKETED.exec(pattern)) || (ESCAPE.exec(pattern) ?? []);
    const role = roleOf(text, isInClass);
    tokens.push({ source: spelt(text, isInClass), position, role });
    isInClass = role === "class" || (isInClass && role !== "classEnd");
    offset += text.length;
    position += [...text].length;
  }
  return tokens;
}

/** The groups, and perhaps a class, that these tokens open and do not close. */
function leftOpen(tokens: readonly Token[]): Token[] {
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.role === "group" || token.role === "class") open.push(token);
    else if (token.role === "groupEnd" || token.role === "classEnd") open.pop();
  }
  return open;
}

/** Whether the tokens are valid once closed. A backreference may name a group that comes later, so it is set aside. */
function isViable(tokens: readonly Token[]): boolean {
  const sources = tokens.map(({ source, role }) => (role === "backreference" ? "x" : source));
  const closers = leftOpen(tokens).map(({ role }) => (role === "class" ? "]" : ")"));
  return isValid([...sources, ...closers.reverse()].join(""));
}

function isValid(source: string): boolean {
  try {
    new RegExp(source, "u");
    return true;
  } catch {
    return false;
  }
}

/** The host says what is wrong but not where. It is the first token after which no ending could make the pattern valid. */
function culpritOf(tokens: readonly Token[]): Token | undefined {
  if (isViable(tokens)) {
    const withOnly = (kept: Token): string =>
      tokens.map((token) => (token.role === "backreference" && token !== kept ? "x" : token.source)).join("");
    return leftOpen(tokens).at(-1) ?? tokens.find((one) => one.role === "backreference" && !isValid(withOnly(one)));
  }
  let [low, high] = [0, tokens.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isViable(tokens.slice(0, middle + 1))) low = middle + 1;
    else high = middle;
  }
  return tokens[low];
}

/** The expression is global, so whoever uses it sets its `lastIndex`. */
export function compilePattern(pattern: string): RegExp | PatternFault {
  const [prefix, flags] = FLAGS.exec(pattern) ?? ["", ""];
  const tokens = tokensOf(pattern, prefix.length);
  try {
    const compiled = new RegExp(tokens.map(({ source }) => source).join(""), `gu${[...new Set(flags)].join("")}`);
    // V8 finds that a pattern is too large only when it first runs.
    compiled.test("");
    return compiled;
  } catch (error) {
    const reason = String(error).split(": ").at(-1) ?? "";
    const message = reason.replace(/^./, (first) => first.toLowerCase());
    return { $tag: "InvalidPattern", message, position: culpritOf(tokens)?.position ?? 0 };
  }
}
