/** The JavaScript that `extern "js" from` names. */
import { dirname, resolve } from "node:path";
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
