/** The files of a new project. */

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import version from "#version";
import { ProjectError } from "../base/errors.ts";
import { kindOf, realFolder } from "../base/files.ts";
import { displayPath } from "../base/messages.ts";
import { rewriteFile, writeOutput } from "../output/output.ts";
import { fieldsOf, readManifest } from "../sources/manifests.ts";

const LIBRARY = `// Greets someone by name.
pub @greet (name: str) -> str = \`Hello, {name}!\`

@test_greet tests @greet () -> void = assert_eq(actual: greet(name: "Ori"), expected: "Hello, Ori!")
`;

const PROGRAM = `use "./index" { greet }

@main (args: [str]) -> void = print(msg: greet(name: args.first() ?? "world"))
`;

function readmeOf(name: string, { start, test, build, bundle, pack }: Initialised["scripts"]): string {
  return `# ${name}

\`\`\`js
import { greet } from "${name}";

greet("world"); // "Hello, world!"
\`\`\`

## Developing

| Command | What it does |
|---|---|
| \`npm run ${start}\` | Runs \`src/main.ori\` |
| \`npm run ${test}\` | Runs the tests |
| \`npm run ${build}\` | Writes JavaScript modules to \`dist/\`, for other code to import |
| \`npm run ${bundle}\` | Writes the program as one file, for \`node dist/bundle/main.mjs\` |
| \`npm run ${pack}\` | Writes the package to \`package/\`, for \`npm publish ./package\` |
`;
}

const LONGEST_NAME = 214;

/** A name that npm accepts, as near to the folder's as may be. */
function packageNameFor(folder: string): string {
  const plain = basename(folder).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const name =
    plain
      .replace(/[^a-z\d._]+/g, "-")
      .replace(/^[._-]+|-+$/g, "")
      .slice(0, LONGEST_NAME) || "ori-project";
  return isBuiltin(name) || name === "node_modules" || name === "favicon.ico" ? `${name}-ori` : name;
}

/** Where the running compiler came from, so that `npm install` in the new project gets the same one. */
function compilerSpecifier(folder: string): string {
  const root = fileURLToPath(new URL("..", import.meta.url));
  const asFile = (path: string): string => `file:${relative(folder, path).replaceAll(sep, "/")}`;
  if (basename(dirname(root)) !== "node_modules") return asFile(root);
  const host = readManifest(dirname(dirname(root)));
  const { ori2js: asked } = { ...fieldsOf(host?.fields.dependencies), ...fieldsOf(host?.fields.devDependencies) };
  if (!host || typeof asked !== "string") return `^${version}`;
  return asked.startsWith("file:") ? asFile(resolve(host.folder, asked.slice("file:".length))) : asked;
}

const SCRIPTS = {
  start: "ori2js run src/main.ori --",
  test: "ori2js test src",
  build: "ori2js build src --out-dir dist",
  bundle: "ori2js build src/main.ori --bundle --out-dir dist/bundle",
  pack: "ori2js pack . --out-dir package",
};
const ENTRY = { entry: "src/index.ori" };

export interface Initialised {
  /** The names of the files that were written. */
  readonly files: readonly string[];
  /** The names that the scripts have in package.json. */
  readonly scripts: Readonly<Record<keyof typeof SCRIPTS, string>>;
}

/** Starts a project, or adds Ori to the one that is there. A README or a .gitignore that exists is kept. */
export function initialise(place: string): Initialised {
  // A `file:` path is followed from where the folder really is.
  const folder = realFolder(place);
  const exists = (file: string): boolean => kindOf(join(folder, file)) !== undefined;
  const refusal = (file: string, reason: string): Error =>
    new ProjectError(`${displayPath(join(folder, file))} ${reason}, so nothing was written; name a new folder`);
  const old = readManifest(folder);
  if (old?.fault) throw refusal("package.json", `cannot be read (${old.fault})`);
  if (old && "ori" in old.fields) throw refusal("package.json", "already exists and names an Ori entry");
  const sources = { [ENTRY.entry]: LIBRARY, "src/main.ori": PROGRAM };
  const taken = Object.keys(sources).find(exists);
  if (taken) throw refusal(taken, "already exists");

  const name = typeof old?.fields.name === "string" ? old.fields.name : packageNameFor(resolve(place));
  const theirs = fieldsOf(old?.fields.scripts);
  const free = (script: string): string => (script in theirs ? free(`${script}:ori`) : script);
  const scripts = {
    start: free("start"),
    test: free("test"),
    build: free("build"),
    bundle: free("bundle"),
    pack: free("pack"),
  };
  const fields = old?.fields ?? { name, version: "0.1.0", type: "module", bin: { [name]: "src/main.ori" } };
  const hasCompiler = [fields.dependencies, fields.devDependencies].some((listed) => "ori2js" in fieldsOf(listed));
  const manifest = {
    ...fields,
    name: fields.name ?? name,
    version: fields.version ?? "0.1.0",
    ori: ENTRY,
    scripts: {
      ...theirs,
      ...Object.fromEntries(Object.entries(SCRIPTS).map(([script, line]) => [free(script), line])),
    },
    ...(!hasCompiler && {
      devDependencies: { ...fieldsOf(fields.devDependencies), ori2js: compilerSpecifier(folder) },
    }),
  };
  const papers = { "README.md": readmeOf(name, scripts), ".gitignore": "node_modules/\ndist/\npackage/\n" };
  const files = Object.entries({ "package.json": jsonLike("", manifest), ...sources, ...papers }).filter(
    ([file]) => !exists(file),
  );
  writeOutput(files.map(([file, text]) => ({ path: join(folder, file), text })));
  if (old) rewriteFile(old.path, jsonLike(readFileSync(old.path, "utf8"), manifest));
  return { files: [...new Set(["package.json", ...files.map(([file]) => file)])], scripts };
}

/** With the indentation and the line endings of the text that it replaces. */
function jsonLike(model: string, value: unknown): string {
  const text = `${JSON.stringify(value, undefined, /^[ \t]+(?=")/m.exec(model)?.[0] ?? 2)}\n`;
  return model.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
}
