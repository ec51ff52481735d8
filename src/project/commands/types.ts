/** Writes `NAME.d.ori.ts` beside each source, as a plugin does for the files that it loads. */
import { join } from "node:path";
import type { GenerateOptions } from "../../compile/index.ts";
import type { Diagnostic } from "../../diagnostics/index.ts";
import type { Configuration } from "../../resolve/index.ts";
import { kindOf, namesIn } from "../base/files.ts";
import { DECLARATIONS_BESIDE, declarationsBeside } from "../output/declarations.ts";
import { writeOutput } from "../output/output.ts";
import { searchSources } from "../sources/sources.ts";
import { Workspace } from "../sources/workspace.ts";

const SUFFIX = ".d.ori.ts";
const OPTIONS: GenerateOptions = {
  layout: DECLARATIONS_BESIDE,
  declarations: DECLARATIONS_BESIDE,
  optimize: false,
  exportAll: true,
};

export type Declared = Readonly<{ diagnostics: readonly Diagnostic[]; inputs: readonly string[] }>;

/** Gives a function that brings the declarations up to date. A file with errors keeps the ones that it has. */
export function declarationWriter(paths: readonly string[], configuration: Configuration): () => Declared {
  const workspace = new Workspace(configuration, true);
  return () => {
    const { files, folders } = searchSources(paths);
    const whole = workspace.compile(files, () => OPTIONS);
    const modules = whole.modules ?? files.flatMap((file) => workspace.compile([file], () => OPTIONS).modules ?? []);
    const output = new Map(modules.flatMap(declarationsBeside).map((file) => [file.path, file]));
    const stale = [...folders]
      .flatMap((folder) => namesIn(folder).map((name) => join(folder, name)))
      .filter((path) => path.endsWith(SUFFIX) && !kindOf(`${path.slice(0, -SUFFIX.length)}.ori`));
    writeOutput([...output.values()], { inputs: whole.inputs, stale });
    return whole;
  };
}
