/**
 * How compiled code reaches an export. Declarations do not say: the same ones describe an ES module and a CommonJS one.
 * An import of a name that is not there would keep the whole program from loading, so the JavaScript is looked at.
 */
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { resolve } from "node:path";
import { buildSync } from "esbuild";

/** The path of an export from the module's namespace, or undefined if it does not exist. "export=" is the module itself. */
export type Linker = (name: string) => string | undefined;

function throughDefault(name: string): string {
  return name === "export=" || name === "default" ? "default" : `default.${name}`;
}

/** Undefined if the JavaScript cannot be found or read. It is parsed, and never run. */
export function linkerOf(specifier: string, folder: string): Linker | undefined {
  // The declarations may be of a later Node.
  if (isBuiltin(specifier)) return throughDefault;
  try {
    const { metafile } = buildSync({
      entryPoints: [specifier],
      absWorkingDir: folder,
      bundle: true,
      write: false,
      metafile: true,
      format: "esm",
      platform: "node",
      conditions: [],
      logLevel: "silent",
      loader: { ".node": "empty" },
      outdir: "unwritten",
    });
    const { entryPoint = "", exports = [] } = Object.values(metafile.outputs).find((output) => output.entryPoint) ?? {};
    if (metafile.inputs[entryPoint].format === "esm")
      return (name) => (name === "export=" ? "default" : exports.includes(name) ? name : undefined);
    // Node and bundlers agree on what is assigned to `exports`, and on `default` unless a compiler marked it `__esModule`.
    const text = readFileSync(resolve(folder, entryPoint), "utf8");
    const isCompiled = text.includes("__esModule");
    const isAssigned = (name: string): boolean =>
      text.includes(`exports.${name} =`) || text.includes(`(exports, "${name}"`);
    return (name) =>
      name === "default" && isCompiled && isAssigned(name)
        ? "default.default"
        : name !== "default" && isAssigned(name) && isCompiled
          ? name
          : throughDefault(name);
  } catch {
    return undefined;
  }
}

/** For JavaScript that is not there to look at. */
export function trusting(isAssignedWhole: boolean): Linker {
  return isAssignedWhole ? throughDefault : (name) => name;
}
