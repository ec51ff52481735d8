/** The JavaScript that `extern "js" from` names. */
import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { moduleResolve } from "#resolve-module";
import type { Module } from "../../resolve/index.ts";
import { isRelative } from "./imports.ts";

export function foreignSpecifiersOf({ declarations }: Module): string[] {
  return declarations.flatMap((declaration) => (declaration.kind === "extern" ? (declaration.from ?? []) : []));
}

/** The files that a module names by a relative path. */
export function foreignFilesOf(module: Module): string[] {
  return foreignSpecifiersOf(module)
    .filter(isRelative)
    .map((specifier) => resolve(dirname(module.file.path), specifier));
}

/** A relative path as an `import` spells it: in a URL, `#`, `?` and `%` would mean something. */
export function escapePath(path: string): string {
  return path.replace(/[%#?\\\n\r\t]/g, encodeURIComponent);
}

/** What this host asks of a package's `exports`. */
function conditions(): Set<string> {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  const hosts = ["bun", "deno"].filter((host) => host in process.versions);
  return new Set([
    ...["node", "import", ...hosts],
    ...(Reflect.get(process.features, "require_module") ? ["module-sync"] : []),
    ...(/--no-addons\b/.test(flags) ? [] : ["node-addons"]),
    ...[...flags.matchAll(/(?:^| )(?:-C +|--conditions[= ]+)"?([^\s"]+)/g)].map(([, name]) => name),
  ]);
}

/** The URL that an import in the file `from` would reach, if any. */
export function resolveForeign(from: string, specifier: string): string | undefined {
  if (isBuiltin(specifier)) return specifier;
  try {
    return moduleResolve(specifier, pathToFileURL(from), conditions()).href;
  } catch {
    return undefined;
  }
}
