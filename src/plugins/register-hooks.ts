/** Node's module hooks, which run in a thread of their own. */
import { realpathSync, writeSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { isError } from "../diagnostics/index.ts";
import { Loader, RUNTIME_SCHEME, renderAll, runtimeUrl, settingsOf, withInlineMap } from "../project/index.ts";

const loader = new Loader(settingsOf({}), false);

export const resolve: ResolveHook = (specifier, context, next) =>
  next(
    specifier.startsWith(RUNTIME_SCHEME) ? runtimeUrl(specifier.slice(RUNTIME_SCHEME.length)).href : specifier,
    context,
  );

export const load: LoadHook = (address, context, next) => {
  const url = new URL(address);
  if (url.protocol !== "file:" || !url.pathname.endsWith(".ori")) return next(address, context);
  const { code, map, diagnostics, news } = loader.load(realpathSync(fileURLToPath(url)), url.search);
  if (code === undefined) {
    const error = new SyntaxError(`Ori code does not compile\n${renderAll(diagnostics.filter(isError))}`);
    // The compiler's own frames would only bury the message.
    throw Object.assign(error, { stack: String(error) });
  }
  // This thread's `console` loses what it has not yet passed on when the program ends.
  if (news.length > 0) writeSync(2, `${renderAll(news)}\n`);
  return { format: "module", source: withInlineMap(code, map), shortCircuit: true };
};
