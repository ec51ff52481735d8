export { type EmitOptions, emitUnit, exportName } from "./modules.ts";
export { globalsUsedBy } from "./order.ts";
export type { Emitted, SourceMap } from "./print.ts";
