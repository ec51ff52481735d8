/** The declarations that the plugins write beside the sources, so that `tsc` types `import ... from "./x.ori"`. */
import type { GeneratedModule, Layout } from "../../compile/index.ts";
import type { Module } from "../../resolve/index.ts";
import { HEADER } from "../base/mark.ts";
import { isPacked, packageHolding } from "../sources/manifests.ts";
import { specifierBetween } from "./layout.ts";
import type { OutputFile } from "./output.ts";

/** A packed library has declarations already, under the name of its JavaScript. */
function hasItsOwn({ file }: Module): boolean {
  const owner = packageHolding(file.path);
  return owner !== undefined && isPacked(owner.folder);
}

export const DECLARATIONS_BESIDE: Layout = {
  moduleSpecifier: (from, to) =>
    specifierBetween(from.file.path, to.file.path).replace(/\.ori$/, hasItsOwn(to) ? ".mjs" : ".ori"),
  runtimeSpecifier: (_, name) => `ori2js/runtime/${name}`,
  foreignSpecifier: (_, path) => path,
  sourcePath: () => undefined,
};

export function declarationsBeside({ module, declarations }: GeneratedModule): OutputFile[] {
  if (declarations === undefined || hasItsOwn(module)) return [];
  return [{ path: `${module.file.path.replace(/\.ori$/, "")}.d.ori.ts`, text: HEADER + declarations }];
}
