import { compileStandardLibrary } from "../compile/index.ts";
import { STANDARD_MODULES } from "../resolve/index.ts";
import { runtime } from "./texts.ts";

const files = new Map(Object.entries(runtime));

/** The text of a file of dist/runtime. A standard module is compiled when it is first needed, to keep the download small. */
export function runtimeFile(file: string): string | undefined {
  const name = file.replace(/\.(?:mjs|d\.mts)$/, "");
  if (!files.has(file) && STANDARD_MODULES.includes(name)) {
    const [header] = runtime["core.mjs"].split("\n", 1);
    const [{ code, declarations }] = compileStandardLibrary([name]);
    files.set(`${name}.mjs`, `${header}\n${code}`).set(`${name}.d.mts`, `${header}\n${declarations}`);
  }
  return files.get(file);
}
