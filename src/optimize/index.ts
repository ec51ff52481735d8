/** The passes over a module, in their order. */

import { type Checker, hasAttribute } from "../check/index.ts";
import { workingOn } from "../diagnostics/index.ts";
import {
  type Declaration,
  eachValueIn,
  type FunctionDeclaration,
  type Global,
  type Globals,
  isInternal,
  kept,
  type LowerOptions,
  lowerModule,
  mapRoutines,
  newUnit,
  noneOf,
  type Routine,
  type Unit,
  type UnitScope,
  withSuspensions,
} from "../lower/index.ts";
import type { Module } from "../resolve/index.ts";
import { putColdLast } from "./cold.ts";
import { withInlinableMethods } from "./dictionaries.ts";
import { compareVariants } from "./equality.ts";
import { spellOutFields } from "./fields.ts";
import { fillAtOnce } from "./filling.ts";
import { fuseChains } from "./fusion/index.ts";
import { withTextJoins } from "./growing-text.ts";
import { HOISTED, hoistInvariants } from "./hoisting.ts";
import { inlineCalls, inlineMakers } from "./inline.ts";
import { speedIntegers, worksOnIntegers } from "./integers/index.ts";
import { Library } from "./library.ts";
import { skipOptions, testBounds } from "./lookups.ts";
import { updateInPlace, withWrites } from "./ownership/index.ts";
import { selectInstructions } from "./select.ts";
import { simplify } from "./simplify.ts";
import { hotAmong, surveyOf, usesAny } from "./survey.ts";
import { loopMutualCalls, loopSelfCalls } from "./tail-calls.ts";
import { tidy } from "./tidy.ts";
import { copyOnUpdate } from "./updates.ts";
import { threadVariants } from "./variants.ts";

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
    ? optimised(spare, lowered)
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

/** Inlining leaves dictionaries and functions that nothing names any more. */
function withoutUnused(declarations: readonly Declaration[], { spare, dissolved }: Library): Declaration[] {
  const byGlobal = new Map(declarations.map((one) => [one.global, one]));
  const used = new Set(
    [...byGlobal.keys()].filter(
      (global) => global.public || (spare.globals.isDeclared(global) && !(dissolved.has(global) && isInternal(global))),
    ),
  );
  for (const global of used) {
    const one = byGlobal.get(global);
    if (one?.kind === "function") for (const named of surveyOf(one).globals) used.add(named);
    else if (one) eachValueIn(one, (value) => value.kind === "global" && used.add(value.global));
  }
  return declarations.filter(({ global }) => used.has(global));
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
function prepare(library: Library, lowered: FunctionDeclaration, isHot: boolean): FunctionDeclaration {
  let one = lowered;
  const named = [...surveyOf(one).globals];
  if (named.some((global) => library.isMarked(global, "cold")))
    one = inRoutines(one, ({ body }) => putColdLast(library, body));
  if (named.some((global) => library.isMarked(global, "inline")))
    one = inRoutines(one, ({ body }) => inlineCalls(library, body));
  const simplified = (routine: FunctionDeclaration): FunctionDeclaration =>
    simplify(routine, (global) => library.constant(global));
  if (one !== lowered || surveyOf(one).declares) one = simplified(one);
  const before = one;
  if ([...surveyOf(one).globals].some((global) => library.isDerivedEquality(global)))
    one = inRoutines(one, ({ body }) => compareVariants(library, body));
  const called = isHot ? surveyOf(one).globals : surveyOf(one).globalsInLoops;
  if ([...called].some((global) => library.isOwnLeaf(global)))
    one = inRoutines(one, ({ body }) => inlineMakers(library, body, isHot));
  if (one !== before) one = simplified(one);
  const inlined = one;
  if (surveyOf(one).operators.has("listGet"))
    one = inRoutines(one, ({ body }) => testBounds(body, noneOf(library.spare)));
  if (surveyOf(one).declares) one = inRoutines(one, ({ body }) => threadVariants(body));
  if (one !== inlined) one = simplified(one);
  const survey = surveyOf(one);
  if (survey.operators.has("append") && survey.counts) one = inRoutines(one, ({ body }) => fillAtOnce(body));
  const bare = survey.tests ? skipOptions(one) : one;
  if (bare !== one) one = simplified(bare);
  return survey.globals.has(one.global) ? loopSelfCalls(one) : one;
}

function finish(library: Library, declaration: FunctionDeclaration, isHot: boolean): FunctionDeclaration {
  const survey = surveyOf(declaration);
  let one = survey.updates ? inRoutines(declaration, ({ body }) => copyOnUpdate(body)) : declaration;
  if (survey.operators.has("inPlace")) one = inRoutines(one, ({ body }) => withWrites(body));
  if (survey.loops && usesAny(survey, HOISTED)) one = inRoutines(one, ({ body }) => hoistInvariants(body));
  if (surveyOf(one).spreadsStruct && (isHot || survey.loops))
    one = inRoutines(one, ({ body }) => spellOutFields(body, isHot));
  return worksOnIntegers(one) ? speedIntegers(one, isHot, (global) => library.constant(global)) : one;
}

function optimised(spare: UnitScope, lowered: readonly Declaration[]): Declaration[] {
  const hot = hotAmong(
    functionsOf(lowered),
    ({ origin }) => origin !== undefined && "clauses" in origin && hasAttribute(origin, "cold"),
  );
  const library: Library = new Library(spare, lowered, (one) =>
    workingOn(one.span, () => prepare(library, one, hot.has(one.global))),
  );
  const prepared = withoutUnused(library.reachedFrom(lowered.map(({ global }) => global)), library);
  return updateInPlace(library, prepared).map((one) =>
    one.kind === "function"
      ? workingOn(one.span, () => finish(library, one, hot.has(one.global)))
      : mapRoutines(one, ({ body }) => copyOnUpdate(body)),
  );
}

function functionsOf(declarations: readonly Declaration[]): Map<Global, FunctionDeclaration> {
  return new Map(declarations.flatMap((one) => (one.kind === "function" ? [[one.global, one]] : [])));
}
