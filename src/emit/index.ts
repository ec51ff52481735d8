export { type EmitOptions, exportName } from "./links.ts";
export { emitDeclarations, emitUnit } from "./modules.ts";
export { globalsUsedBy } from "./order.ts";
export type { Emitted, SourceMap } from "./print.ts";
