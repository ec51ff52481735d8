/** Sources that are given as text, laid over those on disk. */
import { basename, dirname, join } from "node:path";
import type { Host } from "../../resolve/index.ts";
import { isInside, kindOf, realFolder } from "../base/files.ts";
import { candidatesFor, isRelative, resolveImport } from "./imports.ts";
import { parseBytes, readSource } from "./reading.ts";
import { type Found, requireSources, searchSources } from "./sources.ts";

function canonical(path: string): string {
  return join(realFolder(dirname(path)), basename(path));
}

export class Overlay implements Host {
  private readonly texts: ReadonlyMap<string, string>;

  constructor(sources: Readonly<Record<string, string>>) {
    this.texts = new Map(Object.entries(sources).map(([path, text]) => [canonical(path), text]));
  }

  search(paths: readonly string[]): Pick<Found, "files" | "links"> {
    const links = new Map<string, string>();
    const files = paths.flatMap((path) => {
      const given = [...this.texts.keys()].filter(
        (file) => file === canonical(path) || isInside(realFolder(path), file),
      );
      if (given.length > 0 && kindOf(path) !== "folder") return given;
      const found = (given.length > 0 ? searchSources : requireSources)([path]);
      for (const [real, name] of found.links) links.set(real, name);
      return [...found.files, ...given];
    });
    return { files: [...new Set(files)], links };
  }

  readonly resolve: Host["resolve"] = (importer, specifier) => {
    const candidates = isRelative(specifier) ? candidatesFor(specifier) : [];
    const paths = candidates.map((candidate) => canonical(join(dirname(importer), candidate)));
    const first = paths.find((path) => this.texts.has(path) || kindOf(path) === "file");
    return first !== undefined && this.texts.has(first) ? first : resolveImport(importer, specifier);
  };

  readonly load: Host["load"] = (path) => {
    const text = this.texts.get(path);
    return text === undefined ? readSource(path) : parseBytes(path, Buffer.from(text));
  };
}
