// The default `Http` of std.net.http.
import { type Int, native, type Option, type Result } from "./core.ts";
import { decoded, encodingOf } from "./library/http-bodies.ts";
import { type Incoming, type Outgoing, transmit } from "./library/http-transports.ts";
import { err, ok, reasonOf } from "./library/results.ts";
import { wait } from "./tasks.ts";

type Fields = ReadonlyMap<string, string>;
type Client = Readonly<{ timeout: Int; headers: Fields }>;
type Question = Readonly<{ method: { readonly $tag: string }; url: string; headers: Fields; body: Option<string> }>;
type Answer = Readonly<{ status: number; headers: Fields; body: string }>;
type HttpError = Readonly<
  { $tag: "Timeout" } | { $tag: "ConnectionFailed" | "InvalidUrl" | "ParseError" | "IoError"; value: string }
>;

const LONGEST_TIMER = 2 ** 31 - 1;

/** In a page, a URL may be relative to the page's own. */
function locate(url: string): URL | undefined {
  try {
    const { location } = globalThis as { location?: { href: string } };
    const found = new URL(url, location?.href);
    return ["http:", "https:"].includes(found.protocol) ? found : undefined;
  } catch {
    return undefined;
  }
}

/** Node's "fetch failed" keeps its reason in `cause`, which holds one error for each address that it tried. */
function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  return error instanceof Error && error.cause ? causeOf(error.cause) : reasonOf(error);
}

function answerOf({ status, headers: given }: Incoming, bytes: Uint8Array): Result<Answer, HttpError> {
  const headers = new Map<string, string>();
  for (const [name, value] of given.toSorted(([a], [b]) => Number(a > b) - Number(a < b)))
    headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value);
  const encoding = encodingOf(bytes, headers.get("content-type"));
  const body = decoded(bytes, encoding);
  return body === undefined
    ? err({ $tag: "ParseError", value: `its body is not ${encoding} text` })
    : ok({ status, headers, body });
}

/** The messages quote no value, which may be a secret. */
function outgoingOf(client: Client, question: Question, url: URL): Outgoing {
  const headers = new Map<string, string>();
  if (url.username || url.password) {
    const credentials = `${url.username}:${url.password}`;
    const bytes = credentials.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    headers.set("authorization", `Basic ${btoa(bytes)}`);
    [url.username, url.password] = ["", ""];
  }
  for (const [name, given] of [...native(client.headers), ...native(question.headers)]) {
    const value = given.trim();
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new Error(`${JSON.stringify(name)} is an invalid header name`);
    if (/[^\t -~\x80-\xff]/.test(value)) throw new Error(`invalid header value for "${name}"`);
    headers.set(name.toLowerCase(), value);
  }
  const [method, body] = [question.method.$tag, question.body.$tag === "Some" ? question.body.value : undefined];
  if (body !== undefined && (method === "GET" || method === "HEAD"))
    throw new Error(`a ${method} request cannot have a body`);
  return { url, method, headers, body };
}

async function perform(client: Client, question: Question, signal: AbortSignal): Promise<Result<Answer, HttpError>> {
  const url = locate(question.url);
  if (!url) return err({ $tag: "InvalidUrl", value: question.url.replace(/^((?:[^/]*\/\/)?[^/:]*:).*@/s, "$1***@") });
  let $tag: "IoError" | "ConnectionFailed" = "IoError";
  try {
    const outgoing = outgoingOf(client, question, url);
    $tag = "ConnectionFailed";
    const incoming = await transmit(outgoing, signal);
    $tag = "IoError";
    return answerOf(incoming, await incoming.bytes());
  } catch (error) {
    return err(signal.aborted ? { $tag: "Timeout" } : { $tag, value: causeOf(error) || "the host's `fetch` failed" });
  }
}

export function exchange(client: Client, question: Question): Promise<Result<Answer, HttpError>> {
  return wait((resolve, reject) => {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), Math.min(Number(client.timeout) / 1e6, LONGEST_TIMER));
    perform(client, question, controller.signal)
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
    return () => {
      controller.abort();
      return true;
    };
  });
}
