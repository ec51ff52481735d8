import type * as childProcess from "node:child_process";
import type * as crypto from "node:crypto";
import type * as fs from "node:fs";
import type * as http from "node:http";
import type * as os from "node:os";

interface Builtins {
  child_process: typeof childProcess;
  crypto: typeof crypto;
  fs: typeof fs;
  http: typeof http;
  os: typeof os;
}

/** What a function says when `builtin` gives it nothing. */
export const NEEDS_NODE = "needs Node 20.16 or later, Deno or Bun";

/** One of Node's modules, where the host has it. An `import` would stop a bundler for browsers, even in unused code. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(`node:${name}`) as Builtins[Name] | undefined;
}
