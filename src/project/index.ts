export { configurationFor } from "./base/configuration.ts";
export { decode } from "./base/encoding.ts";
export { ProjectError, UsageError } from "./base/errors.ts";
export { isFolder, kindOf, realFolder, realPath } from "./base/files.ts";
export { diagnosticOf, displayPath, renderAll } from "./base/messages.ts";
export { checkOptions, RULES, type Rules, type Settings, settingsOf, TEXT } from "./base/options.ts";
export { runtimeUrl } from "./base/runtime-files.ts";
export { type BundleOptions, bundleBuilder } from "./bundler/bundle.ts";
export { esbuildPlugin } from "./bundler/esbuild-plugin.ts";
export { type Linked, Linker } from "./bundler/linker.ts";
export {
  type Dialect,
  Loader,
  MAIN,
  PART,
  PLUGIN_DIALECT,
  PUBLIC_RUNTIME,
  RUNTIME_SCHEME,
  WORKER,
  WORKER_ENTRY,
  withInlineMap,
} from "./bundler/loader.ts";
export { bundledRuntime } from "./bundler/runtime.ts";
export {
  AS_COMMON_JS,
  AS_MODULE,
  FILE_NAME,
  moduleCarrying,
  NO_WORKER_PROGRAM,
  onOneThread,
  reachOf,
  type WorkerProgram,
  workerProgram,
} from "./bundler/worker-program.ts";
export { writeBindings } from "./commands/binding.ts";
export { type Documented, exampleFiles, findDocumented, referenceOf, writeReference } from "./commands/doc.ts";
export { reformat } from "./commands/formatting.ts";
export { initialise } from "./commands/init.ts";
export { packFolder } from "./commands/packing/pack.ts";
export { declarationWriter } from "./commands/types.ts";
export { watch } from "./commands/watch.ts";
export { type BuildOptions, type Built, filesOf, generateOptionsFor, moduleBuilder } from "./output/build.ts";
export { mirrorLayout, pathFrom, specifierBetween } from "./output/layout.ts";
export { type OutputFile, rewriteFile, writeOutput } from "./output/output.ts";
export { ProgramThread } from "./run/program.ts";
export { runMain } from "./run/run.ts";
export { showFrames } from "./run/stack-traces.ts";
export { escapePath } from "./sources/foreign.ts";
export { candidatesFor, isRelative, resolveImport } from "./sources/imports.ts";
export { Overlay } from "./sources/overlay.ts";
export { FILE_HOST } from "./sources/reading.ts";
export { findSources, searchSources } from "./sources/sources.ts";
export { Coverage } from "./testing/coverage.ts";
export { runTests, type TestResult } from "./testing/runner.ts";
