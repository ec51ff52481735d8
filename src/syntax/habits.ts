/** Habits from other languages and from word processors, which tell more about a fault than the expected tokens do. */
import type { SourceFile, Span } from "../diagnostics/index.ts";

export interface Habit {
  readonly span: Span;
  readonly message: string;
  readonly help: string;
}

/** `before` is tried on the line up to where matching stopped, and `after` on the rest. What they match is marked. */
type Sign = Readonly<{ before?: RegExp; after?: RegExp; message: string; help: string }>;

export const BRACE_HELP = "in a template, write `{{` and `}}` for the braces themselves";
export const IF_LET = {
  message: "Ori has no `if let`",
  help: "write `match value { Some(x) -> ..., _ -> ... }`",
};
export const WHILE_LET = {
  message: "Ori has no `while let`",
  help: "write `loop match value { Some(x) -> { ... }, _ -> break }`",
};

const FUNCTION = "write `@name (a: int) -> int = a`";
const CONDITIONAL = "write `if a then b else if c then d else e`";

const SIGNS: readonly Sign[] = [
  {
    after: /^[\u201c-\u201e\u2018-\u201a]/,
    message: "curly quotes cannot delimit text",
    help: "use straight quotes: `\"` for a string, `'` for a character",
  },
  { after: /^[\u00a0\u2007\u202f]/, message: "found a no-break space", help: "replace it with an ordinary space" },
  {
    after: /^[\p{Z}\p{Cf}\p{Cc}](?<![ \t\r])/u,
    message: "found an invisible character",
    help: "delete it, or replace it with an ordinary space",
  },
  { after: /^[\u2010-\u2015\u2212]/, message: "found a typographic dash", help: "replace it with `-`" },
  {
    after: /^\P{ASCII}/u,
    message: "only strings and comments may hold characters outside ASCII",
    help: "a name is made of ASCII letters, digits and `_`",
  },
  {
    before: /^$/,
    after: /^(?:<{7}|={7}|>{7})/,
    message: "found a merge conflict marker",
    help: "resolve the conflict",
  },
  { before: /^$/, after: /^```/, message: "found a Markdown code fence", help: "delete this line" },
  { after: /^\/\*/, message: "Ori has no `/* */` comments", help: "start each comment line with `//`" },
  { before: /\/$/, after: /^\*/, message: "Ori has no `/* */` comments", help: "start each comment line with `//`" },
  {
    before: /(?<=^\s*)#\s+$/,
    message: "comments start with `//`",
    help: "`#` opens an attribute, such as `#derive(Eq)`",
  },
  { before: /^$/, after: /^(?:#|--)(?= |$)/, message: "comments start with `//`", help: "replace this with `//`" },
  {
    before: /\breturn\s+$/,
    message: "Ori has no `return`",
    help: "a block's value is its last expression; leave early with `?`, or with `break:name value` from a `block:name { }`",
  },
  {
    after: /^(?:fn|func|fun|function|def)(?=\s+\w+\s*[(<])/,
    message: "functions are declared with `@`",
    help: FUNCTION,
  },
  {
    before: /\b(?:fn|func|fun|function|def)\s+$/,
    after: /^(?=\w+\s*[(<])/,
    message: "functions are declared with `@`",
    help: FUNCTION,
  },
  { before: /^$/, after: /^\w+(?=\s*\(.*\)\s*->)/, message: "a function's name starts with `@`", help: FUNCTION },
  {
    before: /(?<=@\w+[^=]*\)\s*(?:->[^=]*)?)$/,
    after: /^\{/,
    message: "a function's body follows `=`",
    help: "write `@name () -> int = { ... }`",
  },
  { before: /(?<=@\w+[^=]*\)\s*)$/, after: /^:/, message: "a function's result type follows `->`", help: FUNCTION },
  {
    before: /^$/,
    after: /^\w+(?=\()/,
    message: "a call cannot stand outside a function",
    help: "put it in `@main () -> void = ...`",
  },
  {
    after: /^(?:struct|enum|class|interface)(?=\s+\w)/,
    message: "types are declared with `type`",
    help: "write `type Point = { x: int }` or `type Answer = Yes | No`",
  },
  {
    after: /^(?:import\b|from(?=.*\bimport\b))/,
    message: "modules are imported with `use`",
    help: 'write `use "./module" { name }`',
  },
  { after: /^export\b/, message: "a declaration is exported with `pub`", help: "write `pub @name ...`" },
  {
    before: /\b(?:const|var|val)\s+$/,
    message: "variables are declared with `let`",
    help: "write `let name = 1`, or `let $name = 1` for one that never changes",
  },
  {
    after: /^(?:const|var|val)(?=\s+\w)/,
    message: "constants are declared with `let $`",
    help: "write `let $name = 1`",
  },
  { before: /:$/, after: /^=/, message: "variables are declared with `let`", help: "write `let name = 1`" },
  { after: /^:=/, message: "variables are declared with `let`", help: "write `let name = 1`" },
  { before: /=$/, after: /^>/, message: "found `=>`", help: "lambdas and match arms use `->`" },
  { after: /^=>/, message: "found `=>`", help: "lambdas and match arms use `->`" },
  {
    before: /(?<=[(,=:]\s*)$/,
    after: /^\|[\w, :]*\|/,
    message: "a lambda has no bars",
    help: "write `x -> x + 1` or `(a, b) -> a + b`",
  },
  {
    before: /[=!]=$/,
    after: /^=/,
    message: "Ori has no `===` or `!==`",
    help: "`==` and `!=` never convert, so use them",
  },
  { before: /(?<=\w)\+$/, after: /^\+/, message: "Ori has no `++`", help: "write `n += 1`" },
  { before: /(?<=\w)--$/, after: /^(?=\s*(?:[;)}]|$))/, message: "Ori has no `--`", help: "write `n -= 1`" },
  { after: /^::/, message: "found `::`", help: "the parts of a path are joined by `.`, as in `Colour.Red`" },
  {
    before: /:$/,
    after: /^:/,
    message: "found `::`",
    help: "the parts of a path are joined by `.`, as in `Colour.Red`",
  },
  { after: /^(?:and|or)\b/, message: "the logical operators are symbols", help: "write `&&`, `||` and `!`" },
  { before: /\bnot\s+$/, message: "the logical operators are symbols", help: "write `&&`, `||` and `!`" },
  { after: /^(?:elif|elsif|elseif)\b/, message: "Ori spells this `else if`", help: CONDITIONAL },
  { before: /\?\s+$/, after: /^(?=.*:)/, message: "Ori has no `? :` operator", help: CONDITIONAL },
  {
    before: /\bawait\s+$/,
    message: "Ori has no `await`",
    help: "in a function that declares `uses Async`, a call waits by itself",
  },
  {
    before: /\bnew\s+$/,
    message: "Ori has no `new`",
    help: "write `Point { x: 1 }`, or call a function such as `Point.new()`",
  },
  {
    before: /(?<=\w)$/,
    after: /^!(?=\()/,
    message: "Ori has no macros",
    help: 'call a function, as in `print(msg: "text")`',
  },
  {
    after: /^'(?:[^'\\\n]|\\.){2,}'|^''/u,
    message: "single quotes hold exactly one character",
    help: "put a string in double quotes",
  },
  {
    after: /^"(?:[^"\\\n]|\\.)*$/,
    message: "this string is not closed on its line",
    help: 'end it with `"`; text of several lines goes in a template, between backticks',
  },
];

const REACH = 1000;

export function habitAt(file: SourceFile, offset: number): Habit | undefined {
  const head =
    file.text
      .slice(Math.max(0, offset - REACH), offset)
      .split("\n")
      .at(-1) ?? "";
  const [tail] = file.text.slice(offset, offset + REACH).split("\n", 1);
  for (const { before = /$/, after = /^/, message, help } of SIGNS) {
    const right = after.exec(tail)?.[0];
    const left = right === undefined ? undefined : before.exec(head)?.[0];
    if (left === undefined || right === undefined) continue;
    const start = offset - left.length;
    return { span: { file, start, end: start + (left + right).replace(/ +$/, "").length }, message, help };
  }
  return undefined;
}

const BINDING_HEADER = /\b(if|while)\s+let\b(?:(?!\b(?:then|do)\b)[^;])*$/;

/** `if let` and `while let` read as something else for a while, so matching stops well past them. */
export function bindingHeader({ file, start }: Span, offset: number): Habit | undefined {
  const from = Math.max(start, offset - REACH);
  const found = BINDING_HEADER.exec(
    file.text.slice(from, offset).replace(/\/\/.*|".*"/g, (text) => " ".repeat(text.length)),
  );
  if (!found) return undefined;
  const span = { file, start: from + found.index, end: from + found.index + found[0].indexOf("let") + "let".length };
  return { span, ...(found[1] === "if" ? IF_LET : WHILE_LET) };
}

const OPEN_HEADER = /\b(if|for|while)\b(?:(?!\b(?:if|then|do|yield|match)\b|->| = |\b[A-Z]\w* \{)[^{};\n])*\{[^{}]*$/;

/** `if ready { ... }` reads as a struct named `ready` for a while, so matching may stop well past the `{`. */
export function bareHeader({ file, start }: Span, offset: number): Habit | undefined {
  const from = Math.max(start, offset - REACH);
  const found = OPEN_HEADER.exec(file.text.slice(from, offset) + (file.text[offset] === "{" ? "{" : ""));
  if (!found) return undefined;
  const brace = from + found.index + found[0].indexOf("{");
  const [keyword, help] =
    found[1] === "if"
      ? ["then", "write `if condition then a else b`; either branch may be a block"]
      : ["do", "write `for item in items do { ... }` or `while condition do { ... }`"];
  return { span: { file, start: brace, end: brace + 1 }, message: `expected \`${keyword}\` before this block`, help };
}
