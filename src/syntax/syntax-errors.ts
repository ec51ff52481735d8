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
import { danglingDot, type Mark, marksIn, openAt } from "./brackets.ts";
import { BRACE_HELP, bareHeader, bindingHeader, type Habit, habitAt } from "./habits.ts";

/** Ohm needs seconds and hundreds of megabytes for longer text. */
const LONGEST_EXPLAINED = 20_000;
const MOST_EXPECTED = 6;

/**
 * `farthest` is the start of the last token that the generated matcher reached in the declaration.
 * Without `thorough`, Ohm is not asked what would have fitted there.
 */
export function explainSyntaxError(declaration: Span, farthest: number, thorough: boolean): Diagnostic {
  const { file } = declaration;
  const marks = marksIn(textOf(declaration));
  const open = openAt(marks, farthest - declaration.start);
  const habit =
    bindingHeader(declaration, farthest) ??
    habitAt(file, farthest) ??
    missingMember(declaration, farthest) ??
    repetition(declaration, farthest, open) ??
    bareHeader(declaration, farthest);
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
  const span = { file, start, end: start + token.length };
  const [inner, outer] = openAt(marks, start - declaration.start);
  if (inner?.text === "`" && token === "}")
    return diagnostic("syntax", span, "this `}` closes no `{`", { help: BRACE_HELP });
  return diagnostic("syntax", span, message, {
    help: [inner, outer].some((one) => one?.text === "`") ? BRACE_HELP : undefined,
  });
}

/** The innermost bracket that is still open at the end. */
function unclosedIn(span: Span): Note | undefined {
  const [open] = openAt(marksIn(textOf(span)), span.end - span.start);
  if (!open) return undefined;
  const start = span.start + open.at;
  return { span: { ...span, start, end: start + 1 }, message: "this is not closed" };
}

const REPEATED_TYPE = /(?::|->)\s*\[+\s*(?:[A-Z]\w*|int|float|bool|str|char|byte)\s*$/;

/** `[0; 10]` and `[int; 10]` */
function repetition({ file }: Span, offset: number, [inner]: readonly Mark[]): Habit | undefined {
  if (inner?.text !== "[" || !/^;[^;\n[]*\]/.test(file.text.slice(offset, offset + 200))) return undefined;
  const help = REPEATED_TYPE.test(file.text.slice(Math.max(0, offset - 200), offset))
    ? "write `[int]`, or `[int, max 10]` for a list of fixed capacity"
    : "write `[0].repeat(count: 10)`, or `for _ in 0..10 yield 0`";
  return { span: { file, start: offset, end: offset + 1 }, message: "Ori has no `[item; count]`", help };
}

/** The usual state of code that is being typed, so it is told without waiting for Ohm. */
function missingMember({ file }: Span, offset: number): Habit | undefined {
  const end = danglingDot(file.text, offset);
  if (end === undefined) return undefined;
  const span = { file, start: end - 1, end };
  return /(?<![\w.])\d+\.$/.test(file.text.slice(Math.max(0, end - 40), end))
    ? { span, message: "expected a digit or a name after `.`", help: "a `float` is written `1.0`" }
    : { span, message: "expected a name after `.`", help: "name a field or a method" };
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
