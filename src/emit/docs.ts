/** Ori's doc comments as JSDoc. */
import type * as t from "@babel/types";
import type { TraitDef } from "../check/index.ts";
import type { Origin } from "../lower/index.ts";
import { type Doc, docAbove, memberDoc } from "../syntax/index.ts";
import { escapeUnit, UNSAFE_TEXT } from "./nodes.ts";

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
