/** Compiles again and again, as files change. */
import { type Diagnostic, isError } from "../diagnostics/index.ts";
import type { Configuration, Host } from "../resolve/index.ts";
import { analyse } from "./analyse.ts";
import { type GeneratedModule, type GenerateOptions, generate } from "./generate.ts";

export interface Compilation {
  readonly diagnostics: readonly Diagnostic[];
  /** Each after those it imports. Undefined if there are errors. */
  readonly modules?: readonly GeneratedModule[];
}

export class Session {
  constructor(
    private readonly configuration: Configuration,
    private readonly options: GenerateOptions,
  ) {}

  compile(paths: readonly string[], host: Host): Compilation {
    const analysis = analyse(paths, host, this.configuration);
    const { diagnostics } = analysis;
    return { diagnostics, modules: diagnostics.some(isError) ? undefined : generate(analysis, this.options) };
  }
}
