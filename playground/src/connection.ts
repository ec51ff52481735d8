/** The page's end of the compiler's worker. */
import { LSPClient, languageServerExtensions } from "@codemirror/lsp-client";
import DOMPurify from "dompurify";
import type { Requests } from "./messages.ts";

/** A doc comment is Markdown, and may have come in a stranger's link. It gets no link, image or script. */
const HARMLESS = { ALLOWED_TAGS: "p pre code span br em strong ul ol li".split(" "), ALLOWED_ATTR: ["class"] };

export const worker = new Worker("compiler.js", { type: "module" });
const handlers = new Set<(message: string) => void>();
worker.addEventListener("message", ({ data }) => {
  for (const handler of handlers) handler(JSON.stringify(data));
});

export const client = new LSPClient({
  extensions: languageServerExtensions(),
  sanitizeHTML: (html) => DOMPurify.sanitize(html, HARMLESS),
  // The first answer waits for the compiler to download.
  timeout: 300_000,
}).connect({
  send: (message) => worker.postMessage(JSON.parse(message)),
  subscribe: (handler) => handlers.add(handler),
  unsubscribe: (handler) => handlers.delete(handler),
});

export function ask<Method extends keyof Requests>(
  method: Method,
  params: Requests[Method][0],
): Promise<Requests[Method][1]> {
  return client.request(method, params);
}
