/**
 * Runs the compiler's bundle as a script, since only a script can start from V8's cache of its bytecode.
 * The build writes that cache. On another system or version of Node there is none, and V8 compiles the source.
 */
import { createRequire } from "node:module";

// To import one of Node's modules is to load all its lazy parts, such as the streams of `fs`.
const load = createRequire(import.meta.url);
const { existsSync, readFileSync }: typeof import("node:fs") = load("node:fs");
const { fileURLToPath }: typeof import("node:url") = load("node:url");
const { Script }: typeof import("node:vm") = load("node:vm");

const { crc32 }: Partial<typeof import("node:zlib")> = load("node:zlib");

const filename = fileURLToPath(new URL("compiler.js", import.meta.url));
const source = readFileSync(filename);
// V8 takes a cache for its own if the source has the right length, so an edit must change the cache's name.
const key = [process.version, process.platform, process.arch, crc32?.(source)].join("-");
export const cachePath: string = `${filename}.${key}.cache`;

export const script: InstanceType<typeof Script> = new Script(source.toString(), {
  filename,
  cachedData: crc32 && existsSync(cachePath) ? readFileSync(cachePath) : undefined,
});

export const entries: typeof import("./entries.ts") = script.runInThisContext()(load, import.meta.url);
