import {
  type Diagnostic,
  diagnostic,
  PROBLEMS,
  type SourceFile,
  type Span,
  spanContains,
} from "../diagnostics/index.ts";
import type { Invalid, Item } from "./ast.ts";
import { comparisonsIn, namesDeclaredBy } from "./comparisons.ts";
import { type MatchResult, matchAt } from "./matching.ts";
import { Recovery } from "./recovery.ts";
import { walk } from "./walk.ts";

export interface ParsedFile {
  readonly file: SourceFile;
  readonly items: readonly Item[];
  readonly diagnostics: readonly Diagnostic[];
  /** Names whose declarations did not parse. Uses of them are not reported again as unknown. */
  readonly lostNames: readonly string[];
  /** The same for methods and associated types. */
  readonly lostMembers?: readonly string[];
  /** Functions and constants whose bodies did not parse. Their trees are a guess at what was meant. */
  readonly repaired?: readonly Span[];
  /** The place of each `<` that the grammar alone would take to open type arguments, but that compares. */
  readonly comparisons?: readonly number[];
}

/** Unless `thorough`, a syntax error does not say what was expected, which is slow to find out. */
export function parse(file: SourceFile, { thorough = true } = {}): ParsedFile {
  const items: Item[] = [];
  const recovery = new Recovery(file, thorough);
  const guessed = new Map<number, MatchResult>();

  for (let at = 0; at < file.text.length; ) {
    const result = matchAt(file, "Item", at);
    if (result?.value !== undefined) {
      if (result.guesses.length > 0) guessed.set(items.length, result);
      items.push(result.value as Item);
      at = result.end;
      continue;
    }
    const start = result?.start ?? at + file.text.slice(at).search(/^[^\s/]/m);
    if (start >= file.text.length) break;
    const { item, end } = recovery.declaration(start, result);
    if (item) items.push(item);
    at = end;
  }
  const comparisons: number[] = [];
  const names = guessed.size > 0 ? namesDeclaredBy(items) : undefined;
  for (const [index, { start, end, guesses }] of guessed) {
    const wrong = names ? comparisonsIn(items[index], guesses, names) : [];
    const again = wrong.length > 0 ? matchAt(file, "Item", start, wrong) : undefined;
    if (again?.value === undefined || again.end !== end) continue;
    items[index] = again.value as Item;
    comparisons.push(...wrong);
  }
  const { diagnostics, lostNames, lostMembers, repaired } = recovery;
  return { file, items, diagnostics, lostNames, lostMembers, repaired, comparisons };
}

/** The errors that the grammar lets through, such as a missing `;`. The checker reports them as it meets them. */
export function invalidSyntaxIn(item: Item): Diagnostic[] {
  const found: Diagnostic[] = [];
  walk(item, (node) => {
    if (node.kind !== "invalid" || node.problem !== "syntax") return;
    const { span, message, help } = node as Invalid;
    found.push(diagnostic("syntax", span, message, { help }));
  });
  return found;
}

const ABOUT_MEMBERS: readonly string[] = [
  PROBLEMS.unknownMember[0],
  PROBLEMS.implMismatch[0],
  PROBLEMS.missingAssociatedType[0],
];

/** Whether what a later phase found may be due to one of this file's syntax errors, and so is not worth telling. */
export function followsFromSyntaxError(
  { diagnostics, repaired = [], lostMembers = [] }: ParsedFile,
  found: Diagnostic,
): boolean {
  if (diagnostics.includes(found)) return false;
  return (
    repaired.some((span) => spanContains(span, found.span)) ||
    (ABOUT_MEMBERS.includes(found.code) && lostMembers.some((name) => found.message.includes(`\`${name}\``)))
  );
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
  const result = matchAt({ path: cause.file.path, text }, "Item", 0);
  if (!result) throw new RangeError("Maximum call stack size exceeded");
  const { value } = result;
  if (value === undefined) throw new Error(`generated code does not parse: ${text}`);
  walk(value, (node) => {
    if ("span" in node) node.span = cause;
  });
  return value as Item;
}
