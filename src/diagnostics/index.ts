export * from "./codes.ts";
export * from "./diagnostic.ts";
export * from "./render.ts";
export * from "./source.ts";
export * from "./wording.ts";
