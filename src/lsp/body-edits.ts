/**
 * Most keystrokes fall inside one function's body. Then only its declaration is parsed again, and only that function is
 * checked, by the checker of a program from before the keystroke.
 */
import type { FunctionDef } from "../check/index.ts";
import { checkInstead } from "../check/queries.ts";
import { extentOf, testsExpectingErrors } from "../compile/index.ts";
import {
  type Diagnostic,
  PROBLEMS,
  type SourceFile,
  type Span,
  sortDiagnostics,
  spanContains,
} from "../diagnostics/index.ts";
import { type Ast, parse, walk } from "../syntax/index.ts";
import { type Edit, editBetween } from "./positions.ts";
import type { Program } from "./program.ts";
import { Records } from "./table.ts";
import type { Workspace } from "./workspace.ts";

export interface BodyEdit {
  readonly program: Program;
  readonly def: FunctionDef;
  readonly clause: Ast.FunctionDeclaration;
  readonly edit: Edit;
  /** From the declaration that holds the clause to the next, in the program's text. */
  readonly region: Span;
  readonly file: SourceFile;
}

/** Undefined unless the text differs from the program's in just one body. */
export function findBodyEdit(program: Program, file: SourceFile): BodyEdit | undefined {
  const module = program.module(file.path);
  if (!module || module.standardName) return undefined;
  const { parsed } = module;
  const edit = editBetween(parsed.file.text, file.text);
  const startOf = (item: Ast.Item | Ast.Member): number => ("attributes" in item ? extentOf(item) : item.span).start;
  const at = parsed.items.findLastIndex((item) => startOf(item) < edit.start);
  const [item, next] = [parsed.items[at], parsed.items[at + 1]];
  if (!item) return undefined;
  const region = { file: parsed.file, start: startOf(item), end: next ? startOf(next) : parsed.file.text.length };
  const members = membersOf(item);
  const index = members.findLastIndex((member) => startOf(member) < edit.start);
  const [clause, following] = [members[index], members[index + 1]];
  if (clause?.kind !== "function" || !clause.body || edit.start < clause.body.span.start) return undefined;
  if (edit.end > (following ? startOf(following) : region.end)) return undefined;
  const def = program.definitionsIn(module).find((one) => one.kind === "function" && one.clauses.includes(clause));
  return def?.kind === "function" ? { program, def, clause, edit, region, file } : undefined;
}

function membersOf(item: Ast.Item): readonly (Ast.Item | Ast.Member)[] {
  return item.kind !== "capset" && "members" in item ? item.members : [item];
}

/** The edit that leads from a program at hand to this text, if no other file has changed outside a body either. */
export function bodyEditTo(workspace: Workspace, file: SourceFile): BodyEdit | undefined {
  const { settled, edited, isRearranged, open } = workspace;
  if (!settled || isRearranged) return undefined;
  const isHarmless = (path: string): boolean => {
    const other = open.get(path)?.file;
    if (path === file.path || other?.text === settled.module(path)?.file.text) return true;
    const found = other && findBodyEdit(settled, other);
    return found !== undefined && reparse(found) !== undefined;
  };
  return [...edited].every(isHarmless) ? findBodyEdit(settled, file) : undefined;
}

interface Reparsed {
  readonly clause: Ast.FunctionDeclaration;
  readonly diagnostics: readonly Diagnostic[];
}

/** Undefined if the edit has added or lost a declaration. */
function reparse({ def, clause, edit, region, file }: BodyEdit): Reparsed | undefined {
  const end = region.end + edit.text.length - (edit.end - edit.start);
  const fragment = { path: file.path, text: file.text.slice(region.start, end) };
  const { items, diagnostics } = parse(fragment, { thorough: false });
  const old = def.module.parsed.items.find((item) => membersOf(item).includes(clause));
  const [before, after] = [old ? membersOf(old) : [], items.flatMap(membersOf)];
  const edited = after[before.indexOf(clause)];
  if (items.length !== 1 || before.length !== after.length || edited?.kind !== "function" || !edited.body)
    return undefined;
  const moved = (span: Span): Span =>
    span.file === fragment ? { file, start: span.start + region.start, end: span.end + region.start } : span;
  walk([edited, diagnostics], (node) => {
    if (node.span) node.span = moved(node.span as Span);
  });
  return { clause: edited, diagnostics };
}

export interface Tried extends Reparsed {
  readonly records: Records;
  readonly faults: readonly Diagnostic[];
}

export function tryBodyEdit(found: BodyEdit): Tried | undefined {
  const reparsed = reparse(found);
  if (!reparsed) return undefined;
  const clauses = found.def.clauses.map((one) => (one === found.clause ? reparsed.clause : one));
  return { ...reparsed, ...checkWith(found, clauses) };
}

function checkWith(
  { program, def, file }: BodyEdit,
  clauses: readonly Ast.FunctionDeclaration[],
): Pick<Tried, "records" | "faults"> {
  const extents = [...def.clauses.map(extentOf), { file, start: 0, end: file.text.length }];
  const records = new Records();
  // What the checker keeps of the function must come from its real body.
  program.checker.body(def);
  program.table.trial = { records, owns: (span) => extents.some((extent) => spanContains(extent, span)) };
  try {
    return { records, faults: checkInstead(program.checker, def, clauses, extents) };
  } finally {
    program.table.trial = undefined;
  }
}

const typingFaults = new WeakMap<FunctionDef, ReadonlySet<string>>();
const keyOf = ({ span, message }: Diagnostic): string => `${span.start} ${message}`;

/**
 * The file's diagnostics after the edit. Those that follow from more than this body's types, such as a missing
 * `uses Async` or an unused import, are as they were until the whole module is checked again.
 */
export function diagnosticsAfter(found: BodyEdit): readonly Diagnostic[] | undefined {
  const { program, def, clause, edit, region, file } = found;
  const earlier = program.checkAlone(def.module);
  const tried = tryBodyEdit(found);
  if (!tried) return undefined;
  // Whether a method may assign to `self` follows from its body, and is a part of its signature.
  if (def.header().hasSelf && tried.faults.some(({ code }) => code === PROBLEMS.immutable[0])) return undefined;
  const replaced = typingFaults.get(def) ?? new Set(checkWith(found, def.clauses).faults.map(keyOf));
  typingFaults.set(def, replaced);

  const syntax = def.module.parsed.diagnostics;
  const isOutdated = (one: Diagnostic): boolean =>
    replaced.has(keyOf(one)) ||
    (syntax.includes(one) && spanContains(region, one.span)) ||
    (one.span.start < edit.end && edit.start < one.span.end);
  const growth = edit.text.length - (edit.end - edit.start);
  const shift = (offset: number): number => (offset >= edit.end ? offset + growth : offset);
  const moved = (span: Span): Span =>
    span.file === region.file ? { file, start: shift(span.start), end: shift(span.end) } : span;
  const isExpected = testsExpectingErrors(def.module).some((test) => spanContains(test, clause.span));
  // The tree of a body with a syntax error is a guess, whose faults are not worth telling.
  const fresh = isExpected || tried.diagnostics.length > 0 ? tried.diagnostics : tried.faults;
  return sortDiagnostics(
    [...earlier.filter((one) => !isOutdated(one)), ...fresh].map((one) => ({
      ...one,
      span: moved(one.span),
      note: one.note && { ...one.note, span: moved(one.note.span) },
    })),
  );
}
