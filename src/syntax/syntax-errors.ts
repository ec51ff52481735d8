import { explainFailure } from "#explain";
import {
  type Diagnostic,
  diagnostic,
  isStackOverflow,
  type Note,
  type Span,
  series,
  textOf,
} from "../diagnostics/index.ts";
import { bareHeader, habitAt } from "./habits.ts";

/** Ohm needs seconds and hundreds of megabytes for longer text. */
const LONGEST_EXPLAINED = 20_000;
const MOST_EXPECTED = 6;

/**
 * `farthest` is the start of the last token that the generated matcher reached in the declaration.
 * Without `thorough`, Ohm is not asked what would have fitted there.
 */
export function explainSyntaxError(declaration: Span, farthest: number, thorough: boolean): Diagnostic {
  const { file } = declaration;
  const habit = habitAt(file, farthest) ?? bareHeader(declaration, farthest);
  if (habit) return diagnostic("syntax", habit.span, habit.message, { help: habit.help });

  const failure = thorough ? explain(textOf(declaration)) : undefined;
  const start = failure ? declaration.start + failure.offset : farthest;
  const token = /^(?:\w+|\S)/u.exec(file.text.slice(start, Math.min(start + 40, declaration.end)))?.[0];
  const expected = describeExpected(failure?.expected ?? []);
  const wanted = expected.length <= MOST_EXPECTED && series(expected, "or");
  if (token === undefined) {
    const end = declaration.start + file.text.slice(declaration.start, start).trimEnd().length;
    if (expected.includes("any character"))
      return diagnostic("syntax", { file, start: end - 1, end }, "a template is still open here", {
        help: "end it with a backtick",
      });
    const message = wanted ? `expected ${wanted} after this` : "this declaration is not finished";
    return diagnostic("syntax", { file, start: end - 1, end }, message, { note: unclosedIn({ ...declaration, end }) });
  }
  const message = wanted ? `expected ${wanted}, found ${quote(token)}` : `unexpected ${quote(token)}`;
  return diagnostic("syntax", { file, start, end: start + token.length }, message);
}

const BRACKET_OR_TEXT = /[([{}\])]|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'/g;

/** The innermost bracket that is still open at the end. */
function unclosedIn(span: Span): Note | undefined {
  const open: number[] = [];
  for (const { 0: found, index } of textOf(span).matchAll(BRACKET_OR_TEXT)) {
    if ("([{".includes(found)) open.push(span.start + index);
    else if (")]}".includes(found)) open.pop();
  }
  const start = open.at(-1);
  return start === undefined ? undefined : { span: { ...span, start, end: start + 1 }, message: "this is not closed" };
}

function explain(text: string): ReturnType<typeof explainFailure> {
  try {
    return text.length > LONGEST_EXPLAINED ? undefined : explainFailure(text);
  } catch (error) {
    if (isStackOverflow(error)) return undefined;
    throw error;
  }
}

function quote(token: string): string {
  return token === "`" ? "a backtick" : `\`${token}\``;
}

function describeExpected(expected: readonly string[]): string[] {
  const all = expected
    .filter((text) => !text.startsWith("not ") && !text.includes('".."'))
    .map((text) => (text.startsWith('"') ? quote(JSON.parse(text)) : text));
  return [...new Set(all)].reverse();
}
