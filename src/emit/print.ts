import { generate } from "@babel/generator";
import type * as t from "@babel/types";
import type { SourceFile } from "../diagnostics/index.ts";

export interface SourceMap {
  readonly version: 3;
  readonly sources: readonly string[];
  readonly sourcesContent: readonly string[];
  readonly names: readonly string[];
  readonly mappings: string;
}

export interface Emitted {
  readonly code: string;
  readonly map?: SourceMap;
}

/** Babel leaves no empty lines, so they are put around the long declarations here, in the code and in the map alike. */
export function print(body: t.Statement[], file: SourceFile, sourcePath: string | undefined): Emitted {
  const program: t.Program = { type: "Program", body, directives: [], sourceType: "module" };
  const { code, map } = generate(program, { sourceMaps: sourcePath !== undefined, sourceFileName: sourcePath });
  const lines = code.split("\n");
  const startsItem = (at: number): boolean => /^[\w/]/.test(lines[at] ?? "");
  const opensGap = (at: number): boolean => {
    if (at === 0 || !startsItem(at) || lines[at - 1].endsWith("*/")) return false;
    return (
      !startsItem(at - 1) ||
      (at + 1 < lines.length && !startsItem(at + 1)) ||
      lines[at].startsWith("import") !== lines[at - 1].startsWith("import")
    );
  };
  const spaced = (parts: readonly string[], separator: string): string =>
    parts.map((part, at) => (opensGap(at) ? separator + part : part)).join(separator);
  const text = code === "" ? "export {};\n" : `${spaced(lines, "\n")}\n`;
  if (!map || sourcePath === undefined) return { code: text };
  return {
    code: text,
    map: {
      version: 3,
      sources: [sourcePath],
      sourcesContent: [file.text],
      names: map.names,
      mappings: spaced(map.mappings.split(";"), ";"),
    },
  };
}
