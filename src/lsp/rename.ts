/**
 * A rename is carried out on a copy first. It is refused unless every name then stands for what it stood for before,
 * so there is no list of the ways in which names can clash.
 */
import { baseName, type Diagnostic, isError, placeName, type SourceFile, spanContains } from "../diagnostics/index.ts";
import { STANDARD_MODULES } from "../resolve/index.ts";
import { parse } from "../syntax/index.ts";
import { homeOf } from "./entities.ts";
import { isInstalled } from "./environment.ts";
import { occurrencesAcross, pathsWith, programsFor, subjectAt } from "./navigation.ts";
import type { Occurrence } from "./occurrences.ts";
import { applyEdits, type Edit, insertion } from "./positions.ts";
import type { Program } from "./program.ts";
import type { Steps } from "./steps.ts";
import { possibleUses } from "./unresolved.ts";
import type { Workspace } from "./workspace.ts";

/** A request that is understood, and cannot be granted. Its message is for the user. */
export class Refusal extends Error {}

export function renameSubject(workspace: Workspace, path: string, offset: number): Occurrence {
  const subject = subjectAt(workspace, path, offset);
  if (!subject) throw new Refusal("There is no name here that can be renamed.");
  const { text, entity } = subject;
  const module = workspace.current().module(path);
  const isAlias = module?.declarations.some(
    (one) => one.kind === "use" && [one, ...(one.names ?? [])].some(({ alias }) => alias?.text === text),
  );
  const home = isAlias ? path : homeOf(entity);
  if (text === "self" || text === "Self") throw new Refusal(`\`${text}\` cannot be renamed.`);
  if (STANDARD_MODULES.includes(home)) throw new Refusal(`\`${text}\` belongs to the standard library, in ${home}.`);
  if (isInstalled(home)) throw new Refusal(`\`${text}\` belongs to an installed package.`);
  if (entity.kind === "module" && !isAlias)
    throw new Refusal(`\`${text}\` is named after its file; import it with \`as\`.`);
  if (entity.kind === "function" && text === "main" && !isAlias)
    throw new Refusal("`@main` is where the program starts.");
  return subject;
}

export function* rename(
  workspace: Workspace,
  path: string,
  offset: number,
  wanted: string,
): Steps<Map<SourceFile, Edit[]>> {
  const subject = renameSubject(workspace, path, offset);
  const [old, name] = [subject.text, wanted.replace(/^[@$]/, "")];
  if (!/^[A-Za-z_]\w*$/.test(name) || ["_", "self", "Self"].includes(name))
    throw new Refusal(`\`${wanted}\` is not a name.`);
  if (name === old) return new Map();
  const isKeyword = parse({ path, text: `let ${name} = 0` }, { thorough: false }).diagnostics.length > 0;
  const mayBeKeyword = ["field", "method"].includes(subject.entity.kind);
  if (isKeyword && !mayBeKeyword) throw new Refusal(`\`${name}\` is a keyword.`);
  if (name === "main" && subject.entity.kind === "function") throw new Refusal("`@main` is where a program starts.");

  const paths = subject.entity.kind === "variable" ? [path] : pathsWith(workspace, [old, name]);
  for (const { file, diagnostics } of paths.map((one) => workspace.parsed(one)))
    if (diagnostics.some(isError) && new RegExp(`\\b${old}\\b`).test(file.text))
      throw new Refusal(
        `Mend the syntax error at ${placeName(diagnostics[0].span)} first: it may hide a use of \`${old}\`.`,
      );

  const programs = programsFor(workspace, paths, old);
  const isConcerned = ({ text }: Occurrence): boolean => text === old || text === name;
  const isRenamed = ({ text, entity }: Occurrence): boolean => text === old && entity.family === subject.entity.family;
  const before: Occurrence[][] = [];
  const edits = new Map<SourceFile, Map<number, Edit>>();
  for (const program of programs) {
    const found = (yield* occurrencesAcross(program, paths)).filter(isConcerned);
    before.push(found);
    for (const [at, one] of found.entries()) {
      if (!isRenamed(one)) continue;
      const twin = [found[at - 1], found[at + 1]].find(
        (other) =>
          other?.file === one.file && other.start === one.start && (other.role === "label") !== (one.role === "label"),
      );
      const made = edits.get(one.file) ?? new Map<number, Edit>();
      edits.set(one.file, made);
      for (const edit of [editOf(one, name, twin !== undefined && !isRenamed(twin)), ...keepForeignName(program, one)])
        made.set(edit.end, edit);
    }
  }

  const resolved = before.flat();
  const doubtful = programs
    .flatMap((program) => paths.flatMap((one) => program.module(one) ?? []))
    .flatMap((module) => possibleUses(module, subject))
    .find((span) => !resolved.some((one) => spanContains(span, one)));
  if (doubtful)
    throw new Refusal(
      `Cannot tell what \`${old}\` at ${placeName(doubtful)} stands for, since that code is not checked.`,
    );

  const result = new Map([...edits].map(([file, made]) => [file, [...made.values()]]));
  const installed = [...result.keys()].find((file) => isInstalled(file.path));
  if (installed) throw new Refusal(`\`${old}\` is used by ${baseName(installed)}, of an installed package.`);
  const texts = new Map([...result].map(([file, made]) => [file.path, applyEdits(file.text, made)]));
  for (const [at, program] of programs.entries()) {
    const renamed = workspace.suppose(paths, texts, program.graph.configuration);
    const after = (yield* occurrencesAcross(renamed, paths)).filter(isConcerned);
    const fault =
      newError(program, renamed, paths) ?? changedMeaning(before[at], after) ?? changedTests(program, renamed, paths);
    if (fault) throw new Refusal(`Cannot rename \`${old}\` to \`${name}\`: ${fault}.`);
  }
  return result;
}

