// Bundles the compiler as the script that src/load.ts runs, and writes the modules that pass on its exports.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/**
 * V8 can take microseconds over `{ ...node, field }`, and gives each result a hidden class of its own, which slows
 * all code that reads it. `Object.assign` does neither. It differs only on setters and on a key named `__proto__`.
 */
export function withAssignForSpread(code) {
  const helpers = /^ *var __spreadValues = [\s\S]*?^ *var __spreadProps = .*$/m;
  if (!helpers.test(code)) throw new Error("esbuild lowers object spread in a new way");
  return code.replace(helpers, "var __spreadValues = Object.assign, __spreadProps = Object.assign;");
}

/** Gives esbuild's result. */
export async function bundleScript(options, dist) {
  const result = await build({
    ...options,
    entryPoints: ["src/entries.ts"],
    format: "iife",
    globalName: "entries",
    banner: { js: '(function (require, moduleUrl) {\n"use strict";' },
    footer: { js: "return entries;\n})" },
    define: { "import.meta.url": "moduleUrl" },
    supported: { "dynamic-import": false, "object-rest-spread": false },
    write: false,
  });
  writeFileSync(join(dist, "compiler.js"), withAssignForSpread(result.outputFiles[0].text));
  return result;
}

export function writeEntryPoints({ cli: _, jest: _jest, webpack: _webpack, ...modules }, dist) {
  const opening = 'import { entries } from "./load.js";\n';
  writeFileSync(join(dist, "cli.js"), `#!/usr/bin/env node\n${opening}entries.cli.start();\n`, { mode: 0o755 });
  for (const [name, exported] of Object.entries(modules)) {
    const lines = Object.keys(exported).map((key) =>
      key === "default" ? `export default entries.${name}.default;` : `export const ${key} = entries.${name}.${key};`,
    );
    const file = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    writeFileSync(join(dist, `${file}.js`), `${opening}${lines.join("\n")}\n`);
  }
}
