// Builds the playground as a static site. Usage: node playground/build.js [FOLDER], by default playground/dist.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { bundledRuntime } from "../dist/internals.js";
import { browserOptions, runtimeFiles } from "../scripts/browser.js";
import { generatedModules } from "../scripts/generated.js";
import { licencesOf } from "../scripts/notices.js";

const here = fileURLToPath(new URL(".", import.meta.url));

/** Each file's first line is its title. */
export function tour() {
  return readdirSync(join(here, "tour"))
    .sort()
    .map((file) => {
      const text = readFileSync(join(here, "tour", file), "utf8");
      return { name: file.replace(/^\d+-|\.ori$/g, ""), title: /^\/\/ (.*)/.exec(text)[1], text };
    });
}

/** The runtime's modules that need no Node, by name. They are not bundled, so that a task's worker can import them. */
function webRuntime() {
  const texts = new Map();
  for (const [file, text] of Object.entries(runtimeFiles())) {
    const name = file.replace(/\.mjs$/, "");
    if (name !== file) texts.set(name, name === "location" ? text : bundledRuntime(name, true));
  }
  const isUsable = (text) =>
    [...text.matchAll(/^(?:import|export|\}).*?"(?:\.\/(.*)\.mjs|node:.*)";$/gm)].every(([, name]) => texts.has(name));
  for (let size = 0; size !== texts.size; ) {
    size = texts.size;
    for (const [name, text] of texts) if (!isUsable(text)) texts.delete(name);
  }
  return texts;
}

export async function buildSite(outdir = join(here, "dist")) {
  const runtime = webRuntime();
  mkdirSync(join(outdir, "runtime"), { recursive: true });
  for (const [name, text] of runtime) writeFileSync(join(outdir, `runtime/${name}.mjs`), text);
  for (const file of ["index.html", "style.css"]) copyFileSync(join(here, file), join(outdir, file));
  const generated = await generatedModules({
    "#tour": `export default ${JSON.stringify(tour())}`,
    "#web-runtime": `export default ${JSON.stringify([...runtime.keys()])}`,
  });
  const options = browserOptions(generated);
  const plain = { ...options, inject: [], define: {}, plugins: [generated] };
  const entries = (...names) => names.map((name) => join(here, `src/${name}.ts`));
  const results = await Promise.all([
    build({ ...options, entryPoints: entries("compiler"), outdir }),
    build({ ...plain, entryPoints: entries("page", "runner"), outdir }),
  ]);
  const licences = licencesOf(join(here, ".."), results, ["node_modules/@babel/types"]);
  writeFileSync(join(outdir, "licences.txt"), [readFileSync(join(here, "../LICENSE"), "utf8"), ...licences].join("\n"));
  return outdir;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(await buildSite(process.argv[2] && resolve(process.argv[2])));