/** Where a word is both a label and a variable and only one of them is renamed, both are spelt out. */
function editOf({ file, start, end, text, role }: Occurrence, name: string, splits: boolean): Edit {
  if (!splits) return { start, end, text: name };
  const [label, variable] = role === "label" ? [name, text] : [text, name];
  const sigil = file.text[start - 1] === "$" ? "$" : "";
  const colon = /^\s*:/.exec(file.text.slice(end, end + 80))?.[0] ?? "";
  return { start: start - sigil.length, end: end + colon.length, text: `${label}: ${sigil}${variable}` };
}

/** What an `extern` block declares goes by its name in JavaScript too, unless `as` gives another. */
function keepForeignName(program: Program, one: Occurrence): Edit[] {
  const block = program
    .module(one.file.path)
    ?.declarations.find(({ kind, span }) => kind === "extern" && spanContains(span, one));
  if (block?.kind !== "extern" || one.role !== "declaration") return [];
  if (one.entity.kind === "type") throw new Refusal(`\`${one.text}\` is also its name in JavaScript.`);
  const clause = program
    .definitionsIn(program.module(one.file.path) ?? program.graph.prelude)
    .flatMap((def) => (def.kind === "function" ? def.clauses : []))
    .find(({ name }) => name.span.start === one.start);
  if (!clause || clause.foreignName !== undefined) return [];
  const end =
    clause.span.start + one.file.text.slice(clause.span.start, clause.span.end).replace(/[\s,;]*$/, "").length;
  return [insertion(end, ` as "${one.text}"`)];
}

function newError(before: Program, after: Program, paths: readonly string[]): string | undefined {
  const errorsOf = (program: Program, path: string): Diagnostic[] => {
    const module = program.module(path);
    return module ? program.checkAlone(module).filter(isError) : [];
  };
  // A rename moves nothing to another line.
  const keyOf = ({ code, span }: Diagnostic): string => `${code} ${placeName(span)}`;
  for (const path of paths) {
    const known = new Set(errorsOf(before, path).map(keyOf));
    const fresh = errorsOf(after, path).find((one) => !known.has(keyOf(one)));
    if (fresh) return `${fresh.message} (${placeName(fresh.span)})`;
  }
  return undefined;
}

/** Two names must stand for one thing afterwards exactly if they did before. */
function changedMeaning(before: readonly Occurrence[], after: readonly Occurrence[]): string | undefined {
  const [forth, back] = [new Map<string, string>(), new Map<string, string>()];
  for (const [at, one] of before.entries()) {
    const [was, is] = [one.entity.family, after[at]?.entity.family];
    const isSame =
      is && after[at].entity.kind === one.entity.kind && (forth.get(was) ?? is) === is && (back.get(is) ?? was) === was;
    if (!isSame) return `it would clash with \`${one.text}\` at ${placeName(one)}`;
    forth.set(was, is);
    back.set(is, was);
  }
  const extra = after[before.length];
  return extra && `it would change the meaning of \`${extra.text}\` at ${placeName(extra)}`;
}

function changedTests(before: Program, after: Program, paths: readonly string[]): string | undefined {
  const isChanged = paths.some((path) => before.module(path)?.tests.length !== after.module(path)?.tests.length);
  return isChanged ? "a name that starts with `test_` is what makes a function a test" : undefined;
}
