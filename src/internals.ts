/** What the build, the tests and the benchmarks reach into. The package does not export it. */

export { parseWithOhm } from "#explain";
export { format } from "#format";
export * as checking from "./check/index.ts";
export { showTrait, showType } from "./check/model/show.ts";
export * from "./compile/index.ts";
export * from "./diagnostics/index.ts";
export * as lowering from "./lower/index.ts";
export * from "./project/index.ts";
export { concreteTree, parse } from "./syntax/index.ts";
