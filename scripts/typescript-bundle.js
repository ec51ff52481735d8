// What `ori2js bind` reads declarations with: TypeScript 5, whose checker has an API, and the declarations that a
// project may lack. They ship in dist/, since a dependency on TypeScript would put its `tsc` in place of the user's.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

export const BUNDLED_FOR_BIND = ["node_modules/typescript-5", "node_modules/@types/node", "node_modules/undici-types"];

/** The plugin by which src/bind gets the bundled TypeScript. */
export const bundledTypeScript = {
  name: "bundled-typescript",
  setup(bundler) {
    bundler.onResolve({ filter: /^typescript-5$/ }, () => ({ path: "./typescript.cjs", external: true }));
  },
};

function declarations(root) {
  const isWanted = (path) =>
    /\.d\.ts$|^package\.json$/.test(path) && !/webworker|scripthost|\.full\.|typescript\.d|tsserver|^ts\d/.test(path);
  const entries = BUNDLED_FOR_BIND.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .map((path) => path.replaceAll("\\", "/"))
      .filter(isWanted)
      .sort()
      .map((path) => [
        `${folder.replace(/^node_modules\/|-5$/g, "")}/${path}`,
        readFileSync(join(root, folder, path), "utf8"),
      ]),
  );
  return gzipSync(JSON.stringify(Object.fromEntries(entries)), { level: 9 });
}

/** Minifying takes seconds, and gives the same until a version changes, so the result is kept. */
export async function shipTypeScript(root, dist) {
  const versions = BUNDLED_FOR_BIND.map(
    (folder) => JSON.parse(readFileSync(join(root, folder, "package.json"))).version,
  );
  const kept = join(root, "node_modules/.cache", `ori2js-typescript-${versions.join("-")}`);
  if (!existsSync(kept)) {
    const making = `${kept}.part`;
    rmSync(making, { recursive: true, force: true });
    mkdirSync(making, { recursive: true });
    writeFileSync(join(making, "declarations.json.gz"), declarations(root));
    await build({
      entryPoints: [join(root, "node_modules/typescript-5/lib/typescript.js")],
      outfile: join(making, "typescript.cjs"),
      platform: "node",
      minify: true,
      logLevel: "error",
    });
    renameSync(making, kept);
  }
  cpSync(kept, dist, { recursive: true });
}
