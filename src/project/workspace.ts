/** A compiler session over the file system. */
import { type Checked, Session } from "../compile/index.ts";
import type { Configuration } from "../resolve/index.ts";
import type { ParsedFile } from "../syntax/index.ts";
import { resolveImport } from "./imports.ts";
import { readSource } from "./sources.ts";

export interface Watched extends Checked {
  /** The files whose change, arrival or removal could alter the result. */
  readonly inputs: readonly string[];
}

export class Workspace {
  private readonly session: Session;
  private readonly parsed = new Map<string, ParsedFile>();

  constructor(configuration: Configuration) {
    this.session = new Session(configuration);
  }

  /** Files are compared by their text, because a time stamp can miss a quick second edit. */
  check(paths: readonly string[]): Watched {
    const inputs = new Set<string>();
    const checked = this.session.check(paths, {
      resolve: (importer, specifier) => resolveImport(importer, specifier, (path) => inputs.add(path)),
      load: (path) => {
        const parsed = readSource(path, this.parsed.get(path));
        this.parsed.set(path, parsed);
        inputs.add(path);
        return parsed;
      },
    });
    return { ...checked, inputs: [...inputs] };
  }
}
