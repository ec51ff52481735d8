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
export function inInitialisationOrder({ declarations }: Unit): Declaration[] {
  const byGlobal = new Map(declarations.map((declaration) => [declaration.global, declaration]));
  const seen = new Set<Declaration>();
  const ordered = new Set<Declaration>();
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
      }
    }
  };
  for (const declaration of declarations) {
    if (declaration.kind === "function") ordered.add(declaration);
    else if (!seen.has(declaration)) visit(declaration);
  }
  return [...ordered];
}
