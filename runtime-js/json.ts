// The text side of std.json. `JSON.parse` would round large integers, and reorder keys that look like numbers.
export * from "./library/iso-durations.ts";
export * from "./library/json-parser.ts";
export * from "./library/json-values.ts";
