// What the tools that `require` their plugins and modules need: webpack's loader, Jest's transform and the runtime.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, transform } from "esbuild";

export async function writeCommonJs(options, dist, { bundledRuntime }) {
  await build({
    ...options,
    entryPoints: ["src/load.ts"],
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
  const passOn = (name) => `module.exports = require("./load.cjs").entries.${name};\n`;
  writeFileSync(join(dist, "webpack.cjs"), passOn("webpack.default"));
  writeFileSync(join(dist, "jest.cjs"), passOn("jest"));

  const folder = join(dist, "commonjs");
  mkdirSync(folder);
  const names = readdirSync(join(dist, "runtime")).flatMap((file) => /^(.*)\.mjs$/.exec(file)?.[1] ?? []);
  await Promise.all(
    names.map(async (name) => {
      const text = bundledRuntime(name, false).replace(/"(\.\/[\w.-]+)\.mjs"/g, '"$1.cjs"');
      const { code } = await transform(text, { format: "cjs", platform: "node", banner: '"use strict";' });
      writeFileSync(join(folder, `${name}.cjs`), code);
    }),
  );
}
