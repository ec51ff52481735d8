import type { CompileOptions, CompileResult } from "./index.js";

export type { CompileOptions, CompileResult, Diagnostic, Options, OutputFile } from "./index.js";

/**
 * Compiles the texts of `options.sources`, as the `compile` of "ori2js" does in a folder that holds nothing else.
 * It needs neither Node nor a page. `os` defaults to `"browser"`, and `arch` to `"unknown"`.
 */
export function compile(paths: string | readonly string[], options?: CompileOptions): CompileResult;
