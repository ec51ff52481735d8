/**
 * The two ways to send a request. Node's `fetch` keeps a browser's rules, which a program on a server does not expect:
 * it gives up after 300 s, hides status 407, drops `Host`, refuses some ports, repeats a POST that is answered 421,
 * and takes half a gzip stream for a whole. So Node's own client is used, unless the application has a say in `fetch`.
 */
import type { IncomingMessage } from "node:http";

export interface Outgoing {
  readonly url: URL;
  readonly method: string;
  /** Names are in lower case. */
  readonly headers: ReadonlyMap<string, string>;
  readonly body: string | undefined;
}

/** A response whose head has arrived. Names are in lower case, and may repeat. */
export interface Incoming {
  readonly status: number;
  readonly headers: readonly (readonly [name: string, value: string])[];
  bytes(): Promise<Uint8Array>;
}

export function transmit(outgoing: Outgoing, signal: AbortSignal): Promise<Incoming> {
  return hasPlainNodeFetch() ? followingRedirects(outgoing, signal) : byFetch(outgoing, signal);
}

/** False on other hosts, and once a mock, a tracer or a proxy has been put in the way of `fetch`. */
function hasPlainNodeFetch(): boolean {
  if (!globalThis.process?.getBuiltinModule || !/undici/i.test(String(globalThis.fetch))) return false;
  return [1, 2].every((version) => {
    const dispatcher: object | undefined = Reflect.get(globalThis, Symbol.for(`undici.globalDispatcher.${version}`));
    return !dispatcher || /^(?:Agent|Dispatcher1Wrapper)$/.test(dispatcher.constructor.name);
  });
}

async function byFetch({ url, method, headers, body }: Outgoing, signal: AbortSignal): Promise<Incoming> {
  const response = await fetch(new Request(url, { method, headers: [...headers], body }), { signal });
  return {
    status: response.status,
    headers: [...response.headers],
    bytes: async () => new Uint8Array(await response.arrayBuffer()),
  };
}

const MOST_REDIRECTS = 20;
/** They are meant for one server, and must not follow a redirect to another. */
const PRIVATE_HEADER = /^(?:authorization|proxy-authorization|cookie|host)$/;

async function followingRedirects(first: Outgoing, signal: AbortSignal): Promise<Incoming> {
  let outgoing = first;
  for (let redirects = 0; ; redirects++) {
    const message = await byNode(outgoing, signal);
    const { statusCode: status = 0, rawHeaders: raw } = message;
    const { location } = message.headers;
    if (location === undefined || ![301, 302, 303, 307, 308].includes(status)) {
      const headers = raw.flatMap((name, at) => (at % 2 === 0 ? [[name.toLowerCase(), raw[at + 1]] as const] : []));
      return { status, headers, bytes: () => bytesOf(message) };
    }
    message.destroy();
    if (redirects === MOST_REDIRECTS) throw new Error("redirect count exceeded");
    outgoing = redirected(outgoing, status, location);
  }
}

function redirected({ url: from, method, headers, body }: Outgoing, status: number, location: string): Outgoing {
  // Node reads a header as Latin-1, but servers write addresses in UTF-8.
  const url = new URL(Buffer.from(location, "latin1").toString(), from);
  if (!/^https?:$/.test(url.protocol)) throw new Error("a redirect leads to a URL that is not http or https");
  const becomesGet = status === 303 ? method !== "HEAD" : status < 303 && method === "POST";
  const isKept = ([name]: readonly [string, string]): boolean =>
    !(becomesGet && name.startsWith("content-")) && (url.origin === from.origin || !PRIVATE_HEADER.test(name));
  return {
    url,
    method: becomesGet ? "GET" : method,
    headers: new Map([...headers].filter(isKept)),
    body: becomesGet ? undefined : body,
  };
}

function byNode(outgoing: Outgoing, signal: AbortSignal): Promise<IncomingMessage> {
  const { url, method, body } = outgoing;
  const headers = new Map([
    ["accept", "*/*"],
    ["accept-encoding", "gzip, deflate, br"],
    ["user-agent", "node"],
    ...(body === undefined ? [] : [["content-type", "text/plain;charset=UTF-8"] as const]),
    ...outgoing.headers,
  ]);
  headers.delete("transfer-encoding");
  if (body === undefined) headers.delete("content-length");
  else headers.set("content-length", String(Buffer.byteLength(body)));
  const client = url.protocol === "https:" ? process.getBuiltinModule("https") : process.getBuiltinModule("http");
  return new Promise((resolve, reject) => {
    let isAnswered = false;
    const request = client.request(url, { method, headers: Object.fromEntries(headers), signal }, (message) => {
      isAnswered = true;
      resolve(message);
    });
    request.on("error", (error: NodeJS.ErrnoException) => {
      // A server may close an idle connection just as it is used again. Only a request that changes nothing is repeated.
      const isStale = !isAnswered && request.reusedSocket && error.code === "ECONNRESET";
      if (isStale && (method === "GET" || method === "HEAD")) resolve(byNode(outgoing, signal));
      else reject(error);
    });
    request.on("upgrade", (_, socket) => {
      socket.destroy();
      reject(new Error("the server switched to another protocol"));
    });
    request.end(body === undefined ? undefined : Buffer.from(body));
  });
}

async function bytesOf(message: IncomingMessage): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  for await (const chunk of message) chunks.push(chunk);
  let bytes: Uint8Array = Buffer.concat(chunks);
  for (const coding of message.headers["content-encoding"]?.toLowerCase().split(",").reverse() ?? [])
    if (bytes.length > 0) bytes = await inflated(bytes, coding.trim());
  return bytes;
}

/** A coding that is not known is left as it is. */
async function inflated(bytes: Uint8Array, coding: string): Promise<Uint8Array> {
  const { gunzip, inflate, inflateRaw, brotliDecompress } = process.getBuiltinModule("zlib");
  const { promisify } = process.getBuiltinModule("util");
  if (coding === "gzip" || coding === "x-gzip") return promisify(gunzip)(bytes);
  // Some servers leave out the zlib header.
  if (coding === "deflate") return promisify((bytes[0] & 15) === 8 ? inflate : inflateRaw)(bytes);
  return coding === "br" ? promisify(brotliDecompress)(bytes) : bytes;
}
