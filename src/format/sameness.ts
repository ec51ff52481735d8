/** The formatter's check on itself: what it wrote must parse to the same tree, and hold the same comments. */
import { type Ast, concreteTree, type ParsedFile } from "../syntax/index.ts";

function areEqual(left: unknown, right: unknown): boolean {
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) return Object.is(left, right);
  const [a, b] = [left, right] as Record<string, unknown>[];
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key === "span" || areEqual(a[key], b[key]));
}

function isStandardImport(item: Ast.Item): boolean {
  const from = item.kind === "use" || item.kind === "extensionUse" ? item.from : undefined;
  return from?.kind === "library" && from.path.split(".")[0] === "std";
}

function essenceOf(parsed: ParsedFile): unknown {
  const { items } = parsed;
  const comments = concreteTree(parsed).comments.map(({ text }) => text.replace(/^\/\/ ?/, "").trimEnd());
  return [items.filter(isStandardImport), items.filter((item) => !isStandardImport(item)), comments.sort()];
}

export function haveSameMeaning(before: ParsedFile, after: ParsedFile): boolean {
  return after.diagnostics.length === 0 && areEqual(essenceOf(before), essenceOf(after));
}
