/** Ori's doc comments, the `//` lines right above a declaration, as JSDoc. */
import type * as t from "@babel/types";
import type { TraitDef } from "../check/index.ts";
import { lineIndex, lineStarts, type Span } from "../diagnostics/index.ts";
import type { Origin } from "../lower/index.ts";
import type { Ast } from "../syntax/index.ts";
import { escapeUnit, UNSAFE_TEXT } from "./nodes.ts";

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

function linesAbove({ file, start }: Span, attributes: readonly Ast.Attribute[]): string[] {
  const starts = lineStarts(file);
  const own = lineIndex(file, start);
  if (start - starts[own] > 200 || !LEAD_IN.test(file.text.slice(starts[own], start))) return [];
  const first = attributes.length > 0 ? lineIndex(file, attributes[0].span.start) : own;
  const lines: string[] = [];
  for (let line = own - 1; line >= 0; line--) {
    const text = file.text.slice(starts[line], starts[line + 1]).trim();
    if (text.startsWith("//")) lines.push(text.replace(/^\/+ ?/, ""));
    else if (line < first) break;
  }
  return lines.reverse();
}

function docAbove(name: Span | undefined, attributes: readonly Ast.Attribute[] = []): Doc {
  const doc: Doc = { text: [], members: new Map(), panics: [], examples: [] };
  for (const line of name ? linesAbove(name, attributes) : []) {
    const member = /^(?:\* (\w+):|@(?:param|field) (\w+):?)\s*(.*)$/s.exec(line);
    if (member) doc.members.set(member[1] ?? member[2], member[3]);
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

const known = new WeakMap<Origin | TraitDef, Doc>();

export function docOf(origin: Origin | TraitDef): Doc {
  const doc = known.get(origin) ?? readDoc(origin);
  known.set(origin, doc);
  return doc;
}

function readDoc(origin: Origin | TraitDef): Doc {
  if ("clauses" in origin) {
    const { owner, clauses } = origin;
    const isDerived = owner && "derived" in owner && owner.derived;
    return docAbove(isDerived ? undefined : clauses[0].name.span, clauses[0].attributes);
  }
  if (!("fields" in origin)) return docAbove(origin.symbol?.name.span, origin.symbol?.declaration.attributes);
  const body = origin.owner.symbol?.declaration.body;
  const written = body?.kind === "sum" ? body.variants.find(({ name }) => name.text === origin.name) : undefined;
  return memberDoc(docOf(origin.owner), origin.name, written?.name.span);
}

/** Keeps the words from ending the comment, and from passing for a tag or a directive to a tool. */
function asText(line: string): string {
  return line
    .replace(UNSAFE_TEXT, escapeUnit)
    .replace(/\r|\p{Surrogate}/gu, escapeUnit)
    .replace(/\*\/|^\//g, (found) => found.replace("/", "\\/"))
    .replace(/(?<=^|[\s*])@(?!deprecated\b)/g, "\\@")
    .replace(/(?<=[@#])(?=__|jsx|license|preserve|internal)/g, "\\");
}

/** `params` gives each parameter's name in the output, by its name in Ori. */
export function jsDoc(doc: Doc | undefined, params?: ReadonlyMap<string, string>): t.Comment | undefined {
  if (!doc || doc.text.length + doc.members.size + doc.panics.length + doc.examples.length === 0) return undefined;
  const members = [...doc.members].map(([name, text]) => [params?.get(name), name, asText(text)] as const);
  const lines = [
    ...doc.text.map(asText),
    ...members.flatMap(([param, name, text]) => (param ? [] : `- \`${name}\`: ${text}`)),
    ...members.flatMap(([param, , text]) => (param ? `@param ${param} ${text}` : [])),
    ...doc.panics.map((text) => `@throws ${asText(text)}`),
    ...(doc.examples.length > 0 ? ["@example", "```ori", ...doc.examples.map(asText), "```"] : []),
  ];
  if (lines.every((line) => line === "")) return undefined;
  const value =
    lines.length === 1 ? `* ${lines[0]} ` : `*\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n `;
  return { type: "CommentBlock", value };
}
