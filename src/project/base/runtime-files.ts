/** The runtime and the compiled standard library, as they ship beside the compiler. */
import { readFileSync } from "node:fs";

type Extension = ".mjs" | ".d.mts";

const texts = new Map<string, string>();

export function runtimeUrl(name: string, extension: Extension = ".mjs"): URL {
  return new URL(`runtime/${name}${extension}`, import.meta.url);
}

export function commonJsRuntimeUrl(name: string): URL {
  return new URL(`commonjs/${name}.cjs`, import.meta.url);
}

export function runtimeText(name: string, extension: Extension = ".mjs"): string {
  const text = texts.get(name + extension) ?? readFileSync(runtimeUrl(name, extension), "utf8");
  texts.set(name + extension, text);
  return text;
}

/** The named modules, and those that their files of this kind import. */
export function runtimeClosure(names: Iterable<string>, extension: Extension): Set<string> {
  const all = new Set(names);
  for (const name of all)
    for (const [, other] of runtimeText(name, extension).matchAll(/"\.\/([\w.-]+)\.mjs"/g)) all.add(other);
  return all;
}
