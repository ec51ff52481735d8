import { createMatcher, type MatchResult } from "#matcher";
import { type Diagnostic, diagnostic, isStackOverflow, type SourceFile, type Span } from "../diagnostics/index.ts";
import { CONVENTIONS } from "./actions.ts";
import type { Item } from "./ast.ts";
import { comparisonsIn, namesDeclaredBy } from "./comparisons.ts";
import { explainSyntaxError } from "./syntax-errors.ts";
import { walk } from "./walk.ts";

export interface ParsedFile {
  readonly file: SourceFile;
  readonly items: readonly Item[];
  readonly diagnostics: readonly Diagnostic[];
  /** Names whose declarations did not parse. Uses of them are not reported again as unknown. */
  readonly lostNames: readonly string[];
  /** The place of each `<` that the grammar alone would take to open type arguments, but that compares. */
  readonly comparisons?: readonly number[];
}

const match = createMatcher(CONVENTIONS.actions);

/** A declaration that starts in the first column: where parsing resumes after an error. */
const NEXT_DECLARATION = /\n(?=[@#$]|(?:pub|use|type|trait|impl|def|let|extend|extension|extern|capset)\b)/g;
const DECLARED_NAME = /^(?:#.*\s+)*(?:pub\s+)?(?:@|\$|let\s+\$?|type\s+|trait\s+|fn\s+)(\w+)/;

/** Each explanation runs Ohm's matcher, which is slow. */
const MOST_EXPLAINED = 20;

export function parse(file: SourceFile): ParsedFile {
  const items: Item[] = [];
  const diagnostics: Diagnostic[] = [];
  const lostNames: string[] = [];
  const guessed = new Map<number, MatchResult>();
  const spanOf = (start: number, end: number): Span => ({ file, start, end });

  for (let at = 0; at < file.text.length; ) {
    const result = matchItem(file.text, at, spanOf);
    if (result?.value !== undefined) {
      if (result.guesses.length > 0) guessed.set(items.length, result);
      items.push(result.value as Item);
      at = result.end;
      continue;
    }
    const start = result?.start ?? at + file.text.slice(at).search(/^[^\s/]/m);
    if (start >= file.text.length) break;
    NEXT_DECLARATION.lastIndex = Math.max(start, (result?.farthest ?? start) - 1);
    at = (NEXT_DECLARATION.exec(file.text)?.index ?? file.text.length - 1) + 1;
    diagnostics.push(
      result
        ? explainSyntaxError(spanOf(start, at), result.farthest, diagnostics.length < MOST_EXPLAINED)
        : diagnostic("limit", spanOf(start, start + 1), "this declaration is nested too deeply"),
    );
    lostNames.push(...(DECLARED_NAME.exec(file.text.slice(start, at))?.slice(1) ?? []));
  }
  const comparisons: number[] = [];
  const names = guessed.size > 0 ? namesDeclaredBy(items) : undefined;
  for (const [index, { start, end, guesses }] of guessed) {
    const wrong = names ? comparisonsIn(items[index], guesses, names) : [];
    const again = wrong.length > 0 ? matchItem(file.text, start, spanOf, wrong) : undefined;
    if (again?.value === undefined || again.end !== end) continue;
    items[index] = again.value as Item;
    comparisons.push(...wrong);
  }
  return { file, items, diagnostics, lostNames, comparisons };
}

/** Undefined when the nesting exhausts the stack. */
function matchItem(
  text: string,
  at: number,
  spanOf: (start: number, end: number) => Span,
  vetoes?: readonly number[],
): MatchResult | undefined {
  try {
    return match(text, "Item", at, spanOf, vetoes);
  } catch (error) {
    if (isStackOverflow(error)) return undefined;
    throw error;
  }
}

/** A cause is the same object for as long as its file is unchanged, so a rebuild finds its declarations here. */
const generated = new WeakMap<Span, Map<string, Item>>();

/** Parses a declaration that the compiler wrote, such as a derived impl. Every node gets the span of its cause. */
export function parseGenerated(text: string, cause: Span): Item {
  const known = generated.get(cause) ?? new Map<string, Item>();
  generated.set(cause, known);
  const item = known.get(text) ?? relocated(text, cause);
  known.set(text, item);
  return item;
}

function relocated(text: string, cause: Span): Item {
  const file = { path: cause.file.path, text };
  const { value } = match(text, "Item", 0, (start, end) => ({ file, start, end }));
  if (value === undefined) throw new Error(`generated code does not parse: ${text}`);
  walk(value, (node) => {
    if ("span" in node) node.span = cause;
  });
  return value as Item;
}
