import type { Expression } from "./ast.ts";

/** Calls `visit` on every node with a `kind` under an expression: expressions, patterns and types alike. */
function walk(node: unknown, visit: (node: { readonly kind: unknown }) => void): void {
  if (typeof node !== "object" || node === null) return;
  if ("kind" in node) visit(node);
  for (const [key, child] of Object.entries(node)) if (key !== "span") walk(child, visit);
}

/** The nodes of one kind anywhere under an expression, lambdas included. */
export function findAll<Kind extends "assign" | "call">(
  root: Expression,
  kind: Kind,
): Extract<Expression, { kind: Kind }>[] {
  const found: Extract<Expression, { kind: Kind }>[] = [];
  walk(root, (node) => {
    if (node.kind === kind) found.push(node as Extract<Expression, { kind: Kind }>);
  });
  return found;
}

/** The variable at the root of `a.b[c].d`, if the expression has that shape. */
export function rootName(expression: Expression): string | undefined {
  let node = expression;
  while (node.kind === "member" || node.kind === "index") node = node.object;
  return node.kind === "name" ? node.name : undefined;
}
