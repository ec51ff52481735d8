import type { Checker } from "../check/index.ts";
import {
  type Declaration,
  type Globals,
  type LowerOptions,
  lowerModule,
  mapRoutines,
  type Unit,
} from "../lower/index.ts";
import type { Module } from "../resolve/index.ts";
import { loopSelfCalls } from "./tail-calls.ts";
import { tidy } from "./tidy.ts";
import { copyOnUpdate } from "./updates.ts";

export interface OptimizeOptions {
  /** False leaves only the passes that the language's meaning depends on. */
  readonly optimize: boolean;
}

/** Lowers a module, and runs the passes over it. */
export function buildUnit(
  checker: Checker,
  globals: Globals,
  module: Module,
  options: LowerOptions & OptimizeOptions,
): Unit {
  const unit = lowerModule(checker, globals, module, options);
  const finish = (declaration: Declaration): Declaration =>
    mapRoutines(declaration, ({ body }) => tidy(copyOnUpdate(body)));
  return {
    ...unit,
    declarations: unit.declarations.map((declaration) =>
      finish(declaration.kind === "function" ? loopSelfCalls(declaration) : declaration),
    ),
  };
}
