import { type Checker, type ConstantDef, constantsReadBy } from "../check/index.ts";
import { type Declaration, eachValueIn, type Global, type Unit } from "../lower/index.ts";
import type { Imported } from "./links.ts";

const uses = new WeakMap<Declaration, readonly (Imported | string)[]>();

/** What a declaration names outside itself. A string is a global of JavaScript. */
export function namesUsedBy(declaration: Declaration): readonly (Imported | string)[] {
  const known = uses.get(declaration);
  if (known) return known;
  const found: (Imported | string)[] = [];
  eachValueIn(declaration, (value) => {
    if (value.kind === "host") found.push(value.name);
    if (value.kind === "global" || value.kind === "runtime" || value.kind === "foreign") found.push(value);
  });
  uses.set(declaration, found);
  return found;
}

export function globalsUsedBy(declaration: Declaration): Set<Global> {
  const used = new Set<Global>();
  for (const value of namesUsedBy(declaration))
    if (typeof value !== "string" && value.kind === "global") used.add(value.global);
  return used;
}

/**
 * Keeps the source's order, but puts each constant after those that its value may read, directly or
 * through functions. Functions are hoisted, so they stay where they are.
 */
export function inInitialisationOrder({ declarations }: Unit, checker: Checker): Declaration[] {
  const byGlobal = new Map(declarations.map((declaration) => [declaration.global, declaration]));
  const seen = new Set<Declaration>();
  const ordered = new Set<Declaration>();
  let hasCycle = false;
  const visit = (root: Declaration): void => {
    const stack = [{ declaration: root, rest: [...globalsUsedBy(root)] }];
    seen.add(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const global = top.rest.pop();
      const next = global && byGlobal.get(global);
      if (!global) {
        stack.pop();
        if (top.declaration.kind === "constant") ordered.add(top.declaration);
      } else if (next && !seen.has(next)) {
        seen.add(next);
        stack.push({ declaration: next, rest: [...globalsUsedBy(next)] });
      } else if (next && !hasCycle) {
        const at = stack.findIndex(({ declaration }) => declaration === next);
        hasCycle = at >= 0 && stack.slice(at).some(({ declaration }) => constantOf(declaration));
      }
    }
  };
  for (const declaration of declarations) {
    if (declaration.kind === "function") ordered.add(declaration);
    else if (!seen.has(declaration)) visit(declaration);
  }
  return hasCycle ? byWhatRuns([...ordered], checker) : [...ordered];
}

/**
 * Constants may name each other in a cycle, as in `let $ALL = [help]` where `help` reads `ALL`. Only what each reads as it
 * gets its value then counts. The compiler's own constants, such as dictionaries, read none of the program's.
 */
function byWhatRuns(declarations: readonly Declaration[], checker: Checker): Declaration[] {
  const written = new Map(declarations.map((one) => [constantOf(one), one]));
  const ordered = declarations.filter((one) => !constantOf(one));
  const place = (def: ConstantDef): void => {
    const declaration = written.get(def);
    if (!declaration) return;
    written.delete(def);
    constantsReadBy(checker, def).forEach(place);
    ordered.push(declaration);
  };
  for (const def of written.keys()) if (def) place(def);
  return ordered;
}

function constantOf({ origin }: Declaration): ConstantDef | undefined {
  return origin && "kind" in origin && origin.kind === "constant" ? origin : undefined;
}
