/** JSDoc as the lines of an Ori doc comment. */
import ts from "typescript-5";

type Source = Pick<ts.Symbol, "getDocumentationComment" | "getJsDocTags">;

function plain(parts: readonly ts.SymbolDisplayPart[] | undefined): string {
  return ts.displayPartsToString([...(parts ?? [])]).replace(/\{@link(?:code|plain)?\s+([^}]*?)\s*\}/g, "`$1`");
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").replace(/^- /, "").trim();
}

/** `labels` has Ori's name for each parameter. Examples are left out, since they are JavaScript. */
export function docOf(
  checker: ts.TypeChecker,
  source: Source | undefined,
  labels: ReadonlyMap<string, string> = new Map(),
): string[] {
  if (!source) return [];
  const description = plain(source.getDocumentationComment(checker))
    .replace(/\r\n?|[\u2028\u2029]/g, "\n")
    .replace(/^ *```[\s\S]*?^ *```.*$/gm, "")
    .replace(/\n\s*\n/g, "\n\n")
    .trim();
  // At the start of a line, these marks would make a parameter, a warning or an example of it.
  const lines = description
    ? description.split("\n").map((line) => line.trimEnd().replace(/^(\s*)[*!>#]+ ?/, "$1- "))
    : [];
  for (const { name, text } of source.getJsDocTags(checker)) {
    const label = name === "param" ? labels.get(text?.[0]?.text ?? "") : undefined;
    const said = oneLine(plain(name === "param" ? text?.slice(1) : text));
    if (label && said) lines.push(`* ${label}: ${said}`);
    if (name === "throws" && said) lines.push(`! ${said}`);
    if (name === "deprecated") lines.unshift(`Deprecated. ${said}`.trim());
    if ((name === "returns" || name === "return") && said) lines.push(`Returns: ${said}`);
  }
  return [...lines.filter((line) => !/^[*!] /.test(line)), ...lines.filter((line) => /^[*!] /.test(line))];
}
