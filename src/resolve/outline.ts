import type { Ast } from "../syntax/index.ts";
import type { Module } from "./symbols.ts";

export function definitionsIn({ declarations }: Module): (Ast.FunctionDeclaration | Ast.ConstantDeclaration)[] {
  return declarations
    .flatMap((one): readonly (Ast.Declaration | Ast.Member)[] =>
      one.kind !== "capset" && "members" in one ? one.members : [one],
    )
    .filter((one) => one.kind === "function" || one.kind === "constant");
}

/** A module's text without the bodies of its functions. */
export function outlineOf(module: Module): string {
  const { text } = module.file;
  const parts: string[] = [];
  let from = 0;
  for (const definition of definitionsIn(module)) {
    if (definition.kind !== "function" || !definition.body) continue;
    parts.push(text.slice(from, definition.body.span.start).trimEnd());
    from = definition.body.span.end;
  }
  return [...parts, text.slice(from)].join("\0");
}
