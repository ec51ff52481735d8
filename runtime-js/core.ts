// What compiled programs call. Each file at the top of runtime-js/ ships as one module.
export * from "./core/capabilities.ts";
export * from "./core/closures.ts";
export * from "./core/floats.ts";
export * from "./core/format.ts";
export * from "./core/ints.ts";
export * from "./core/iterators.ts";
export * from "./core/keyed.ts";
export * from "./core/lists.ts";
export * from "./core/native.ts";
export * from "./core/panics.ts";
export * from "./core/printing.ts";
export * from "./core/quantities.ts";
export * from "./core/scanning.ts";
export * from "./core/sorting.ts";
export * from "./core/stores.ts";
export * from "./core/strings.ts";
export * from "./core/values.ts";
