import { CompilerFailure, type Diagnostic, sortDiagnostics } from "../diagnostics/index.ts";
import { invalidSyntaxIn, type ParsedFile, parse } from "../syntax/index.ts";
import { layOut, mayHoldErrors } from "./module.ts";
import { haveSameMeaning } from "./sameness.ts";

export { unifiedDiff } from "./diff.ts";

/** The formatted text, or else why the source was left as it is. */
export type Formatted =
  | { readonly text: string; readonly diagnostics?: undefined }
  | { readonly text?: undefined; readonly diagnostics: readonly Diagnostic[] };

/** A comment that has moved to the next line break may let the code that it left close up. */
const MOST_PASSES = 4;

/** Lays out a file. Its byte order mark is kept, and all its lines end as the first one does. */
export function format(source: string, path = "main.ori"): Formatted {
  const mark = source.startsWith("\ufeff") ? "\ufeff" : "";
  const file = { path, text: source.slice(mark.length).replace(/\r\n?/g, "\n") };
  try {
    const parsed = parse(file);
    const errors =
      parsed.diagnostics.length > 0
        ? parsed.diagnostics
        : parsed.items.filter((item) => !mayHoldErrors(item)).flatMap(invalidSyntaxIn);
    if (errors.length > 0) return { diagnostics: sortDiagnostics(errors) };
    const text = settled(parsed);
    return { text: mark + (/^[^\n]*\r\n/.test(source) ? text.replaceAll("\n", "\r\n") : text) };
  } catch (error) {
    return { diagnostics: [new CompilerFailure(error, { file, start: 0, end: 0 }).diagnostic] };
  }
}

function settled(original: ParsedFile): string {
  let parsed = original;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const text = layOut(parsed);
    if (text === parsed.file.text) break;
    parsed = parse({ path: original.file.path, text });
    if (!haveSameMeaning(original, parsed)) throw new Error("formatting would change the meaning of this file");
  }
  return parsed.file.text;
}
