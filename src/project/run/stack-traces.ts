/** Turns a JavaScript stack into the Ori frames that it stands for. */
import { SourceMap } from "node:module";
import { pathToFileURL } from "node:url";
import { abridged, placesOn } from "../../../runtime-js/library/frames.ts";
import type { GeneratedModule } from "../../compile/index.ts";
import { lineStarts, positionOf } from "../../diagnostics/index.ts";
import type { Module } from "../../resolve/index.ts";

export interface Frame {
  readonly function: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

function nameAt({ declarations }: Module, offset: number): string {
  const holds = ({ span }: { span: { start: number; end: number } }): boolean =>
    span.start <= offset && offset < span.end;
  const declaration = declarations.find(holds) ?? declarations.find(({ attributes }) => attributes.some(holds));
  if (declaration?.kind === "function") return `@${declaration.name.text}`;
  if (declaration?.kind === "constant") return `$${declaration.name.text}`;
  const member =
    declaration && declaration.kind !== "capset" && "members" in declaration
      ? declaration.members.find(holds)
      : undefined;
  return member ? `@${member.name.text}` : "a derived impl";
}

/** Innermost first. Frames of the runtime and the standard library are left out. */
export function oriFrames(stack: string, modules: ReadonlyMap<string, GeneratedModule>): Frame[] {
  const byPath = new Map([...modules.values()].map(({ module }) => [module.file.path, module]));
  const maps = new Map<GeneratedModule, SourceMap>();
  return placesOn(stack).flatMap(([path, line, column]) => {
    const generated = modules.get(pathToFileURL(path).href);
    if (!generated?.map) return [];
    const { version, sources, sourcesContent, names, mappings } = generated.map;
    const map =
      maps.get(generated) ??
      new SourceMap({
        version,
        mappings,
        file: "",
        sourceRoot: "",
        sources: [...sources],
        sourcesContent: [...sourcesContent],
        names: [...names],
      });
    maps.set(generated, map);
    const entry = map.findEntry(line - 1, column - 1);
    if (!("originalLine" in entry) || entry.originalLine === undefined) return [];
    const module = byPath.get(entry.originalSource) ?? generated.module;
    const { file } = module;
    const offset = lineStarts(file)[entry.originalLine] + entry.originalColumn;
    return [{ function: nameAt(module, offset), file: file.path, ...positionOf(file, offset) }];
  });
}

export function showFrame(frame: Frame, displayPath: (path: string) => string): string {
  return `at ${frame.function} (${displayPath(frame.file)}:${frame.line}:${frame.column})`;
}

/** One line a frame, with long runs of one frame cut short. */
export function showFrames(frames: readonly Frame[], displayPath: (path: string) => string): string[] {
  return abridged(frames.map((frame) => showFrame(frame, displayPath)));
}
