/** Compiles again and again, as files change. */
import { taskUseOf } from "../check/index.ts";
import { type Diagnostic, isError } from "../diagnostics/index.ts";
import type { Configuration, Host } from "../resolve/index.ts";
import { analyse } from "./analyse.ts";
import { type GeneratedModule, type GenerateOptions, generate } from "./generate.ts";

export interface Checked {
  readonly diagnostics: readonly Diagnostic[];
  /** If so, what each module compiles to depends on the whole program. */
  readonly usesTasks: boolean;
  /** Each module after those it imports; undefined if there are errors. Output is kept for each `options` object. */
  generate(options: GenerateOptions): readonly GeneratedModule[] | undefined;
}

export class Session {
  constructor(private readonly configuration: Configuration) {}

  check(paths: readonly string[], host: Host): Checked {
    const analysis = analyse(paths, host, this.configuration);
    const { diagnostics, checker } = analysis;
    const { starts, cancels } = taskUseOf(checker);
    return {
      diagnostics,
      usesTasks: starts || cancels,
      generate: (options) => (diagnostics.some(isError) ? undefined : generate(analysis, options)),
    };
  }
}
