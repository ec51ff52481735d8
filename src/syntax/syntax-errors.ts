import { explainFailure } from "#explain";
import { type Diagnostic, diagnostic, type Span, series, textOf } from "../diagnostics/index.ts";

type Habit = readonly [pattern: RegExp, message: string, help: string];

/** Text that tells more about the cause than the list of expected tokens does. */
const HABITS: readonly Habit[] = [
  [
    /^[\u201c\u201d\u2018\u2019]/,
    "curly quotes cannot delimit text",
    "use straight quotes: `\"` for a string, `'` for a character",
  ],
  [/^[\u00a0\u2007\u202f]/, "found a no-break space", "replace it with an ordinary space"],
  [/^[\p{Zs}\p{Cf}](?<! )/u, "found an invisible Unicode character", "delete it, or replace it with an ordinary space"],
  [/^\/\*/, "Ori has no `/* */` comments", "start each comment line with `//`"],
  [
    /^(?:fn|func|function|def)(?=\s+\w+\s*[(<])/,
    "functions are declared with `@`",
    "write `@name (a: int) -> int = a`",
  ],
  [
    /^(?:struct|enum|class)(?=\s+\w)/,
    "types are declared with `type`",
    "write `type Point = { x: int }` or `type Answer = Yes | No`",
  ],
  [/^import\b/, "modules are imported with `use`", 'write `use "./module" { name }`'],
  [/^=>/, "found `=>`", "lambdas and match arms use `->`"],
  [/^'(?:[^'\\\n]|\\.){2,}'|^''/, "single quotes hold exactly one character", "put a string in double quotes"],
  [
    /^"(?:[^"\\\n]|\\.)*$/m,
    "this string is not closed on its line",
    'end it with `"`; text of several lines goes in a template, between backticks',
  ],
  [
    /^\P{ASCII}/u,
    "names are written in ASCII letters, digits and `_`",
    "other characters may stand in strings and comments",
  ],
];

/** Ohm needs seconds and hundreds of megabytes for longer text. */
const LONGEST_EXPLAINED = 20_000;
const MOST_EXPECTED = 6;

/** `farthest` is the start of the last token that the generated matcher reached in the declaration. */
export function explainSyntaxError(declaration: Span, farthest: number): Diagnostic {
  const { file } = declaration;
  for (const at of [declaration.start, farthest, farthest - 1]) {
    const line = file.text.slice(at, at + 1000).split("\n", 1)[0];
    for (const [pattern, message, help] of HABITS) {
      const found = pattern.exec(line);
      if (found && (at >= farthest || !line.startsWith('"'))) {
        return diagnostic("syntax", { file, start: at, end: at + found[0].length }, message, { help });
      }
    }
  }
  const failure = explain(textOf(declaration));
  const start = failure ? declaration.start + failure.offset : farthest;
  const token = /^(?:\w+|\S)/u.exec(file.text.slice(start, Math.min(start + 40, declaration.end)))?.[0];
  const wanted = describeExpected(failure?.expected ?? []);
  if (token === undefined) {
    const end = declaration.start + file.text.slice(declaration.start, start).trimEnd().length;
    const message = wanted ? `expected ${wanted} after this` : "this declaration is not finished";
    return diagnostic("syntax", { file, start: end - 1, end }, message);
  }
  const message = wanted ? `expected ${wanted}, found \`${token}\`` : `unexpected \`${token}\``;
  return diagnostic("syntax", { file, start, end: start + token.length }, message);
}

function explain(text: string): ReturnType<typeof explainFailure> {
  try {
    return text.length > LONGEST_EXPLAINED ? undefined : explainFailure(text);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function describeExpected(expected: readonly string[]): string | undefined {
  const all = expected
    .filter((text) => !text.startsWith("not "))
    .map((text) => (text.startsWith('"') && !text.includes('".."') ? `\`${JSON.parse(text)}\`` : text));
  const distinct = [...new Set(all)].reverse();
  return distinct.length === 0 || distinct.length > MOST_EXPECTED ? undefined : series(distinct, "or");
}
