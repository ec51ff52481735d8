// Holds whole programs to the rules of typed.js and ir.js. Each function gives the faults as lines of text.
import { checking, faultFinder, placeName } from "../../dist/internals.js";
import { generateFlat } from "../support/programs.js";
import { verifyUnit } from "./ir.js";
import { verifyBody } from "./typed.js";

const gathering = (faults) => (span, message) => void faults.push(`${span ? placeName(span) : "?"}: ${message}`);

/** The bodies that can be lowered, each with its definition. */
export function bodiesOf(analysis) {
  const { checker, modules } = analysis;
  const faultOf = faultFinder(analysis);
  return modules.flatMap((module) => {
    const { constants, functions, tests } = checking.contentsOf(checker, module);
    const sound = [...constants, ...functions, ...tests].filter((def) => !faultOf(def));
    return sound.map((def) => [def, checker.body(def)]);
  });
}

export function typedFaults(analysis) {
  const faults = [];
  for (const [def, checked] of bodiesOf(analysis)) verifyBody(def, checked, gathering(faults));
  return faults;
}

/** For the option `inspect` of `generate`. */
export const unitInspector = (faults) => (unit) => verifyUnit(unit, gathering(faults));

export function eachUnit(analysis, optimize, inspect) {
  generateFlat(analysis, { optimize, inspect, testing: analysis.graph.entries[0], faultOf: faultFinder(analysis) });
}

export function allFaults(analysis) {
  const faults = typedFaults(analysis);
  for (const optimize of [false, true]) eachUnit(analysis, optimize, unitInspector(faults));
  return faults;
}
