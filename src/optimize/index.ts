/** The passes over a module, in their order. */

import type { Checker } from "../check/index.ts";
import { workingOn } from "../diagnostics/index.ts";
import {
  type Declaration,
  type FunctionDeclaration,
  type Global,
  type Globals,
  kept,
  type LowerOptions,
  lowerModule,
  mapRoutines,
  newUnit,
  type Routine,
  type Unit,
  withSuspensions,
} from "../lower/index.ts";
import type { Module } from "../resolve/index.ts";
import { putColdLast } from "./cold.ts";
import { withInlinableMethods } from "./dictionaries.ts";
import { spellOutFields } from "./fields.ts";
import { fillAtOnce } from "./filling.ts";
import { fuseChains } from "./fusion/index.ts";
import { withTextJoins } from "./growing-text.ts";
import { HOISTED, hoistInvariants } from "./hoisting.ts";
import { inlineCalls, isInlined } from "./inline.ts";
import { speedIntegers, worksOnIntegers } from "./integers/index.ts";
import { Library } from "./library.ts";
import { skipOptions } from "./lookups.ts";
import { selectInstructions } from "./select.ts";
import { simplify } from "./simplify.ts";
import { hotAmong, surveyOf, usesAny } from "./survey.ts";
import { loopMutualCalls, loopSelfCalls } from "./tail-calls.ts";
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
  given: LowerOptions & OptimizeOptions,
): Unit {
  const options: LowerOptions = given.optimize ? { ...given, prepare: (body) => fuseChains(checker, body) } : given;
  const unit = lowerModule(checker, globals, module, options);
  const spare = newUnit(checker, globals, module, options);
  const lowered = loopMutualCalls(unit.declarations, module);
  const passed = given.optimize
    ? optimised(
        new Library(spare, lowered, (library, one) => workingOn(one.span, () => prepare(library, one))),
        lowered,
      )
    : lowered.map((one) =>
        mapRoutines(one.kind === "function" ? loopSelfCalls(one) : one, ({ body }) => copyOnUpdate(body)),
      );
  const tidied = ({ body }: Routine): Routine["body"] => tidy(body);
  const declarations = selectInstructions(module.standardName ? passed : withTextJoins(passed)).map((one) =>
    withSuspensions(checker, one.kind === "function" ? inRoutines(one, tidied) : mapRoutines(one, tidied)),
  );
  const finished = given.optimize ? declarations.map(withInlinableMethods) : declarations;
  return { ...unit, declarations: finished, borrows: new Set([...unit.borrows, ...spare.borrows]) };
}

function inRoutines(
  declaration: FunctionDeclaration,
  change: (routine: Routine) => Routine["body"],
): FunctionDeclaration {
  if (!surveyOf(declaration).closures) {
    const body = kept(declaration.body, change(declaration));
    return body === declaration.body ? declaration : { ...declaration, body };
  }
  const changed = mapRoutines(declaration, change);
  return changed.kind === "function" ? changed : declaration;
}

/** The passes that need nothing of a function's callers. What comes out is what other functions see of it. */
function prepare(library: Library, lowered: FunctionDeclaration): FunctionDeclaration {
  let one = lowered;
  const named = [...surveyOf(one).globals];
  if (named.some((global) => library.isMarked(global, "cold")))
    one = inRoutines(one, ({ body }) => putColdLast(library, body));
  if (named.some((global) => isInlined(library, global)))
    one = inRoutines(one, ({ body }) => inlineCalls(library, body));
  if (one !== lowered || surveyOf(one).declares) one = simplify(one, (global) => library.constant(global));
  const survey = surveyOf(one);
  if (survey.operators.has("append") && survey.counts) one = inRoutines(one, ({ body }) => fillAtOnce(body));
  return survey.globals.has(one.global) ? loopSelfCalls(one) : one;
}

function finish(library: Library, declaration: FunctionDeclaration, isHot: boolean): FunctionDeclaration {
  const survey = surveyOf(declaration);
  let one = survey.updates ? inRoutines(declaration, ({ body }) => copyOnUpdate(body)) : declaration;
  if (usesAny(survey, ["mapGet", "listGet"])) one = skipOptions(one);
  if (survey.loops && usesAny(survey, HOISTED)) one = inRoutines(one, ({ body }) => hoistInvariants(body));
  if ((survey.spreadsStruct || survey.updates) && (isHot || survey.loops))
    one = inRoutines(one, ({ body }) => spellOutFields(body, isHot));
  return worksOnIntegers(one) ? speedIntegers(one, isHot, (global) => library.constant(global)) : one;
}

function optimised(library: Library, lowered: readonly Declaration[]): Declaration[] {
  const roots = lowered.map(({ global }) => global);
  const prepared = library.reachedFrom(roots);
  const hot = hotAmong(functionsOf(prepared), (global) => library.isMarked(global, "cold"));
  return prepared.map((one) =>
    one.kind === "function"
      ? workingOn(one.span, () => finish(library, one, hot.has(one.global)))
      : mapRoutines(one, ({ body }) => copyOnUpdate(body)),
  );
}

function functionsOf(declarations: readonly Declaration[]): Map<Global, FunctionDeclaration> {
  return new Map(declarations.flatMap((one) => (one.kind === "function" ? [[one.global, one]] : [])));
}
