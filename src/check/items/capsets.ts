/** What the names after `uses` stand for. */
import { lookupTypePath, type Module } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import type { Capability } from "../model/definitions.ts";

const SUSPENSION_NAMES: readonly string[] = ["Async", "Suspend"];

export function capabilityName(capability: Capability): string {
  return typeof capability === "string" ? capability : capability.name;
}

export function isSuspension(capability: Capability): boolean {
  return SUSPENSION_NAMES.includes(capabilityName(capability));
}

/** Expands capsets. */
export function resolveCapabilities(
  checker: Checker,
  paths: readonly Ast.Path[],
  module: Module,
  open: readonly object[] = [],
): Capability[] {
  const all = paths.flatMap((path): Capability[] => {
    const symbol = lookupTypePath(module, path);
    const last = path[path.length - 1];
    if (symbol?.kind === "trait") return [checker.traitDef(symbol)];
    if (symbol?.kind !== "capset") return [last.text];
    if (!open.includes(symbol))
      return resolveCapabilities(checker, symbol.declaration.members, symbol.module, [...open, symbol]);
    checker.report("cycle", last.span, `the capset \`${last.text}\` is cyclic: it includes itself`);
    return [];
  });
  return [...new Set(all)];
}
