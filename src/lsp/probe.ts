/**
 * What the checker knows at the cursor, in code that is being typed. The word there is replaced by one that names
 * nothing, so that `big.` above another statement, or a word that is so far a keyword, parses as what it will become.
 */
import type { Local, Search } from "../check/index.ts";
import { variablesIn } from "../check/queries.ts";
import { extentOf } from "../compile/index.ts";
import type { SourceFile } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";
import { bodyEditTo, findBodyEdit, tryBodyEdit } from "./body-edits.ts";
import { applyEdits, type Edit, touches } from "./positions.ts";
import type { Program } from "./program.ts";
import type { Call } from "./table.ts";
import type { Workspace } from "./workspace.ts";

export const PROBE = "cursor__";

export interface Probe {
  readonly program: Program;
  readonly module: Module;
  /** The declaration that the cursor is in, if it parses. */
  readonly declaration?: Ast.Item;
  /** Where the checker looked for the word. */
  readonly searches: readonly Search[];
  readonly variables: readonly Local[];
  readonly calls: readonly Call[];
}

/** What each of these needs after its first expression. */
const CONTINUATIONS: Readonly<Record<string, string>> = {
  match: " {}",
  while: " do ()",
  for: " do ()",
  if: " then ()",
  with: " in ()",
};
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "`": "`" };

/** Where the parser's own repairs lose the word, the rest of its line is guessed, until the checker reaches it. */
export function probeWord(workspace: Workspace, file: SourceFile, word: Edit, before: string): Probe | undefined {
  const attempt = (rest: string): Probe | undefined => probe(workspace, file, { ...word, text: PROBE + rest });
  const plain = attempt("");
  if (!plain || plain.searches.length > 0) return plain;
  const line = before.slice(before.lastIndexOf("\n") + 1).replace(/"(?:[^"\\]|\\.)*"/g, "");
  let closers = "";
  for (const mark of line) closers = mark === closers[0] ? closers.slice(1) : (CLOSERS[mark] ?? "") + closers;
  const keyword = line.match(/\b(?:match|while|for|if|with)\b/g)?.at(-1);
  const continuation = CONTINUATIONS[keyword ?? ""] ?? "";
  // An arm that is only begun has no arrow yet.
  const arm = /\bmatch\b/.test(before) && /[{,|(\n]\s*$/.test(before) ? " -> 0," : "";
  for (const rest of new Set([arm, closers, closers + continuation, continuation + closers])) {
    const found = rest ? attempt(rest) : undefined;
    if (found?.searches.length) return found;
  }
  return plain;
}

export function probe(workspace: Workspace, { path, text: written }: SourceFile, edit: Edit): Probe | undefined {
  const file = { path, text: applyEdits(written, [edit]) };
  const searches: Search[] = [];
  let variables: readonly Local[] = [];
  const listening = <Result>({ table }: Program, check: () => Result): Result => {
    table.onSearch = ({ text }, search) => {
      if (text !== PROBE) return;
      searches.push(search);
      // Later `let`s will be added to the same scope.
      if (search.among === "scope") variables = variablesIn(search.cx);
    };
    try {
      return check();
    } finally {
      table.onSearch = undefined;
    }
  };

  const found = (workspace.ready && findBodyEdit(workspace.ready, file)) ?? bodyEditTo(workspace, file);
  const tried = found && listening(found.program, () => tryBodyEdit(found));
  if (found && tried) {
    const { program, def } = found;
    return { program, module: def.module, declaration: tried.clause, searches, variables, calls: tried.records.calls };
  }

  const program = workspace.suppose([path], new Map([[path, file.text]]));
  const module = program.module(path);
  if (!module || module.standardName) return undefined;
  const isHere = (node: Ast.Declaration): boolean => touches(extentOf(node), edit.start);
  for (const def of program.definitionsIn(module))
    if ((def.kind === "function" ? def.clauses : [def.symbol.declaration]).some(isHere))
      listening(program, () => program.checker.body(def));
  const { calls } = program.table.of(module.file);
  return { program, module, declaration: module.declarations.find(isHere), searches, variables, calls };
}
