// Builds the playground and serves it to this machine alone. Usage: node playground/serve.js [PORT]
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSite } from "./build.js";

const TYPES = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".txt": "text/plain",
};

/** These give the page shared memory, without which tasks that hold channels stay on one thread. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** Gives the server, and its address. */
export async function serveSite(folder, { port = 0, headers = ISOLATION, base = "/" } = {}) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => extname(name) in TYPES);
  const files = new Map(names.map((name) => [base + name.replaceAll("\\", "/").replace("index.html", ""), name]));
  const server = createServer((request, response) => {
    const name = files.get(request.url.split("?")[0]);
    if (!name) return void response.writeHead(404).end();
    response.writeHead(200, { ...headers, "Content-Type": `${TYPES[extname(name)]}; charset=utf-8` });
    response.end(readFileSync(join(folder, name)));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { server, address: `http://127.0.0.1:${server.address().port}${base}` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const port = Number(process.argv[2] ?? 8080);
  try {
    console.log(`The playground is at ${(await serveSite(await buildSite(), { port })).address}`);
  } catch (error) {
    if (error.code !== "EADDRINUSE" && error.code !== "ERR_SOCKET_BAD_PORT") throw error;
    console.error(
      `Cannot listen on port ${process.argv[2] ?? port}. Give another, as in \`npm run playground -- 8081\`.`,
    );
    process.exitCode = 2;
  }
}
