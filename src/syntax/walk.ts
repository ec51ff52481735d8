import type { Expression } from "./ast.ts";

type Fields = Record<string, unknown>;

/** Calls `visit` on every object in a tree, but for spans. */
export function walk(node: unknown, visit: (node: Fields) => void): void {
  if (typeof node !== "object" || node === null) return;
  if (Array.isArray(node)) {
    for (const child of node) walk(child, visit);
    return;
  }
  visit(node as Fields);
  for (const key in node) if (key !== "span") walk((node as Fields)[key], visit);
}

/** The nodes of one kind anywhere under an expression, lambdas included. */
export function findAll<Kind extends "assign" | "call" | "index" | "name" | "pipe">(
  root: Expression,
  kind: Kind,
): Extract<Expression, { kind: Kind }>[] {
  const found: Extract<Expression, { kind: Kind }>[] = [];
  walk(root, (node) => {
    // A pattern may have the kind `name` too, but its name is not a string.
    if (node.kind === kind && (kind !== "name" || typeof node.name === "string"))
      found.push(node as Extract<Expression, { kind: Kind }>);
  });
  return found;
}

/** The variable at the root of `a.b[c].d`, if the expression has that shape. */
export function rootName(expression: Expression): string | undefined {
  let node = expression;
  while (node.kind === "member" || node.kind === "index") node = node.object;
  return node.kind === "name" ? node.name : undefined;
}
