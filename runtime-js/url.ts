// The parser of std.net.url, which is the host's.
import { NONE, type Option, some } from "./core.ts";

type Url = Readonly<
  Record<"scheme" | "username" | "password" | "path", string> &
    Record<"host" | "query" | "fragment", Option<string>> & { port: Option<number> }
>;

/** What follows the first `mark`. The host's `search` and `hash` do not tell an empty part from none. */
function after(text: string, mark: string): Option<string> {
  return text.includes(mark) ? some(text.slice(text.indexOf(mark) + 1)) : NONE;
}

function parsed(text: string, base: string | undefined): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

export function parseUrl(text: string, base: Option<string>): Option<Url> {
  const url = parsed(text, base.$tag === "Some" ? base.value : undefined);
  if (!url) return NONE;
  const { href, protocol, username, password } = url;
  return some({
    scheme: protocol.slice(0, -1),
    username,
    password,
    host: href.startsWith("//", protocol.length) ? some(url.hostname) : NONE,
    port: url.port === "" ? NONE : some(Number(url.port)),
    path: url.pathname,
    query: after(href.split("#")[0], "?"),
    fragment: after(href, "#"),
  });
}

export function parseQuery(query: string): readonly (readonly [string, string])[] {
  // The host drops one leading "?", which here would be part of a name.
  return [...new URLSearchParams(`?${query}`)];
}

export function buildQuery(pairs: readonly (readonly [string, string])[]): string {
  return String(new URLSearchParams(pairs as [string, string][]));
}
