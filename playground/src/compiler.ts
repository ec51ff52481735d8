/** The worker that holds the compiler: the language server, and the playground's own requests. */
import { BrowserMessageReader, BrowserMessageWriter, createConnection } from "vscode-languageserver/browser";
import { serve } from "../../src/lsp/index.ts";
import { CONFIGURATION, generateFor, judge, NO_IMPORTS, prepare } from "./compiling.ts";

const connection = createConnection(new BrowserMessageReader(self), new BrowserMessageWriter(self));
connection.onRequest("ori/generate", generateFor);
connection.onRequest("ori/prepare", prepare);
connection.onRequest("ori/judge", judge);

serve(connection, {
  configuration: CONFIGURATION,
  pathOf: (uri) => uri.replace("file:///", ""),
  uriOf: (path) => `file:///${path}`,
  list: () => [],
  read: () => undefined,
  resolve: NO_IMPORTS,
  pause: () => new Promise((resume) => setTimeout(resume)),
});
