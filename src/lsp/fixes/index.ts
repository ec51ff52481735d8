/**
 * Quick fixes. Each is tried on a copy, and offered only if its fault is then gone and no error has come. One that
 * leads to another, as `uses Http` does in each caller, is offered with all that follow from it.
 */
import { type Diagnostic, isError, lineIndex, type SourceFile } from "../../diagnostics/index.ts";
import type { Module } from "../../resolve/index.ts";
import { isInstalled } from "../environment.ts";
import { applyEdits, type Edit, type Extent, editBetween, touches } from "../positions.ts";
import type { Program } from "../program.ts";
import type { Steps } from "../steps.ts";
import type { Workspace } from "../workspace.ts";
import { addImport, respell } from "./names.ts";
import { addArms, addMembers, addUses } from "./omissions.ts";
import type { Fault, Proposal } from "./proposal.ts";

export interface Fix {
  readonly title: string;
  readonly diagnostic: Diagnostic;
  readonly edits: ReadonlyMap<SourceFile, readonly Edit[]>;
}

const FOLLOW_UPS = [addImport, addArms, addUses];
const MOST_FAULTS = 5;
const MOST_ROUNDS = 16;

export function* quickFixes(workspace: Workspace, module: Module, { start, end }: Extent): Steps<Fix[]> {
  const program = workspace.current();
  const all = module.standardName ? [] : program.checkAlone(module);
  const under = all.filter(({ span }) => touches(span, start, end));
  // Failing those, the cursor need only be on the fault's line.
  const line = lineIndex(module.file, start);
  const faults = under.length > 0 ? under : all.filter(({ span }) => lineIndex(module.file, span.start) === line);
  const fixes = new Map<string, Fix>();
  for (const diagnostic of faults.slice(0, MOST_FAULTS)) {
    const fault = { workspace, program, module, diagnostic };
    for (const propose of [...FOLLOW_UPS, addMembers, respell])
      for (const proposal of propose(fault)) {
        // Only a signature concerns the importers.
        const modules = propose === addUses ? program.withImporters((other) => other === module) : [module];
        const edits = fixes.has(proposal.title) ? undefined : yield* carryOut(fault, proposal, modules);
        if (edits) fixes.set(proposal.title, { title: proposal.title, diagnostic, edits });
      }
  }
  return [...fixes.values()];
}

const keyOf = ({ span, code, message }: Diagnostic): string => `${span.file.path} ${code} ${message}`;

function* diagnose(program: Program, paths: readonly string[]): Steps<Diagnostic[]> {
  const found: Diagnostic[] = [];
  for (const module of paths.flatMap((path) => program.module(path) ?? [])) {
    found.push(...program.checkAlone(module));
    yield;
  }
  return found;
}

function* carryOut(fault: Fault, proposal: Proposal, modules: readonly Module[]): Steps<Fix["edits"] | undefined> {
  const { workspace, module, diagnostic } = fault;
  const files = modules.map(({ file }) => file).filter(({ path }) => !isInstalled(path));
  const paths = files.map(({ path }) => path);
  const allowed = (yield* diagnose(fault.program, paths)).filter((one) => one !== diagnostic).map(keyOf);
  const texts = new Map([[module.file.path, applyEdits(module.file.text, proposal.edits)]]);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const program = workspace.suppose(paths, texts);
    const left = [...allowed];
    const fresh = (yield* diagnose(program, paths)).filter((one) => {
      const at = left.indexOf(keyOf(one));
      if (at >= 0) left.splice(at, 1);
      return at < 0 && (isError(one) || keyOf(one) === keyOf(diagnostic));
    });
    if (fresh.length === 0) {
      if (round === 0) return new Map([[module.file, proposal.edits]]);
      const changed = files.filter(({ path }) => texts.has(path));
      return new Map(changed.map((file) => [file, [editBetween(file.text, texts.get(file.path) ?? file.text)]]));
    }
    const edits = new Map<Module, Map<number, Edit>>();
    for (const next of fresh) {
      const there = program.module(next.span.file.path);
      const [followUp] = FOLLOW_UPS.flatMap((propose) =>
        there ? propose({ workspace, program, module: there, diagnostic: next }) : [],
      );
      if (!there || !followUp) continue;
      // Of those that meet at one place the first is made, and the others are left to the next round.
      const made = edits.get(there) ?? new Map<number, Edit>();
      if (!followUp.edits.some(({ start }) => made.has(start)))
        for (const edit of followUp.edits) made.set(edit.start, edit);
      edits.set(there, made);
    }
    if (edits.size === 0) break;
    for (const [{ file }, made] of edits) texts.set(file.path, applyEdits(file.text, [...made.values()]));
  }
  return undefined;
}
