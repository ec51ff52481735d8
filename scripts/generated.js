// The modules of src/generated.d.ts that every bundle of the compiler needs: its matchers and the standard library.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { grammar } from "ohm-js";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (...path) => readFileSync(join(root, ...path), "utf8");

async function matcherSources() {
  const outfile = join(root, `dist/generator-${process.pid}.js`);
  const contents = `export * from "./generator.ts"; export * from "./actions.ts";`;
  const stdin = { contents, resolveDir: join(root, "src/syntax") };
  await build({ stdin, bundle: true, format: "esm", packages: "external", logLevel: "warning", outfile });
  const { generateMatcher, MATCHER_OPTIONS } = await import(pathToFileURL(outfile));
  rmSync(outfile);
  const ori = grammar(read("grammar/ori.ohm"));
  return {
    "#matcher": generateMatcher(ori, MATCHER_OPTIONS),
    "#concrete-matcher": generateMatcher(ori, { ...MATCHER_OPTIONS, concrete: true }),
  };
}

/** A file is a module, and so is a folder named `prelude`, whose files are read as one. */
export function standardModules() {
  const modules = {};
  for (const entry of readdirSync(join(root, "runtime-js/std"), { recursive: true }).sort()) {
    const path = entry.replaceAll("\\", "/");
    if (!path.endsWith(".ori")) continue;
    const name = path.startsWith("prelude/") ? "std.prelude" : `std.${path.slice(0, -4).replaceAll("/", ".")}`;
    modules[name] = (name in modules ? `${modules[name]}\n` : "") + read("runtime-js/std", path);
  }
  return modules;
}

/** An esbuild plugin. `more` has further modules' sources, by name. */
export async function generatedModules(more = {}) {
  const asDefault = (value) => `export default ${JSON.stringify(value)};`;
  const sources = {
    "#grammar": asDefault(read("grammar/ori.ohm")),
    "#std": asDefault(standardModules()),
    "#version": asDefault(JSON.parse(read("package.json")).version),
    ...(await matcherSources()),
    ...more,
  };
  return {
    name: "generated",
    setup(bundler) {
      bundler.onResolve({ filter: /^#/ }, ({ path }) =>
        path in sources ? { path, namespace: "generated" } : undefined,
      );
      bundler.onLoad({ filter: /^#/, namespace: "generated" }, ({ path }) => ({
        contents: sources[path],
        resolveDir: root,
      }));
    },
  };
}
