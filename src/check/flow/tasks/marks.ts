/** What the standard library's attributes say about tasks and suspension. runtime-js/std/README.md lists them. */
import { attributeText, findAttribute } from "../../../resolve/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import type { Callee } from "../../model/typed.ts";

function markOf(def: FunctionDef, name: string): Ast.Attribute | undefined {
  return def.module.standardName ? findAttribute(def.clauses[0], name) : undefined;
}

export function runtimeBinding(def: FunctionDef): Ast.Attribute | undefined {
  return markOf(def, "js");
}

export function startsTasks(def: FunctionDef): boolean {
  return markOf(def, "task") !== undefined;
}

export function cancelsTasks(def: FunctionDef): boolean {
  return markOf(def, "cancels") !== undefined;
}

/** Whether the closures that are given at this position run as tasks. */
export function isTaskParameter(def: FunctionDef, position: number): boolean {
  const label = attributeText(markOf(def, "task"));
  return label !== undefined && def.signature().params[position]?.labels[0] === label;
}

/** Whether its task stays on this thread if it has to, and so may capture anything. */
export function keepsTaskNear(def: FunctionDef): boolean {
  return markOf(def, "task")?.args.some(({ label }) => label?.text === "near") === true;
}

/** The built-in pattern, such as `parallel`, that a function carries out. */
export function patternOf(def: FunctionDef): string | undefined {
  return attributeText(markOf(def, "pattern"));
}

/** The trait of the prelude whose provider a function of the runtime calls. */
export function capabilityCalledBy(def: FunctionDef): string | undefined {
  return attributeText(markOf(def, "calls"));
}

/** The function of the same module that stands in for a function of the runtime where closures may suspend. */
export function writtenTwin(def: FunctionDef): string | undefined {
  return attributeText(markOf(def, "twin"));
}

export function hasTwin(def: FunctionDef): boolean {
  return !def.extern && (!runtimeBinding(def) || writtenTwin(def) !== undefined);
}

/** Whether it makes, or is handed the means to make, an iterator whose steps suspend, as a channel's `iter` does. */
export function iteratesStream({ def, witnesses }: Callee): boolean {
  const streams = (method: FunctionDef): boolean => markOf(method, "streams") !== undefined;
  return (
    streams(def) ||
    witnesses.some(({ proof }) => proof?.kind === "impl" && [...proof.impl.methods.values()].some(streams))
  );
}
