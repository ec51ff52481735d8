import * as modules from "node:module";
import { isMainThread } from "node:worker_threads";

type Hooks = typeof import("./register-hooks.ts");

const { register, registerHooks } = modules as typeof modules & {
  registerHooks?(hooks: Pick<Hooks, "resolve" | "load">): void;
};
const hooksUrl = new URL("register-hooks.js", import.meta.url).href;

if ("bun" in process.versions || "deno" in process.versions)
  throw new Error("ori2js/register needs Node's module hooks; here, use `ori2js run` or `ori2js build`");

process.setSourceMapsEnabled(true);
// Node 25 deprecates `register`. Before that, hooks in this thread can upset those that other tools run in Node's own.
if (registerHooks && Number.parseInt(process.versions.node, 10) >= 25) {
  const { initialize, resolve, load }: Hooks = await import(hooksUrl);
  initialize(isMainThread);
  registerHooks({ resolve, load });
} else register(hooksUrl, { data: isMainThread });
