import type { Options } from "./options.js";

export type { Options };

export interface CompileOptions extends Options {
  /** Source texts by path. They stand in for the files at those paths, which need not exist. */
  readonly sources?: Readonly<Record<string, string>>;
  /** Where the files will be put, which source maps and relative `extern "js"` paths depend on. Default: `"."`. */
  readonly outDir?: string;
  /** `"ts"` gives TypeScript source instead of JavaScript and declarations. Default: `"js"`. */
  readonly emit?: "js" | "ts";
}

/** Lines and columns count from 1, in characters. The end is exclusive. */
export interface Diagnostic {
  /** Relative to the working directory, where the file is under it. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly message: string;
  readonly help: string;
  /** As the command line prints it, with the source line and without colour. */
  readonly rendered: string;
}

export interface OutputFile {
  /** Relative to `outDir`, with `/` between folders. */
  readonly path: string;
  readonly text: string;
}

export interface CompileResult {
  /** Whether there are no errors. */
  readonly ok: boolean;
  readonly diagnostics: readonly Diagnostic[];
  /** What `ori2js build` would write. Empty if there are errors. */
  readonly files: readonly OutputFile[];
}

/**
 * Compiles `.ori` files, or the folders that hold them, and all that they import. It writes nothing.
 * Faults in the program are diagnostics; a wrong option or a path that does not exist throws.
 */
export function compile(paths: string | readonly string[], options?: CompileOptions): CompileResult;
