/** The runtime and the compiled standard library, as they ship beside the compiler. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export function runtimeUrl(name: string): URL {
  return new URL(`runtime/${name}.mjs`, import.meta.url);
}

export function runtimePath(name: string): string {
  return fileURLToPath(runtimeUrl(name));
}

/** The text of the named modules, and of those that they import. */
export function runtimeClosure(names: Iterable<string>): Map<string, string> {
  const texts = new Map<string, string>();
  const pending = new Set(names);
  for (const name of pending) {
    const text = readFileSync(runtimeUrl(name), "utf8");
    texts.set(name, text);
    for (const [, other] of text.matchAll(/"\.\/([\w.-]+)\.mjs"/g)) pending.add(other);
  }
  return texts;
}
