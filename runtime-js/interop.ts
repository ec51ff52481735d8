// What runs where values pass between Ori and JavaScript.
export * from "./interop/default-dictionaries.ts";
export * from "./interop/externs.ts";
export * from "./interop/integers.ts";
