// How the compiler is bundled to run with no Node: as dist/browser.js, and in the playground's worker.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compress, init } from "@bokuweb/zstd-wasm";
import { standardModules } from "./generated.js";
import { leanBabel } from "./lean-babel.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/** The text of each file of the built runtime, by name. */
export function runtimeFiles() {
  const folder = join(root, "dist/runtime");
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

async function packedTexts() {
  await init();
  // src/browser/runtime.ts makes the standard modules, but for the prelude's code, which is large and often needed.
  const shipped = Object.entries(runtimeFiles()).filter(
    ([name]) => !name.startsWith("std.") || name === "std.prelude.mjs",
  );
  const json = JSON.stringify({ standard: standardModules(), runtime: Object.fromEntries(shipped) });
  return Buffer.from(compress(Buffer.from(json), 19)).toString("base64");
}

const standIns = {
  name: "stand-ins",
  setup(bundler) {
    const supply = (filter, namespace, contents) => {
      bundler.onResolve({ filter }, () => ({ path: namespace, namespace }));
      bundler.onLoad({ filter: /^/, namespace }, async () => ({ contents: await contents(), resolveDir: root }));
    };
    supply(/^#packed-texts$/, "packed", async () => `export default "${await packedTexts()}"`);
    supply(/^#std$/, "std", () => 'export { standard as default } from "./src/browser/texts.ts"');
    supply(/^#explain$/, "explain", () => 'export * from "./src/syntax/reference.ts"');
    supply(/^node:path$/, "path", () => 'module.exports = require("path-browserify")');
    // As CommonJS, so that code which is left out may import names that have no stand-in.
    supply(
      /^(?:node:(?:fs|url|module)|#resolve-module)$/,
      "machine",
      () => 'module.exports = require("./src/browser/no-machine.ts")',
    );
  },
};

/** What writes files, watches them or runs programs is not used, and goes with the modules that it imports. */
const leaveOutTheRest = {
  name: "leave-out-the-rest",
  setup(bundler) {
    bundler.onResolve({ filter: /^(?:node:|#|esbuild$)/ }, ({ path }) => ({
      path,
      external: true,
      sideEffects: false,
    }));
    bundler.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) => {
      const file = join(resolveDir, path);
      const isOptional = ["src/project", "runtime-js"].some((folder) => file.startsWith(join(root, folder)));
      return isOptional ? { path: file, sideEffects: false } : undefined;
    });
  },
};

/** esbuild's options. `generated` is the plugin that supplies the matcher and the standard library. */
export function browserOptions(generated) {
  return {
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    platform: "browser",
    target: "es2023",
    minify: true,
    charset: "utf8",
    logLevel: "warning",
    metafile: true,
    inject: [join(root, "src/browser/globals.ts")],
    define: { "import.meta.url": '"file:///ori2js/"' },
    plugins: [standIns, generated, leanBabel, leaveOutTheRest],
  };
}
