/** From Node's requests to Ori's, and from Ori's responses to Node's. */
import type * as http from "node:http";
import { type Int, NONE, native, type Option, some } from "../core.ts";

type Fields = ReadonlyMap<string, string>;
export type Question = Readonly<{ method: { $tag: string }; url: string; headers: Fields; body: Option<string> }>;
export type Answer = Readonly<{ status: Int; headers: Fields; body: string }>;

const METHODS = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"];
/** These describe the bytes on the wire, which the server decides. A wrong length would spill into the next response. */
const FRAMING = ["content-length", "transfer-encoding", "content-encoding", "trailer"];

const REFUSALS = {
  400: "the body is not UTF-8 text",
  413: "the body is too large",
  500: "internal server error",
  501: "this method is not supported",
  503: "the server could not answer in time",
};

export function refusal(status: keyof typeof REFUSALS): Answer {
  return { status, headers: new Map(), body: `${REFUSALS[status]}\n` };
}

function headersOf({ rawHeaders }: http.IncomingMessage): Fields {
  const headers = new Map<string, string>();
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const [name, value] = [rawHeaders[at].toLowerCase(), rawHeaders[at + 1]];
    headers.set(name, headers.has(name) ? `${headers.get(name)}${name === "cookie" ? "; " : ", "}${value}` : value);
  }
  return headers;
}

/** The whole request, or the answer that refuses it. It never settles if the client leaves first. */
export function receive(message: http.IncomingMessage, largestBody: number): Promise<Question | Answer> {
  return new Promise((resolve) => {
    const { method = "", url = "" } = message;
    const headers = headersOf(message);
    if (!METHODS.includes(method)) resolve(refusal(501));
    if (Number(headers.get("content-length")) > largestBody) resolve(refusal(413));
    const chunks: Buffer[] = [];
    let size = 0;
    // What is over the limit is read and dropped, since a client that is still sending may not hear the refusal.
    message.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= largestBody) chunks.push(chunk);
      else resolve(refusal(413));
    });
    message.on("end", () => {
      const hasBody = headers.has("content-length") || headers.has("transfer-encoding");
      try {
        const text = new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(chunks));
        resolve({ method: { $tag: method }, url, headers, body: hasBody ? some(text) : NONE });
      } catch {
        resolve(refusal(400));
      }
    });
  });
}

/** Why a response cannot be sent, if so. The characters are those of RFC 9110, which allow no line break. */
export function faultOf({ status, headers }: Answer): string | undefined {
  if (status < 200 || status > 599) return `a response cannot have the status ${status}`;
  for (const [name, value] of native(headers)) {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return `${JSON.stringify(name)} cannot name a header`;
    if (!/^[\t -~\x80-\xff]*$/.test(value)) return `the header ${name} has a control character, or one beyond Latin-1`;
  }
  return undefined;
}

export function transmit(target: http.ServerResponse, { status, headers, body }: Answer): void {
  const bytes = Buffer.from(body);
  if (bytes.length > 0) target.setHeader("content-type", "text/plain; charset=utf-8");
  for (const [name, value] of native(headers)) if (!FRAMING.includes(name.toLowerCase())) target.setHeader(name, value);
  if (status !== 204 && status !== 304) target.setHeader("content-length", bytes.length);
  target.statusCode = Number(status);
  target.end(bytes);
}
