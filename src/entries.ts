/** All that the package's entry points export. They share one bundle, which src/load.ts runs. */
export * as cli from "./cli/main.ts";
export * as internals from "./internals.ts";
export * as index from "./plugins/api.ts";
export * as esbuild from "./plugins/esbuild.ts";
export * as jest from "./plugins/jest.ts";
export * as registerHooks from "./plugins/register-hooks.ts";
export * as rollup from "./plugins/rollup.ts";
export * as webpack from "./plugins/webpack.ts";
