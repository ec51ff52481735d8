// What runs where values pass between Ori and JavaScript.

export * from "./interop/cells.ts";
export * from "./interop/converting.ts";
export { admit, give, receive } from "./interop/crossing.ts";
export * from "./interop/default-dictionaries.ts";
export * from "./interop/externs.ts";
export { trimmed } from "./interop/functions.ts";
export * from "./interop/helpers.ts";
export { int, safe } from "./interop/integers.ts";
export * from "./interop/providers.ts";
