/**
 * Makes a tree of a function whose body does not parse, so that its signature still serves its callers and an editor
 * can learn the types in it. It tries small edits at the fault until the grammar accepts the text: first what someone
 * who is typing has yet to write, then the loss of an argument or a statement, and last the loss of the whole body.
 */
import { isStackOverflow, type SourceFile, type Span, textOf } from "../diagnostics/index.ts";
import type { Item } from "./ast.ts";
import { CLOSERS, danglingDot, endOfCodeBefore, type Mark, marksIn, openAt } from "./brackets.ts";
import { type MatchResult, matchAt } from "./matching.ts";
import { walk } from "./walk.ts";

/** How many more characters may be parsed on trial. One file's repairs share it. */
export interface Budget {
  characters: number;
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

interface Draft {
  readonly file: SourceFile;
  /** Each is in the offsets of the text that the one before it left. */
  readonly edits: readonly Edit[];
  readonly result: MatchResult | undefined;
}

const HOLE = "__missing__";

/** What completes an `if`, a loop, an arm, a `match` and a `let`. */
const ENDINGS = [` then ${HOLE}`, ` do ${HOLE}`, ` -> ${HOLE}`, ` { _ -> ${HOLE} }`, ` = ${HOLE}`];
const MOST_FAULTS = 8;
const MOST_CLOSED = 6;

function edited({ file, edits }: Draft, edit: Edit): Draft {
  const text = file.text.slice(0, edit.start) + edit.text + file.text.slice(edit.end);
  const next = { path: file.path, text };
  return { file: next, edits: [...edits, edit], result: matchAt(next, "Item", 0) };
}

function isWhole({ file, result }: Draft): boolean {
  return result?.value !== undefined && endOfCodeBefore(file.text, file.text.length) <= result.end;
}

function faultOf({ result }: Draft): number {
  return result?.farthest ?? 0;
}

/** Undefined unless the declaration has a body, and the fault is in it. */
export function repairBody(region: Span, fault: number, budget: Budget): Item | undefined {
  const broken: Draft = { file: { path: region.file.path, text: textOf(region) }, edits: [], result: undefined };
  const bodiless = withoutBody(broken, fault - region.start);
  if (!bodiless) return undefined;
  const bodyStart = bodiless.edits[0].start;
  try {
    let draft = pastFault(broken, fault - region.start, bodyStart, budget);
    for (let faults = 1; draft && !isWhole(draft) && faults < MOST_FAULTS; faults++)
      draft = pastFault(draft, faultOf(draft), bodyStart, budget);
    return restored(draft && isWhole(draft) ? draft : bodiless, region);
  } catch (error) {
    if (isStackOverflow(error)) return restored(bodiless, region);
    throw error;
  }
}

function withoutBody(draft: Draft, fault: number): Draft | undefined {
  const { text } = draft.file;
  // A default value or a comment in the signature may hold a `=` too.
  for (const { index } of [...text.slice(0, fault).matchAll(/(?<![=!<])=(?![=>])/g)].slice(0, 32)) {
    const end = endOfCodeBefore(text, text.length);
    const tried = edited(draft, { start: index + 1, end: Math.max(end, index + 1), text: ` ${HOLE}` });
    const item = isWhole(tried) ? (tried.result?.value as Item) : undefined;
    const body = item?.kind === "function" ? item.body : item?.kind === "constant" ? item.value : undefined;
    if (body?.kind === "name" && body.name === HOLE) return tried;
  }
  return undefined;
}

/** What the grammar takes but the actions refuse, such as two statements with no `;` between them. */
function flawsOf({ result }: Draft): number {
  let flaws = 0;
  walk(result?.value, (node) => {
    if (node.kind === "invalid") flaws++;
  });
  return flaws;
}

/** The first edit after which all parses with the fewest flaws, or else the one that gets farthest. */
function pastFault(draft: Draft, fault: number, bodyStart: number, budget: Budget): Draft | undefined {
  const { text } = draft.file;
  const marks = marksIn(text);
  let best: Draft | undefined;
  let fewest = Number.POSITIVE_INFINITY;
  // An edit is no cure if matching stops again on the same line.
  let reached = Math.min(text.length - 1, `${text}\n`.indexOf("\n", fault));

  /** Says whether the grammar took all that was inserted. */
  const attempt = (edit: Edit): boolean => {
    if (fewest === 0 || budget.characters < 0 || edit.start < bodyStart) return false;
    budget.characters -= text.length;
    const tried = edited(draft, edit);
    const inserted = edit.start + edit.text.length;
    const stop = faultOf(tried) - inserted + edit.end;
    if (isWhole(tried)) {
      const flaws = flawsOf(tried);
      if (flaws < fewest) [best, fewest, reached] = [tried, flaws, Number.POSITIVE_INFINITY];
    } else if (stop > reached && fault < text.length) [best, reached] = [tried, stop];
    return faultOf(tried) >= inserted;
  };

  const complete = (at: number, typed: string, open: readonly Mark[], mayEnd: boolean): void => {
    const insert = (more: string): boolean => attempt({ start: at, end: at, text: typed + more });
    if (typed !== "" && !insert("")) return;
    for (const separator of [";", ","]) insert(separator);
    // Matching leaves no trace in a template's text, so a template is closed along with its `{`.
    const closed = open.slice(0, open[1]?.text === "`" ? 2 : 1);
    const closers = closed.map((mark) => CLOSERS[mark.text]).join("");
    if (closers) complete(at, typed + closers, open.slice(closed.length), mayEnd);
    for (const ending of mayEnd ? ENDINGS : []) complete(at, typed + ending, open, false);
  };

  for (const at of placesToComplete(text, fault)) {
    const open = openAt(marks, at).slice(0, MOST_CLOSED);
    const needsName = text[at - 1] === "." && text[at - 2] !== ".";
    for (const typed of needsName ? [HOLE] : ["", ` ${HOLE}`]) complete(at, typed, open, true);
    if (best) return best;
  }
  for (const edit of losses(text, marks, fault)) {
    attempt(edit);
    if (best) return best;
  }
  return undefined;
}

/** After the last token that fitted, and after the line before it, which the next one may only seem to continue. */
function placesToComplete(text: string, fault: number): number[] {
  const last = endOfCodeBefore(text, fault);
  const lineStart = (offset: number): number => text.lastIndexOf("\n", offset - 1) + 1;
  const indent = (offset: number): number => text.slice(lineStart(offset), offset).search(/\S/);
  const dot = danglingDot(text, fault);
  if (dot !== undefined && dot !== last) return [dot, last];
  const above = endOfCodeBefore(text, lineStart(last));
  if (above === 0 || ";{}".includes(text[above - 1])) return [last];
  const isFinished = text[above - 1] === "," || text[last - 1] === "." || indent(last) > indent(above);
  return isFinished ? [last, above] : [above, last];
}

/** Ever more of what surrounds the fault, between the separators of each enclosing bracket. */
function* losses(text: string, marks: readonly Mark[], fault: number): Generator<Edit> {
  yield { start: fault, end: `${text}\n`.indexOf("\n", fault), text: "" };
  for (const bracket of openAt(marks, fault)) {
    const own = marks.filter(({ within, role }) => within === bracket && role !== "open");
    const start = (own.findLast(({ at }) => at < fault) ?? bracket).at + 1;
    const next = own.find(({ at }) => at >= fault);
    if (!next) continue;
    const end = next.at;
    yield { start: fault, end, text: "" };
    // The name that a `let` binds is worth keeping.
    const value = /[^=!<>]=(?!=)|->|:/.exec(text.slice(start, fault));
    if (value) yield { start: start + value.index + value[0].length, end, text: ` ${HOLE}` };
    yield { start, end, text: ` ${HOLE}` };
    yield { start, end: next.role === "separator" ? end + 1 : end, text: "" };
  }
}

/** Moves a draft's tree into the real file, and turns its holes into missing names and invalid expressions. */
function restored({ file, edits, result }: Draft, region: Span): Item {
  const original = (offset: number): number =>
    region.start +
    edits.reduceRight((at, { start, end, text }) => {
      if (at <= start) return at;
      return at < start + text.length ? start : at - text.length + (end - start);
    }, offset);
  const item = result?.value as Item;
  walk(item, (node) => {
    const span = node.span as Span | undefined;
    if (span?.file === file) node.span = { file: region.file, start: original(span.start), end: original(span.end) };
    if (node.text === HOLE) node.text = "";
    if (node.kind === "name" && node.name === HOLE)
      Object.assign(node, { kind: "invalid", problem: "syntax", message: "expected an expression", name: undefined });
  });
  const end = region.start + endOfCodeBefore(textOf(region), region.end - region.start);
  return { ...item, span: { ...item.span, end } };
}
