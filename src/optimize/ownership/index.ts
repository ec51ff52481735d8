/**
 * Updates in place. Ori's values never change, so `xs = xs.push(v)` means a copy. A routine that has made such a
 * copy has a *claim* on it, and changes it freely until it lets something else hold it. A value that came from a
 * caller, a constant or JavaScript has no claim, so it is copied first.
 *
 * Claims are flags in local variables, most of which are worked out while compiling. They follow a value into
 * other variables, structs and tuples. They cross a call through a variant of the function, `f$inPlace`.
 */
import { workingOn } from "../../diagnostics/index.ts";
import { eachValueIn, type FunctionDeclaration, type Global } from "../../lower/index.ts";
import type { Library } from "../library.ts";
import { collapse } from "../simplify.ts";
import { callsAny, recursiveAmong, surveyOf } from "../survey.ts";
import { Summaries } from "./escapes.ts";
import { mayPassOn } from "./normalise.ts";
import { HELPERS, operationOf } from "./operations.ts";
import { type Plan, Plans } from "./plan.ts";
import { applyPlan } from "./transfers.ts";

export { holdsCollection } from "./places.ts";
export { operationOf };

function mayGain(declaration: FunctionDeclaration, isRecursive: boolean): boolean {
  const survey = surveyOf(declaration);
  const repeats = isRecursive || survey.loops || survey.assigns;
  let found = survey.updates || (repeats && (survey.spreadsList || callsAny(survey, HELPERS)));
  if (!found && (isRecursive || survey.globalsInLoops.size > 0))
    eachValueIn(declaration, (value) => {
      found ||= value.kind === "call" && mayPassOn(value);
    });
  return found;
}

/** Plans the whole module, offers the variants to the library, and gives the way to rewrite each function. */
export function updateInPlace(
  library: Library,
  functions: ReadonlyMap<Global, FunctionDeclaration>,
): (declaration: FunctionDeclaration) => FunctionDeclaration {
  const plans = new Plans(library);
  const summaries = new Summaries(library);
  const recursive = recursiveAmong(functions);
  for (const [global, one] of functions) if (mayGain(one, recursive.has(global))) plans.add(one, recursive.has(global));
  plans.settle();
  const applied = (declaration: FunctionDeclaration, plan: Plan): FunctionDeclaration => {
    const routine = workingOn(declaration.span, () => applyPlan(plan, plans, summaries));
    return { ...declaration, ...routine, body: plan.claims.size > 0 ? collapse(routine.body) : routine.body };
  };
  for (const [callee, plan] of plans.variants) {
    const [original, global] = [library.prepared(callee), plan?.variant];
    if (plan && original && global) library.offer(global, () => applied({ ...original, global }, plan));
  }
  return (declaration) => {
    const plan = plans.routines.get(declaration);
    return plan ? applied(declaration, plan) : declaration;
  };
}
