export * from "./build.ts";
export { capabilityKey } from "./capabilities.ts";
export { isFlat, isPassed } from "./dictionaries.ts";
export { Globals } from "./globals.ts";
export type * from "./ir.ts";
export { lowerModule } from "./modules.ts";
export { moduleId, withPortableClosures } from "./portable.ts";
export type { LowerOptions } from "./scope.ts";
export * from "./traverse.ts";
