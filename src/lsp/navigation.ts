/** Definitions, implementations and references. */
import type { Span } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import { configurationsFor } from "./configurations.ts";
import { type Occurrence, occurrencesAt, occurrencesIn } from "./occurrences.ts";
import { touches } from "./positions.ts";
import type { Program } from "./program.ts";
import type { Steps } from "./steps.ts";
import type { Workspace } from "./workspace.ts";

export function wordAt(text: string, offset: number): Readonly<{ start: number; end: number; text: string }> {
  let [start, end] = [offset, offset];
  while (/\w/.test(text.charAt(start - 1))) start--;
  while (/\w/.test(text.charAt(end))) end++;
  return { start, end, text: text.slice(start, end) };
}

export function definitions(program: Program, module: Module, offset: number): Span[] {
  for (const declaration of module.declarations) {
    const isOnPath =
      (declaration.kind === "use" || declaration.kind === "extensionUse") && touches(declaration.from.span, offset);
    const source = isOnPath ? program.sourceOf(module, declaration.from) : undefined;
    if (source) return [{ file: source.file, start: 0, end: 0 }];
  }
  const found = occurrencesAt(program, module, offset);
  // The variable of `Box { width }` comes before the field.
  const uses = found.filter(({ role }) => role === "use");
  return [...uses, ...found.filter((one) => !uses.includes(one))].map(({ entity }) => entity.span);
}

/** What is named at an offset, even in code that the configuration leaves out. Of a pun, that is the variable. */
export function subjectAt(workspace: Workspace, path: string, offset: number): Occurrence | undefined {
  const current = workspace.current();
  const module = current.module(path);
  if (!module) return undefined;
  const pick = (found: readonly Occurrence[]): Occurrence | undefined =>
    found.find(({ role }) => role !== "label") ?? found[0];
  const found = pick(occurrencesAt(current, module, offset));
  const word = wordAt(module.file.text, offset).text;
  if (found || !word || module.standardName) return found;
  for (const configuration of configurationsFor([module.parsed], word, workspace.configuration).slice(1)) {
    const program = workspace.suppose([path], undefined, configuration);
    const there = program.module(path);
    const hidden = there && pick(occurrencesAt(program, there, offset));
    if (hidden) return hidden;
  }
  return undefined;
}

/** The user's files that have one of these words in them. */
export function pathsWith(workspace: Workspace, words: readonly string[]): string[] {
  const pattern = new RegExp(`\\b(?:${words.join("|")})\\b`);
  return workspace.current().ownModules.flatMap(({ file }) => (pattern.test(file.text) ? [file.path] : []));
}

/** The current program, and one for each other configuration under which these files use the word. */
export function programsFor(workspace: Workspace, paths: readonly string[], word: string): Program[] {
  const parsed = paths.map((path) => workspace.parsed(path));
  const others = configurationsFor(parsed, word, workspace.configuration).slice(1);
  return [workspace.current(), ...others.map((configuration) => workspace.suppose(paths, undefined, configuration))];
}

export function* occurrencesAcross(program: Program, paths: readonly string[]): Steps<Occurrence[]> {
  const found: (readonly Occurrence[])[] = [];
  for (const path of paths) {
    const module = program.module(path);
    if (module) found.push(occurrencesIn(program, module));
    yield;
  }
  return found.flat();
}

export function* references(workspace: Workspace, path: string, offset: number): Steps<Occurrence[]> {
  const subject = subjectAt(workspace, path, offset);
  if (!subject) return [];
  const { name, family, kind, span } = subject.entity;
  const paths = kind === "variable" ? [path] : pathsWith(workspace, [name, subject.text]);
  const found = new Map<string, Occurrence>();
  const add = (one: Occurrence): void => void found.set(`${one.file.path}\0${one.start}`, one);
  if (!paths.includes(span.file.path) && span.end > 0)
    add({ ...span, text: name, entity: subject.entity, role: "declaration" });
  for (const program of programsFor(workspace, paths, name))
    for (const one of yield* occurrencesAcross(program, paths)) if (one.entity.family === family) add(one);
  return [...found.values()];
}
