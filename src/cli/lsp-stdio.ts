/** The entry of the language server's own bundle, which only `ori2js lsp` loads. */
import { createConnection } from "vscode-languageserver/node";
import { type Environment, serve } from "../lsp/index.ts";

export function serveOnStdio(environment: Environment): void {
  serve(createConnection(process.stdin, process.stdout), environment);
}
