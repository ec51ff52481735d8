// Babel's generator needs only the tables and the `isX` tests of @babel/types, but loading that package builds a
// validator for every field of every node. The bundle gets the tables ready made instead, and a quicker recorder
// of source maps.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);

/** The names that the generator takes from the package, which it always does as `const { ... } = _t`. */
function namesUsed() {
  const folder = dirname(require.resolve("@babel/generator"));
  const names = new Set();
  for (const file of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".js"))) {
    const text = readFileSync(join(folder, file), "utf8");
    if (!text.includes('require("@babel/types")')) continue;
    const taken = /^var _t = require\("@babel\/types"\);$[\s\S]*?^const \{([^}]+)\} = _t;$/m.exec(text);
    if (!taken || /\b_t\./.test(text)) throw new Error(`@babel/generator's ${file} uses @babel/types in a new way`);
    for (const name of taken[1].split(",")) names.add(name.trim());
  }
  return [...names];
}

function leanTypes() {
  const types = require("@babel/types");
  const definitionOf = (name) => {
    if (name === "VISITOR_KEYS") return JSON.stringify(types.VISITOR_KEYS);
    // Only `experimental_preserveFormat` walks the tree.
    if (name === "traverseFast") return "undefined";
    if (!/^is[A-Z]/.test(name)) throw new Error(`@babel/generator now needs ${name} of @babel/types`);
    return `among(${JSON.stringify(Object.keys(types.VISITOR_KEYS).filter((type) => types[name]({ type })))})`;
  };
  const among = `function among(types) {
    const set = new Set(types);
    return (node, fields) => set.has(node?.type) && (!fields || Object.keys(fields).every((key) => node[key] === fields[key]));
  }`;
  return [among, ...namesUsed().map((name) => `exports.${name} = ${definitionOf(name)};`)].join("\n");
}

const MAP_RECORDER = fileURLToPath(new URL("../src/emit/map-recorder.ts", import.meta.url));

/** An esbuild plugin. */
export const leanBabel = {
  name: "lean-babel",
  setup(bundler) {
    bundler.onResolve({ filter: /^@babel\/types$/ }, ({ path }) => ({ path, namespace: "lean-babel" }));
    bundler.onResolve({ filter: /^\.\/source-map\.js$/ }, ({ importer }) =>
      importer === require.resolve("@babel/generator") ? { path: MAP_RECORDER } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: "lean-babel" }, () => ({ contents: leanTypes() }));
  },
};
