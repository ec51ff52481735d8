// The declarations and the typed source pass `tsc --strict`, and the typed source runs.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findSources, isError } from "../dist/internals.js";
import { programs as generated, sourcesOf } from "./fuzz/programs/generator.js";
import { analyseText, node, renderAll, root } from "./support/programs.js";
import { analyseFile, typeErrors, typescriptFolder, write, writeProgram } from "./support/typescript.js";

const folder = typescriptFolder();
const typedFiles = () =>
  readdirSync(folder, { recursive: true }).flatMap((path) => (path.endsWith(".mts") ? join(folder, path) : []));

/** Each fixture's typed source, with its tests. Those with an attribute are skipped or meant to fail. */
const programs = [];

test("every fixture, some generated programs, and a program that uses a library pass tsc", () => {
  for (const path of findSources([join(root, "fixtures")])) {
    const analysis = analyseFile(path);
    const name = relative(root, path).replaceAll("\\", "/");
    writeProgram(analysis, folder, `js/${name}`, { optimize: true });
    const entry = writeProgram(analysis, folder, `ts/${name}`, { optimize: true, language: "ts" });
    const tests = analysis.graph.entries[0].tests.map(
      ({ name, clauses }) => !clauses[0].attributes.length && name.text,
    );
    programs.push({ url: pathToFileURL(`${entry}.mjs`), tests });
  }
  for (const [at, program] of fc.sample(generated, { numRuns: 8, seed: 5 }).entries())
    writeProgram(analyseText(sourcesOf(program)), folder, `generated/${at}`, { optimize: true, language: "ts" });
  const library = analyseFile(join(root, "test/typescript/library.ori"));
  assert.is(renderAll(library.diagnostics.filter(isError)), "");
  for (const language of ["js", "ts"]) {
    writeProgram(library, folder, `${language}/library`, { optimize: true, language });
    cpSync(join(root, "test/typescript/consumer.mts"), join(folder, language, "library/consumer.mts"));
  }
  const errors = typeErrors(folder);
  assert.not(errors, errors);
});

test("neither output says `any`", () => {
  assert.ok(typedFiles().some((path) => path.endsWith("library.mts")));
  for (const path of typedFiles()) {
    const code = readFileSync(path, "utf8").replace(/"(?:[^"\\\n]|\\.)*"|`[^`]*`|\/\*.*?\*\/|\/\/[^\n]*/gs, "");
    assert.not.match(code, /(?:[:<|]|\bas|=>) ?any\b(?![$(])/, path);
  }
});

test("with its types erased, the typed source passes the fixtures' tests", () => {
  const entryPoints = typedFiles().filter((path) => !path.endsWith(".d.mts"));
  buildSync({ entryPoints, outdir: folder, outbase: folder, outExtension: { ".js": ".mjs" }, logLevel: "error" });
  const runner = `
    let passed = 0;
    for (const { url, tests } of ${JSON.stringify(programs)}) {
      const { $tests } = await import(url);
      for (const [at, name] of tests.entries()) {
        try {
          if (name && (await $tests[at]())?.$tag === "Err") throw new Error("it gave an Err");
          if (name) passed++;
        } catch (error) {
          console.error(\`failed: \${url} \${name}: \${error.message}\`);
        }
      }
    }
    console.log(\`\\n\${passed} passed\`);`;
  write(join(folder, "run.mjs"), runner);
  const { stdout, stderr } = node([join(folder, "run.mjs")]);
  const count = programs.flatMap(({ tests }) => tests.filter(Boolean)).length;
  assert.ok(count > 0);
  assert.is(stdout.trimEnd().split("\n").at(-1), `${count} passed`, stderr);
});

for (const language of ["js", "ts"]) {
  test(`TypeScript builds and reads every kind of value in the ${language} output`, async () => {
    const { checks } = await import(pathToFileURL(join(folder, language, "library/consumer.mjs")));
    assert.ok(Object.keys(checks).length > 0);
    for (const check of Object.values(checks)) await check();
  });
}

test.run();
