/** Node's module hooks. They never wait, so they serve in a thread of their own and in the program's. */
import { writeSync } from "node:fs";
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { isError } from "../diagnostics/index.ts";
import {
  escapePath,
  isRelative,
  Loader,
  MAIN,
  PART,
  PLUGIN_DIALECT,
  RUNTIME_SCHEME,
  realPath,
  renderAll,
  runtimeUrl,
  settingsOf,
  withInlineMap,
} from "../project/index.ts";

const loader = new Loader(settingsOf({}), {
  ...PLUGIN_DIALECT,
  isBundled: false,
  foreign: (specifier) => (isRelative(specifier) ? escapePath(specifier) : specifier),
});

let isMainProgram = true;

export const initialize: InitializeHook<boolean> = (isMainThread) => {
  isMainProgram = isMainThread;
};

/**
 * To import `a.ori?2` is to ask for the file as it is now. Its code may hold copies of that of the modules it uses, so
 * those are loaded again too: the query travels down to them as a fragment.
 */
function editionOf({ search, hash }: URL): string {
  return search === "" || PART.test(`.ori${search}`) ? hash : `#${search.slice(1)}${hash.slice(1)}`;
}

export const resolve: ResolveHook = (specifier, context, next) => {
  const { parentURL } = context;
  if (specifier.startsWith(RUNTIME_SCHEME))
    return next(runtimeUrl(specifier.slice(RUNTIME_SCHEME.length)).href, context);
  if (parentURL === undefined) return next(specifier.endsWith(".ori") ? specifier + MAIN : specifier, context);
  return next(PART.test(specifier) ? specifier + editionOf(new URL(parentURL)) : specifier, context);
};

export const load: LoadHook = (address, context, next) => {
  if (!/^file:[^?#]*\.ori(?:$|[?#])/.test(address)) return next(address, context);
  const url = new URL(address);
  const path = realPath(fileURLToPath(url));
  if (editionOf(url) !== "" && !PART.test(`.ori${url.search}`)) loader.refresh();
  const { code, map, diagnostics, news } = loader.load(path, url.search);
  if (code === undefined) {
    const error = new SyntaxError(`Ori code does not compile\n${renderAll(diagnostics.filter(isError))}`);
    // The compiler's own frames would only bury the message.
    throw Object.assign(error, { stack: String(error) });
  }
  // The `console` of the hooks' thread loses what it has not yet passed on when the program ends.
  if (news.length > 0 && isMainProgram) writeSync(2, `${renderAll(news)}\n`);
  return { format: "module", source: withInlineMap(code, map), shortCircuit: true };
};
