// The default `Http` of std.net.http.
import { type Int, native, type Option, type Result } from "./core.ts";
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

function answerOf({ status, headers: given }: Response, bytes: ArrayBuffer): Result<Answer, HttpError> {
  const headers = new Map([...given.keys()].map((name) => [name, given.get(name) ?? ""]));
  const charset = /;\s*charset="?([\w.:-]+)/i.exec(headers.get("content-type") ?? "")?.[1] ?? "utf-8";
  try {
    return ok({ status, headers, body: new TextDecoder(charset, { fatal: true }).decode(bytes) });
  } catch {
    return err({ $tag: "ParseError", value: `its body is not ${charset} text` });
  }
}

async function perform(client: Client, question: Question, signal: AbortSignal): Promise<Result<Answer, HttpError>> {
  const url = locate(question.url);
  if (!url) return err({ $tag: "InvalidUrl", value: question.url });
  let $tag: "IoError" | "ConnectionFailed" = "IoError";
  try {
    const headers = new Headers();
    for (const [name, value] of [...native(client.headers), ...native(question.headers)]) headers.set(name, value);
    const body = question.body.$tag === "Some" ? question.body.value : undefined;
    const request = new Request(url, { method: question.method.$tag, headers, body });
    $tag = "ConnectionFailed";
    const response = await fetch(request, { signal });
    $tag = "IoError";
    return answerOf(response, await response.arrayBuffer());
  } catch (error) {
    return err(signal.aborted ? { $tag: "Timeout" } : { $tag, value: causeOf(error) });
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
