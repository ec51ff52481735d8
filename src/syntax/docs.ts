/** Ori's doc comments: the `//` lines right above a declaration. */
import { lineIndex, lineStarts, type SourceFile, type Span } from "../diagnostics/index.ts";
import type { Attribute } from "./ast.ts";

export interface Doc {
  readonly text: string[];
  /** From `* name: description`: a parameter, a field or a variant. */
  readonly members: Map<string, string>;
  /** From `! description`. */
  readonly panics: string[];
  /** From `> example`. */
  readonly examples: string[];
}

/** What may stand before a name on its line, if the comment above is to be about that name. */
const LEAD_IN = /^\s*(?:#\S.*?\s)?(?:pub\s+)?(?:(?:type|trait|let)\s+|[|=]\s*)?[@$]?$/;

function linesAbove({ file, start }: Span, attributes: readonly Attribute[]): string[] {
  const starts = lineStarts(file);
  const own = lineIndex(file, start);
  if (start - starts[own] > 200 || !LEAD_IN.test(file.text.slice(starts[own], start))) return [];
  const first = attributes.length > 0 ? lineIndex(file, attributes[0].span.start) : own;
  const lines: string[] = [];
  for (let line = own - 1; line >= 0; line--) {
    const text = file.text.slice(starts[line], starts[line + 1]).trim();
    if (text.startsWith("//")) lines.push(withoutSlashes(text));
    else if (line < first) break;
  }
  return lines.reverse();
}

export function docAbove(name: Span | undefined, attributes: readonly Attribute[] = []): Doc {
  return docFrom(name ? linesAbove(name, attributes) : []);
}

/** A module's comment opens its file. A blank line ends it, or it would be the first declaration's. */
export function docAtTop({ text }: SourceFile): Doc {
  const comment = /^(?:#!.*\n|\s)*((?:\/\/.*\n)+)[ \t]*\n/.exec(text.replaceAll("\r\n", "\n"))?.[1];
  return docFrom(comment?.trimEnd().split("\n").map(withoutSlashes) ?? []);
}

function withoutSlashes(line: string): string {
  return line.replace(/^\/+ ?/, "");
}

function docFrom(lines: readonly string[]): Doc {
  const doc: Doc = { text: [], members: new Map(), panics: [], examples: [] };
  let isFenced = false;
  for (const line of lines) {
    if (line.startsWith("```")) isFenced = !isFenced;
    const member = /^(?:\* (\w+):|@(?:param|field) (\w+):?)\s*(.*)$/s.exec(line);
    // In a block of code, `#derive` and `!done` are code.
    if (isFenced) doc.text.push(line);
    else if (member) doc.members.set(member[1] ?? member[2], member[3]);
    else if (line.startsWith("!")) doc.panics.push(line.slice(1).trim());
    else if (line.startsWith(">")) doc.examples.push(line.replace(/^> ?/, ""));
    else doc.text.push(line.replace(/^#(?=\w)/, ""));
  }
  return doc;
}

/** A field or variant is described above itself, or in its type's comment. */
export function memberDoc(owner: Doc, name: string, span: Span | undefined): Doc {
  const doc = docAbove(span);
  const listed = owner.members.get(name);
  if (listed) doc.text.unshift(listed);
  return doc;
}
