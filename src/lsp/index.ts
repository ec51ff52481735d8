/** The language server. Like the compiler under it, it touches neither Node nor a page. */
export type { Environment } from "./environment.ts";
export { serve } from "./server.ts";
