import { isError, render } from "../diagnostics/index.ts";
import { type Host, STANDARD_MODULES } from "../resolve/index.ts";
import { analyse } from "./analyse.ts";
import { type GeneratedModule, generate, type Layout } from "./generate.ts";

const NO_FILES: Host = {
  resolve: () => ({ message: "the standard library imports no files" }),
  load: (path) => {
    throw new Error(`${path} is not a standard module`);
  },
};

const SIBLINGS: Layout = {
  moduleSpecifier: (_, to) => `./${to.standardName}.mjs`,
  runtimeSpecifier: (_, name) => `./${name}.mjs`,
  foreignSpecifier: (_, path) => path,
  sourcePath: () => undefined,
};

/** The standard modules are compiled once, when ori2js is built, and ship with the runtime. */
export function compileStandardLibrary(names = STANDARD_MODULES): GeneratedModule[] {
  const analysis = analyse(names, NO_FILES, {
    os: "any",
    arch: "any",
    family: "any",
    debug: false,
    features: [],
  });
  const text = analysis.diagnostics
    .map((one) => render(one, { colour: false, displayPath: (path) => path }))
    .join("\n");
  if (analysis.diagnostics.some(isError)) throw new Error(`the standard library does not compile:\n${text}`);
  return generate(analysis, { layout: SIBLINGS, declarations: SIBLINGS, optimize: true });
}
