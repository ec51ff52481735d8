// Bundles the language server on its own, so that no other command pays to load it.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, transform } from "esbuild";
import { withAssignForSpread } from "./compiler-script.js";

/** The server makes no code. This lets esbuild leave out the phases that do, and Babel with them. */
export const frontEndOnly = {
  name: "front-end-only",
  setup(bundler) {
    bundler.onResolve({ filter: /\/(?:lower|optimize|emit)\/index\.ts$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path),
      sideEffects: false,
    }));
  },
};

/** Gives esbuild's result. */
export async function bundleLanguageServer(options, dist, standardModules) {
  const result = await build({
    ...options,
    entryPoints: ["src/cli/lsp-stdio.ts"],
    format: "cjs",
    define: { "import.meta.url": "__filename" },
    supported: { "object-rest-spread": false },
    plugins: [frontEndOnly, ...options.plugins],
    write: false,
  });
  const { code } = await transform(withAssignForSpread(result.outputFiles[0].text), { minifyWhitespace: true });
  mkdirSync(join(dist, "std"), { recursive: true });
  writeFileSync(join(dist, "language-server.cjs"), code);
  for (const [name, text] of Object.entries(standardModules)) writeFileSync(join(dist, `std/${name}.ori`), text);
  return result;
}
