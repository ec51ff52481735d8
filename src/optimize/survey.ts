/** One look at a function, so that a pass that has nothing to do in it costs nothing. */
import { type Block, blocksOf, type Global, operandsOf, type Routine, type Value, valuesOf } from "../lower/index.ts";
import { cyclesOf } from "./cycles.ts";
import { helperOf, isLoop } from "./rewrite.ts";

export interface Survey {
  /** The runtime's functions and JavaScript's functions and methods that it calls. */
  readonly helpers: Set<string>;
  readonly globals: Set<Global>;
  readonly globalsInLoops: Set<Global>;
  closures: boolean;
  loops: boolean;
  counts: boolean;
  updates: boolean;
  declares: boolean;
  assigns: boolean;
  spreadsList: boolean;
  spreadsStruct: boolean;
  size: number;
}

/** By the body, which keeps its defaults wherever it goes. */
const surveys = new WeakMap<Block, Survey>();

export function surveyOf({ params, body }: Routine): Survey {
  const known = surveys.get(body);
  if (known) return known;
  const survey: Survey = {
    helpers: new Set(),
    globals: new Set(),
    globalsInLoops: new Set(),
    closures: false,
    loops: false,
    counts: false,
    updates: false,
    declares: false,
    assigns: false,
    spreadsList: false,
    spreadsStruct: false,
    size: 0,
  };
  const inValue = (value: Value, inLoop: boolean): void => {
    survey.size++;
    survey.closures ||= value.kind === "lambda";
    if (value.kind === "global") {
      survey.globals.add(value.global);
      if (inLoop) survey.globalsInLoops.add(value.global);
    } else if (value.kind === "call")
      survey.helpers.add(
        value.callee.kind === "member" || value.callee.kind === "host" ? value.callee.name : (helperOf(value) ?? ""),
      );
    else if (value.kind === "lambda") inBlock(value.body, inLoop);
    else if (value.kind === "array") survey.spreadsList ||= value.items[0]?.spread === true;
    else if (value.kind === "object")
      survey.spreadsStruct ||= value.fields.length > 0 && value.fields[0].name === undefined;
    for (const operand of operandsOf(value)) inValue(operand, inLoop);
  };
  const inBlock = (block: Block, inLoop: boolean): void => {
    for (const statement of block) {
      survey.loops ||= isLoop(statement);
      survey.declares ||= statement.kind === "let";
      survey.assigns ||= statement.kind === "assign" && statement.variable.mutable;
      survey.counts ||= statement.kind === "for";
      survey.updates ||= statement.kind === "update";
      const isOnce = statement.kind === "forOf";
      for (const value of valuesOf(statement)) inValue(value, inLoop || (isLoop(statement) && !isOnce));
      for (const inner of blocksOf(statement)) inBlock(inner, inLoop || isLoop(statement));
    }
  };
  for (const param of params) if (param.default) inValue(param.default, false);
  inBlock(body, false);
  surveys.set(body, survey);
  return survey;
}

export function callsAny({ helpers }: Survey, names: RegExp): boolean {
  for (const name of helpers) if (names.test(name)) return true;
  return false;
}

export function recursiveAmong(functions: ReadonlyMap<Global, Routine>): Set<Global> {
  return new Set(cyclesOf(new Map([...functions].map(([global, one]) => [global, [...surveyOf(one).globals]]))).flat());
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
