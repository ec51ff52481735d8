export * from "./codes.ts";
export * from "./diagnostic.ts";
export * from "./failure.ts";
export { fingerprint } from "./fingerprint.ts";
export * from "./render.ts";
export * from "./source.ts";
export * from "./wording.ts";
