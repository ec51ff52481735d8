import { type InlayHint, InlayHintKind } from "vscode-languageserver";
import type { Type } from "../check/index.ts";
import { showType } from "../check/queries.ts";
import type { Module } from "../resolve/index.ts";
import { type Ast, walk } from "../syntax/index.ts";
import { type Extent, positionAt, touches } from "./positions.ts";
import type { Program } from "./program.ts";

/** The types of the variables of `let`, `for` and lambdas, where they are not written. */
export function inlayHints(program: Program, module: Module, { start, end }: Extent): InlayHint[] {
  program.checkAlone(module);
  const types = new Map<number, Type[]>();
  for (const [{ span }, referent] of program.table.of(module.file).names) {
    const local = referent.kind === "variable" ? referent.local : undefined;
    if (local?.span.start === span.start && touches(span, start, end))
      types.set(span.end, [...(types.get(span.end) ?? []), local.type]);
  }
  const hints: InlayHint[] = [];
  const hint = (pattern: Ast.Pattern): void =>
    walk(pattern, (node) => {
      const at = node.kind === "name" ? (node as Ast.Pattern).span.end : -1;
      // The parameter of a lambda that is used at several types has no one type.
      const [shown, other] = new Set(types.get(at)?.map((type) => showType(type)));
      if (shown && !other && shown !== "_")
        hints.push({ position: positionAt(module.file, at), label: `: ${shown}`, kind: InlayHintKind.Type });
    });
  walk(
    module.declarations.filter(({ span }) => touches(span, start, end)),
    (visited) => {
      const node = visited as Ast.Expression;
      if (node.kind === "let" && !node.type && !["struct", "lambda"].includes(node.value.kind)) hint(node.pattern);
      if (node.kind === "for") for (const { pattern } of node.clauses) hint(pattern);
      if (node.kind === "lambda") for (const { pattern, type } of node.params) if (!type) hint(pattern);
    },
  );
  return hints.sort((a, b) => a.position.line - b.position.line || a.position.character - b.position.character);
}
