/**
 * Updates in place. The collections are cheap to update however they are shared, so this only removes constants: where
 * just one place can reach a list, map or struct, and nothing reads that place again, an update writes to it.
 *
 * It is all decided while compiling. Claims follow values through variables, fields, tuples, `Option`s and `Result`s,
 * and out of the module's functions. They go into a function only if no other module can call it, and every call has them.
 */

import { workingOn } from "../../diagnostics/index.ts";
import {
  type Block,
  type Declaration,
  eachValueIn,
  type FunctionDeclaration,
  type Global,
  isInternal,
  mapOperands,
  mapStatement,
  type Routine,
  type Value,
} from "../../lower/index.ts";
import type { Library } from "../library.ts";
import { resultTypeOf } from "../rewrite.ts";
import { surveyOf, usesAny } from "../survey.ts";
import { type Claim, FRESH, meet } from "./claims.ts";
import { Escapes, type Summaries, WHOLE } from "./escapes.ts";
import { isScalar, type Path } from "./places.ts";
import { RoutineClaims } from "./statements.ts";
import { readBeforeSetting } from "./swaps.ts";
import type { Surroundings } from "./values.ts";
import { withWrites } from "./writes.ts";

/** Lowering may put one node in several places, and the analysis needs to tell them apart. */
function withDistinctNodes(block: Block): Block {
  const copy = (value: Value): Value => {
    if (value.kind === "variable") return isScalar(value.type) ? value : { ...value };
    return value.kind === "lambda" ? { ...value } : mapOperands(value, copy);
  };
  return block.map((statement) => mapStatement(statement, copy, withDistinctNodes));
}

function mayGain(routine: Routine): boolean {
  const survey = surveyOf(routine);
  return (
    survey.updates ||
    survey.spreadsStruct ||
    usesAny(survey, [
      "at",
      "item",
      "listFind",
      "listSet",
      "listPush",
      "listConcat",
      "listSlice",
      "mapInsert",
      "setInsert",
    ])
  );
}

/** The functions that are named only to be called, and only from the bodies of the module's functions. */
function closedAmong(declarations: readonly Declaration[]): Set<Global> {
  const [called, named] = [new Set<Value>(), new Set<Global>()];
  const closed = new Set<Global>();
  for (const one of declarations) {
    const isSeen = one.kind === "function" && one.params.every((param) => !param.default);
    eachValueIn(one, (value) => {
      if (value.kind === "call" && isSeen) called.add(value.callee);
      if (value.kind === "global") (called.delete(value) ? closed : named).add(value.global);
    });
  }
  return new Set([...closed].filter((global) => !named.has(global) && isInternal(global)));
}

function summariesFrom(library: Library, functions: ReadonlyMap<Global, FunctionDeclaration>): Summaries {
  const known = new Map<Global, Escapes>();
  const pending: (readonly [Global, number])[] = [];
  const summaries = (callee: Global, position: number): readonly Path[] => {
    // The bodies of the program's other modules are not read, so that editing one does not change this module.
    const routine = functions.get(callee) ?? (callee.module.standardName ? library.prepared(callee) : undefined);
    const param = routine?.params[position];
    if (!param || pending.length > 40 || pending.some(([global, at]) => global === callee && at === position))
      return WHOLE;
    const escapes = known.get(callee) ?? new Escapes(routine, summaries);
    known.set(callee, escapes);
    pending.push([callee, position]);
    const paths = escapes.of(param.variable);
    pending.pop();
    return paths;
  };
  return summaries;
}

export function updateInPlace(library: Library, declarations: readonly Declaration[]): readonly Declaration[] {
  const functions = new Map(declarations.flatMap((one) => (one.kind === "function" ? [[one.global, one]] : [])));
  if (![...functions.values()].some(mayGain)) return declarations;
  const closed = closedAmong(declarations);
  const summaries = summariesFrom(library, functions);
  const [params, results] = [new Map<Global, Claim[]>(), new Map<Global, Claim>()];
  const callers = new Map<Global, Set<Global>>();
  const analyses = new Map<Block, RoutineClaims>();
  const bodies = new Map<Global, Block>();
  // Each claim starts as the strongest, and a function is looked at again when one that it relied on has weakened.
  const pending = new Set(functions.keys());
  let current: Global;

  const analysed = (routine: Routine, claims: readonly Claim[]): ReturnType<RoutineClaims["run"]> => {
    let analysis = analyses.get(routine.body);
    if (!analysis) {
      const body = surveyOf(routine).operators.has("listSet") ? readBeforeSetting(routine.body) : routine.body;
      analysis = new RoutineClaims({ ...routine, body: withDistinctNodes(body) }, summaries, surroundings);
      analyses.set(routine.body, analysis);
    }
    return analysis.run(claims);
  };
  const paramsOf = ({ global, params: declared }: FunctionDeclaration): Claim[] =>
    params.get(global) ??
    declared.map(({ variable }) => (closed.has(global) && !isScalar(variable.type) ? FRESH : undefined));
  const resultOf = (one: FunctionDeclaration): Claim =>
    results.has(one.global) ? results.get(one.global) : isScalar(resultTypeOf(one)) ? undefined : FRESH;
  const surroundings: Surroundings = {
    constant: (global) => library.constant(global),
    lambda: (routine) => ({ ...routine, body: analysed(routine, []).body }),
    call(global, args) {
      const callee = functions.get(global);
      if (!callee) return undefined;
      const before = paramsOf(callee);
      const after = before.map((claim, at) => meet(claim, args[at]));
      params.set(global, after);
      if (after.some((claim, at) => claim !== before[at])) pending.add(global);
      callers.set(global, (callers.get(global) ?? new Set<Global>()).add(current));
      return resultOf(callee);
    },
  };
  for (const global of pending) {
    pending.delete(global);
    current = global;
    const one = functions.get(global) as FunctionDeclaration;
    const { body, result } = workingOn(one.span, () => analysed(one, paramsOf(one)));
    const before = resultOf(one);
    const after = meet(before, result);
    bodies.set(global, body);
    results.set(global, after);
    if (after !== before) for (const caller of callers.get(global) ?? []) pending.add(caller);
  }
  return declarations.map((one) =>
    one.kind === "function" ? { ...one, body: bodies.get(one.global) ?? one.body } : one,
  );
}

export { withWrites };
