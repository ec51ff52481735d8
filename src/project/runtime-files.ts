/** The runtime and the compiled standard library, as they ship beside the compiler. */
import { readFileSync } from "node:fs";

export function runtimeUrl(name: string): URL {
  return new URL(`runtime/${name}.mjs`, import.meta.url);
}

export function runtimeText(name: string): string {
  return readFileSync(runtimeUrl(name), "utf8");
}

/** The text of the named modules, and of those that they import. */
export function runtimeClosure(names: Iterable<string>): Map<string, string> {
  const texts = new Map<string, string>();
  const pending = new Set(names);
  for (const name of pending) {
    const text = runtimeText(name);
    texts.set(name, text);
    for (const [, other] of text.matchAll(/"\.\/([\w.-]+)\.mjs"/g)) pending.add(other);
  }
  return texts;
}
