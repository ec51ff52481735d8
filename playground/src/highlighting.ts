/** Colours for Ori, token by token, so that they need not wait for the compiler. */
import { StreamLanguage, type StringStream } from "@codemirror/language";

/** The open brackets and backticks, innermost last. */
type State = { open: string[] };

const KEYWORDS =
  /^(?:as|break|by|capset|continue|def|div|do|else|extend|extern|for|if|impl|in|let|loop|match|pub|self|tests|then|trait|try|type|use|uses|where|while|with|yield)\b(?!:\s)/;

const TOKENS: readonly (readonly [RegExp, string | null])[] = [
  [/^\/\/.*/, "comment"],
  [/^r"[^"]*"?|^"(?:[^"\\]|\\.)*"?|^b?'(?:[^'\\]|\\.[^']*)'/, "string"],
  [/^#!?\w+/, "meta"],
  [/^@\w+/, "variableName.definition"],
  [/^\d\w*(?:\.\d\w*)?/, "number"],
  [/^\.\.|^\.[a-z_\d]\w*/, null],
  [KEYWORDS, "keyword"],
  [/^(?:true|false)\b/, "bool"],
  [/^[A-Z]\w*|^(?:int|float|bool|str|char|byte|void)\b/, "typeName"],
  [/^\$?\w+|^\s+/, null],
];

function token(stream: StringStream, { open }: State): string | null {
  const isText = open.at(-1) === "`";
  if (isText && stream.match(/^(?:[^`{\\]|\{\{|\\.?)+/)) return "string";
  for (const [pattern, name] of isText ? [] : TOKENS) if (stream.match(pattern)) return name;
  const character = stream.next() ?? "";
  if (character === "`" ? isText : ")]}".includes(character)) open.pop();
  else if ("([{`".includes(character)) open.push(character);
  return character === "`" ? "string" : null;
}

export const ori = StreamLanguage.define<State>({
  name: "ori",
  startState: () => ({ open: [] }),
  token,
  languageData: {
    commentTokens: { line: "//" },
    closeBrackets: { brackets: ["(", "[", "{", '"', "`"] },
  },
});
