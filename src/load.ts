/**
 * Runs the compiler's bundle as a script, since only a script can start from V8's cache of its bytecode.
 * The build writes that cache. Under another version of Node there is none, and V8 compiles the source.
 */
import { createRequire } from "node:module";

// To import one of Node's modules is to load all its lazy parts, such as the streams of `fs`.
const load = createRequire(import.meta.url);
const { existsSync, readFileSync }: typeof import("node:fs") = load("node:fs");
const { fileURLToPath }: typeof import("node:url") = load("node:url");
const { Script }: typeof import("node:vm") = load("node:vm");

const filename = fileURLToPath(new URL("compiler.js", import.meta.url));
export const cachePath: string = `${filename}.${process.version}-${process.arch}.cache`;

export const script: InstanceType<typeof Script> = new Script(readFileSync(filename, "utf8"), {
  filename,
  cachedData: existsSync(cachePath) ? readFileSync(cachePath) : undefined,
});

export const entries: typeof import("./entries.ts") = script.runInThisContext()(load, import.meta.url);
