export { type BuildOptions, buildFiles } from "./build.ts";
export { type BundleOptions, bundleFiles } from "./bundle.ts";
export { type OutputFile, writeOutput } from "./output.ts";
export { ProgramThread } from "./program.ts";
export { runMain } from "./run.ts";
export { configurationFor, FILE_HOST, findSources, isFolder, ProjectError, UsageError } from "./sources.ts";
export { showFrames } from "./stack-traces.ts";
export { Coverage } from "./testing/coverage.ts";
export { runTests, type TestResult } from "./testing/runner.ts";
