/** Node's module hooks, which run in a thread of their own. */
import { realpathSync, writeSync } from "node:fs";
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { isError } from "../diagnostics/index.ts";
import { Loader, RUNTIME_SCHEME, renderAll, runtimeUrl, settingsOf, withInlineMap } from "../project/index.ts";

const loader = new Loader(settingsOf({}), false);

/** After the path of the file that Node was told to run. */
const MAIN = "?main";

let isMainProgram = true;

export const initialize: InitializeHook<boolean> = (isMainThread) => {
  isMainProgram = isMainThread;
};

export const resolve: ResolveHook = (specifier, context, next) => {
  if (specifier.startsWith(RUNTIME_SCHEME))
    return next(runtimeUrl(specifier.slice(RUNTIME_SCHEME.length)).href, context);
  return next(context.parentURL === undefined && specifier.endsWith(".ori") ? specifier + MAIN : specifier, context);
};

export const load: LoadHook = (address, context, next) => {
  const url = new URL(address);
  if (url.protocol !== "file:" || !url.pathname.endsWith(".ori")) return next(address, context);
  const path = realpathSync(fileURLToPath(url));
  const { code, map, diagnostics, news } = loader.load(path, url.search);
  if (code === undefined) {
    const error = new SyntaxError(`Ori code does not compile\n${renderAll(diagnostics.filter(isError))}`);
    // The compiler's own frames would only bury the message.
    throw Object.assign(error, { stack: String(error) });
  }
  // This thread's `console` loses what it has not yet passed on when the program ends.
  if (news.length > 0 && isMainProgram) writeSync(2, `${renderAll(news)}\n`);
  const source = url.search === MAIN ? loader.launcherFor(path) : withInlineMap(code, map);
  if (source === undefined) throw new Error(`${path} has no \`@main\` to run`);
  return { format: "module", source, shortCircuit: true };
};
