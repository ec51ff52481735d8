import type { Hover, MarkupContent } from "vscode-languageserver";
import { showType } from "../check/queries.ts";
import type { Module } from "../resolve/index.ts";
import type { Doc } from "../syntax/index.ts";
import { occurrencesAt } from "./occurrences.ts";
import { rangeOf } from "./positions.ts";
import type { Program } from "./program.ts";

const fenced = (code: string): string => `\`\`\`ori\n${code}\n\`\`\``;

export function markdown(...parts: readonly (string | undefined)[]): MarkupContent {
  return { kind: "markdown", value: parts.filter(Boolean).join("\n\n") };
}

export function showDoc(doc: Doc | undefined): string | undefined {
  if (!doc) return undefined;
  return markdown(
    doc.text.join("\n").trim(),
    [...doc.members].map(([name, text]) => `- \`${name}\`: ${text}`).join("\n"),
    ...doc.panics.map((text) => `**Panics:** ${text}`),
    doc.examples.length > 0 ? fenced(doc.examples.join("\n")) : undefined,
  ).value;
}

export function hover(program: Program, module: Module, offset: number): Hover | null {
  const found = occurrencesAt(program, module, offset);
  if (found.length > 0) {
    const parts = found.flatMap(({ entity }) => [fenced(entity.signature()), showDoc(entity.doc?.())]);
    return { contents: markdown(...new Set(parts)), range: rangeOf(found[0]) };
  }
  // Parts come before their whole, so the first is the innermost. Only a literal or an operator is worth a word.
  const [node, type] =
    program.table.of(module.file).expressions.find(([{ span }]) => span.start <= offset && offset < span.end) ?? [];
  const isPlain = node && !["block", "let", "assign", "for", "while", "invalid"].includes(node.kind);
  if (!isPlain || !type || showType(type) === "_" || /\s/.test(module.file.text[offset])) return null;
  return { contents: markdown(fenced(showType(type))), range: rangeOf(node.span) };
}
