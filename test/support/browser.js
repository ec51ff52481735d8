// Headless Chromium, and pages for it on the loopback address. CHROMIUM names the program.
import { execSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { chromium } from "playwright-core";

export function launchChromium() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
    // The browser has no business with any other host.
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
  });
}

/** The headers that give a page shared memory. */
export const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** Serves a folder while `use` runs, which is given the address. */
export async function serving(folder, headers, use) {
  const server = createServer(({ url }, response) => {
    const path = join(folder, new URL(url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html"));
    const type = path.endsWith(".html") ? "text/html" : "text/javascript";
    if (existsSync(path)) response.writeHead(200, { ...headers, "Content-Type": type }).end(readFileSync(path));
    else response.writeHead(204).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    return await use(`http://127.0.0.1:${server.address().port}/`);
  } finally {
    server.close().closeAllConnections();
  }
}
