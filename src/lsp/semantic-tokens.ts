import { type SemanticTokens, SemanticTokensBuilder, type SemanticTokensLegend } from "vscode-languageserver";
import { type Module, STANDARD_MODULES } from "../resolve/index.ts";
import type { EntityKind } from "./entities.ts";
import { occurrencesIn } from "./occurrences.ts";
import { type Extent, positionAt, touches } from "./positions.ts";
import type { Program } from "./program.ts";

const TYPES: Readonly<Record<EntityKind, string>> = {
  function: "function",
  method: "method",
  parameter: "parameter",
  variable: "variable",
  constant: "variable",
  type: "type",
  trait: "interface",
  variant: "enumMember",
  field: "property",
  typeParameter: "typeParameter",
  module: "namespace",
};

export const LEGEND: SemanticTokensLegend = {
  tokenTypes: [...new Set(Object.values(TYPES))],
  tokenModifiers: ["declaration", "readonly", "defaultLibrary"],
};

/** Names only: keywords and literals are left to the editor's grammar. */
export function semanticTokens(program: Program, module: Module, within?: Extent): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  let last = -1;
  for (const one of occurrencesIn(program, module)) {
    const { start, end, entity, role } = one;
    if (start < last || (within && !touches(one, within.start, within.end))) continue;
    last = end;
    const flags = [role === "declaration", entity.isReadonly, STANDARD_MODULES.includes(entity.span.file.path)];
    const modifiers = flags.reduce((bits, isSet, at) => (isSet ? bits | (1 << at) : bits), 0);
    const { line, character } = positionAt(module.file, start);
    builder.push(line, character, end - start, LEGEND.tokenTypes.indexOf(TYPES[entity.kind]), modifiers);
  }
  return { data: builder.build().data };
}
