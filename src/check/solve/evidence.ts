import type { Module } from "../../resolve/index.ts";
import { moduleScope } from "../items/annotations.ts";
import type { Checker } from "../model/checker.ts";
import type { Witness } from "../model/typed.ts";
import type { TraitRef } from "../model/types.ts";
import { Inference } from "./inference.ts";

/** How a type with no parameters in it has a trait, as seen from a module, if it has. */
export function proveClosed(checker: Checker, module: Module, ref: TraitRef): Witness | undefined {
  const inference = new Inference(checker, moduleScope(module));
  if (!inference.solver.mayHold(ref)) return undefined;
  const reported = checker.diagnostics.length;
  const witness = inference.requireTrait(ref, { span: { file: module.file, start: 0, end: 0 } });
  inference.finish();
  // The program did not ask for this, so a failure is no fault of its own.
  checker.diagnostics.length = reported;
  return inference.poisoned ? undefined : witness;
}
