/** The files of a new project. */

import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import version from "#version";
import { ProjectError } from "../base/errors.ts";
import { kindOf } from "../base/files.ts";
import { displayPath } from "../base/messages.ts";
import { writeOutput } from "../output/output.ts";
import { fieldsOf, readManifest } from "../sources/manifests.ts";

const LIBRARY = `// Greets someone by name.
pub @greet (name: str) -> str = \`Hello, {name}!\`

@test_greet tests @greet () -> void = assert_eq(actual: greet(name: "Ori"), expected: "Hello, Ori!")
`;

const PROGRAM = `use "./index" { greet }

@main (args: [str]) -> void = print(msg: greet(name: args.first() ?? "world"))
`;

function readmeOf(name: string): string {
  return `# ${name}

\`\`\`js
import { greet } from "${name}";

greet("world"); // "Hello, world!"
\`\`\`

## Developing

| Command | What it does |
|---|---|
| \`npm start\` | Runs \`src/main.ori\` |
| \`npm test\` | Runs the tests |
| \`npm run build\` | Writes JavaScript modules to \`dist/\` |
| \`npm run pack\` | Writes the package to \`package/\`, for \`npm publish ./package\` |
`;
}

/** A name that npm accepts, as near to the folder's as may be. */
function packageNameFor(folder: string): string {
  const plain = basename(folder).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/[^a-z\d._]+/g, "-").replace(/^[._-]+|-+$/g, "") || "ori-project";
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

/** Gives the names of the files that it wrote. A README or a .gitignore that is already there is kept. */
export function initialise(place: string): string[] {
  const folder = resolve(place);
  const name = packageNameFor(folder);
  const manifest = {
    name,
    version: "0.1.0",
    type: "module",
    ori: { entry: "src/index.ori" },
    scripts: {
      start: "ori2js run src/main.ori --",
      test: "ori2js test src",
      build: "ori2js build src --out-dir dist",
      pack: "ori2js pack . --out-dir package",
    },
    devDependencies: { ori2js: compilerSpecifier(folder) },
  };
  const needed = {
    "package.json": `${JSON.stringify(manifest, undefined, 2)}\n`,
    "src/index.ori": LIBRARY,
    "src/main.ori": PROGRAM,
  };
  const optional = { "README.md": readmeOf(name), ".gitignore": "node_modules/\ndist/\npackage/\n" };
  const exists = (file: string): boolean => kindOf(join(folder, file)) !== undefined;
  const taken = Object.keys(needed).find(exists);
  if (taken)
    throw new ProjectError(
      `${displayPath(join(folder, taken))} already exists, so nothing was written; name a new folder`,
    );
  const files = Object.entries({ ...needed, ...optional }).filter(([file]) => !exists(file));
  writeOutput(files.map(([file, text]) => ({ path: join(folder, file), text })));
  return files.map(([file]) => file);
}
