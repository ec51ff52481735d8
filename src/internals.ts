/** What the build, the tests and the benchmarks reach into. The package does not export it. */

export { parseWithOhm } from "#explain";
export { format } from "#format";
export * from "./compile/index.ts";
export * from "./diagnostics/index.ts";
export * from "./project/index.ts";
export { concreteTree, parse } from "./syntax/index.ts";
