import type { Module } from "../../../resolve/index.ts";
import { contentsOf } from "../../items/contents.ts";
import type { Checker } from "../../model/checker.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import { cancelsTasks, startsTasks } from "./marks.ts";
import { type Settled, suspensionsOf } from "./suspension.ts";

export interface TaskUse {
  /** It starts tasks, so its closures must be able to reach another thread. */
  readonly starts: boolean;
  /** It may cancel them, so its loops must look for that. */
  readonly cancels: boolean;
}

const uses = new WeakMap<Module, TaskUse>();

function useIn(checker: Checker, module: Module): TaskUse {
  const known = uses.get(module);
  if (known) return known;
  const { constants, functions, tests } = contentsOf(checker, module);
  const named = new Set(
    [...constants, ...functions, ...tests].flatMap((def) => [...(checker.body(def)?.references ?? [])]),
  );
  const standard = [...named].filter(
    (def): def is FunctionDef => def.kind === "function" && def.module.standardName !== undefined,
  );
  const use = { starts: standard.some(startsTasks), cancels: standard.some(cancelsTasks) };
  uses.set(module, use);
  return use;
}

/** All that other modules learn about tasks from a module's bodies. It is plain data, and outlives the checker. */
export interface TaskFacts {
  readonly use: TaskUse;
  readonly settled: readonly Settled[];
}

export function taskFactsOf(checker: Checker, module: Module): TaskFacts {
  return { use: useIn(checker, module), settled: suspensionsOf(checker).settledIn(module) };
}

export function adoptTaskFacts(checker: Checker, module: Module, { use, settled }: TaskFacts): void {
  uses.set(module, use);
  suspensionsOf(checker).adopt(module, settled);
}

const programUses = new WeakMap<Checker, TaskUse>();

/** A closure from any module may end up in a task, so this is asked of the whole program. */
export function taskUseOf(checker: Checker): TaskUse {
  const known = programUses.get(checker);
  if (known) return known;
  const all = checker.graph.modules.filter((module) => !module.standardName).map((module) => useIn(checker, module));
  const use = { starts: all.some(({ starts }) => starts), cancels: all.some(({ cancels }) => cancels) };
  programUses.set(checker, use);
  return use;
}
