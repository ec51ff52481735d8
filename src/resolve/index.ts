export { attributeText, findAttribute } from "./attributes.ts";
export { type Configuration, isEnabled } from "./conditions.ts";
export { type Host, loadGraph, type ModuleGraph, STANDARD_MODULES } from "./graph.ts";
export { identifyModules } from "./identity.ts";
export { isTestModule } from "./imports.ts";
export * from "./lookup.ts";
export { definitionsIn, outlineOf } from "./outline.ts";
export { importHint } from "./suggestions.ts";
export * from "./symbols.ts";
