/** Names that the checker never resolved: in a branch that a constant rules out, say, or on a value of no known type. */
import { type Span, spanContains } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import { type Ast, walk } from "../syntax/index.ts";
import type { Occurrence } from "./occurrences.ts";

/** The places in the module's declarations that have the subject's name, and where such a thing can be named. */
export function possibleUses(module: Module, { text, entity }: Occurrence): Span[] {
  const { kind } = entity;
  const isLocal = kind === "variable" || kind === "parameter" || kind === "typeParameter";
  const isMember = kind === "field" || kind === "method";
  const found: Span[] = [];
  const addLabels = (args: readonly Ast.Argument[]): void => {
    for (const { label } of args) if (label?.text === text) found.push(label.span);
  };
  for (const declaration of module.declarations) {
    const isInScope = !isLocal || spanContains(declaration.span, entity.span);
    const callees = new Set<Ast.Expression>();
    walk({ ...declaration, attributes: [] }, (visited) => {
      const node = visited as Ast.Expression;
      if (node.kind === "call") callees.add(node.callee);
      // A pattern such as `timeout(...)` has no declaration, so a variable that shares its name is not in doubt.
      const isName = node.kind === "name" && node.name === text && !(isLocal && callees.has(node));
      if (isName && isInScope && !isMember) found.push(node.span);
      if (node.kind === "member" && node.name.text === text && !isLocal) found.push(node.name.span);
      if (node.kind === "struct" && kind === "field" && "type" in node) addLabels(node.fields);
      if (node.kind !== "call" || kind !== "parameter") return;
      const callee =
        node.callee.kind === "member" ? node.callee.name.text : node.callee.kind === "name" && node.callee.name;
      if (entity.family.endsWith(`@${callee}/${text}`)) addLabels(node.args);
    });
  }
  return found;
}
