/** The whole pipeline, from source text to JavaScript. Like the phases it joins, it touches no file. */
export { type Analysis, analyse, testsExpectingErrors } from "./analyse.ts";
export { type GeneratedModule, type GenerateOptions, generate, type Layout } from "./generate.ts";
export { extentOf, faultFinder } from "./isolation.ts";
export { type Checked, Session } from "./session.ts";
export { compileStandardLibrary } from "./standard.ts";
