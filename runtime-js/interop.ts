// What runs where values pass between Ori and JavaScript.
export { admit, give, receive } from "./interop/crossing.ts";
export * from "./interop/default-dictionaries.ts";
export * from "./interop/externs.ts";
export { int, safe } from "./interop/integers.ts";
export * from "./interop/providers.ts";
