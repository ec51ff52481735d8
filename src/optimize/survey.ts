/** One look at a function, so that a pass that has nothing to do in it costs nothing. */

import { cyclesOf } from "../check/index.ts";
import {
  type Block,
  blocksOf,
  eachOperand,
  type Global,
  type Operator,
  type Routine,
  type Statement,
  type Value,
  valuesOf,
} from "../lower/index.ts";
import { isLoop } from "./rewrite.ts";

export interface Survey {
  readonly operators: Set<Operator>;
  readonly globals: Set<Global>;
  readonly globalsInLoops: Set<Global>;
  closures: boolean;
  loops: boolean;
  counts: boolean;
  updates: boolean;
  declares: boolean;
  spreadsStruct: boolean;
  templates: boolean;
  /** Whether it asks any variant for its tag. */
  tests: boolean;
  size: number;
}

/** By the body, which keeps its defaults wherever it goes. */
const surveys = new WeakMap<Block, Survey>();

export function surveyOf({ params, body }: Routine): Survey {
  const known = surveys.get(body);
  if (known) return known;
  const survey: Survey = {
    operators: new Set(),
    globals: new Set(),
    globalsInLoops: new Set(),
    closures: false,
    loops: false,
    counts: false,
    updates: false,
    declares: false,
    spreadsStruct: false,
    templates: false,
    tests: false,
    size: 0,
  };
  let inLoop = false;
  const inValue = (value: Value): void => {
    survey.size++;
    switch (value.kind) {
      case "variable":
      case "literal":
        return;
      case "global":
        survey.globals.add(value.global);
        if (inLoop) survey.globalsInLoops.add(value.global);
        return;
      case "lambda":
        survey.closures = true;
        inBlock(value.body);
        return;
      case "operation":
        survey.operators.add(value.operator);
        break;
      case "member":
        survey.tests ||= value.name === "$tag";
        break;
      case "template":
        survey.templates = true;
        break;
      case "object":
        survey.spreadsStruct ||= value.fields.length > 0 && value.fields[0].name === undefined;
    }
    eachOperand(value, inValue);
  };
  const inStatement = (statement: Statement): void => {
    const { kind } = statement;
    const outer = inLoop;
    const repeats = isLoop(statement);
    survey.loops ||= repeats;
    survey.declares ||= kind === "let";
    survey.counts ||= kind === "for";
    survey.updates ||= kind === "update";
    inLoop = outer || (repeats && kind !== "forOf");
    valuesOf(statement).forEach(inValue);
    inLoop = outer || repeats;
    blocksOf(statement).forEach(inBlock);
    inLoop = outer;
  };
  const inBlock = (block: Block): void => block.forEach(inStatement);
  for (const param of params) if (param.default) inValue(param.default);
  inBlock(body);
  surveys.set(body, survey);
  return survey;
}

export function usesAny({ operators }: Survey, wanted: readonly Operator[]): boolean {
  return wanted.some((operator) => operators.has(operator));
}

function recursiveAmong(functions: ReadonlyMap<Global, Routine>): Set<Global> {
  const edges = new Map<Global, Global[]>();
  for (const [global, one] of functions) edges.set(global, [...surveyOf(one).globals]);
  return new Set(cyclesOf(edges).flat());
}

/** The functions that may run often: those that recur or are called in a loop, and all that they call. */
export function hotAmong(functions: ReadonlyMap<Global, Routine>, isCold: (global: Global) => boolean): Set<Global> {
  const hot = recursiveAmong(functions);
  for (const one of functions.values()) for (const global of surveyOf(one).globalsInLoops) hot.add(global);
  for (const global of hot) {
    const routine = functions.get(global);
    if (routine && !isCold(global)) for (const callee of surveyOf(routine).globals) hot.add(callee);
  }
  return new Set([...hot].filter((global) => !isCold(global)));
}
