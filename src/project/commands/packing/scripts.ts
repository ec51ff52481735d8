/** Finds the files that some JavaScript needs, without running it. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { ProjectError } from "../../base/errors.ts";
import { filesUnder, isFolder, kindOf } from "../../base/files.ts";
import { displayPath } from "../../base/messages.ts";
import { isRelative } from "../../sources/imports.ts";

export interface Needed {
  /** Relative to the folder that the search began in. */
  readonly name: string;
  readonly content: Buffer;
  /** Whether it is a `.js` file that only loads as CommonJS. */
  readonly isCommonJs: boolean;
  /** What it imports by a bare name. */
  readonly packages: readonly string[];
}

const SCRIPT = /\.[cm]?js$/;

/** The file or folder at `path`, and all that its scripts need. `importer` names whoever asked, for messages. */
export async function filesNeededBy(
  folder: string,
  path: string,
  isScript: boolean,
  importer: string,
): Promise<Needed[]> {
  const found = new Map<string, Needed>();
  const first = resolve(folder, path);
  if (!isScript && !kindOf(first))
    throw new ProjectError(`${displayPath(importer)} names \`${path}\`, but there is no such file or folder`);
  const queue = new Set(!isScript && isFolder(first) ? filesUnder(first).filter((file) => !isFolder(file)) : [first]);
  for (const file of queue) {
    const own = relative(folder, file);
    if (found.has(own)) continue;
    if (!SCRIPT.test(file) && !(isScript && file === first)) {
      found.set(own, { name: own, content: readFileSync(file), isCommonJs: false, packages: [] });
      continue;
    }
    for (const script of await importsOf(file, folder, importer)) {
      found.set(script.name, script);
      for (const other of await mentionedIn(join(folder, script.name), script.content)) queue.add(other);
    }
  }
  return [...found.values()];
}

async function importsOf(first: string, folder: string, importer: string): Promise<Needed[]> {
  const { build } = await import("esbuild");
  const refusal = (reason: string): Error =>
    new ProjectError(`cannot pack the JavaScript that ${displayPath(importer)} imports: ${reason}`);
  const { metafile } = await build({
    entryPoints: [first],
    absWorkingDir: folder,
    bundle: true,
    packages: "external",
    external: ["#*"],
    loader: { ".ori": "empty" },
    platform: "node",
    format: "esm",
    preserveSymlinks: true,
    tsconfigRaw: {},
    metafile: true,
    write: false,
    logLevel: "silent",
  }).catch((error: Error) => {
    throw refusal(error.message);
  });
  return Object.entries(metafile.inputs).map(([input, { imports, format }]) => {
    const path = resolve(folder, input.replace(/ with \{.*\}$/, ""));
    if (!SCRIPT.test(path) && !path.endsWith(".json"))
      throw refusal(`a package holds only JavaScript that Node runs as it is, and ${displayPath(path)} is not`);
    return {
      name: relative(folder, path),
      content: readFileSync(path),
      isCommonJs: format === "cjs" && path.endsWith(".js"),
      packages: imports.flatMap(({ path: name, external }) => (external && !name.startsWith("<") ? [name] : [])),
    };
  });
}

// These read what esbuild has printed, which has no comments or spaces, and one kind of quotes.
const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const URL_BESIDE = new RegExp(
  String.raw`new URL\((${TEXT}),import\.meta\.url\)|import\.meta\.resolve\((${TEXT})\)`,
  "g",
);
const PATH_BESIDE = new RegExp(String.raw`(?:__dirname|import\.meta\.dirname)((?:[,+]${TEXT})+)`, "g");
/** What `createRequire` gives may have any name. */
const CALL = new RegExp(String.raw`[\w)]\((${TEXT})\)`, "g");

/** The files that a script reaches by other means than an import. A name that leads to no file is taken for other text. */
async function mentionedIn(script: string, content: Buffer): Promise<string[]> {
  if (!SCRIPT.test(script) || !/import\.meta|__dirname|require\.resolve/.test(content.toString())) return [];
  const { transform } = await import("esbuild");
  const { code } = await transform(content, { minifyWhitespace: true, legalComments: "none", charset: "utf8" });
  const all = (pattern: RegExp): string[][] =>
    [...code.matchAll(pattern)].map(([, one, other]) =>
      [...(one ?? other).matchAll(new RegExp(TEXT, "g"))].map(([text]) => text.slice(1, -1)),
    );
  const required = /createRequire|require\.resolve/.test(code) ? all(CALL).flat().filter(isRelative) : [];
  const folder = dirname(script);
  return [
    ...all(URL_BESIDE).flatMap(([url]) => attempt(() => join(folder, decodeURIComponent(url)))),
    ...all(PATH_BESIDE).map((steps) => join(folder, ...steps)),
    ...required.flatMap((specifier) => attempt(() => createRequire(script).resolve(specifier))),
  ].filter((path) => kindOf(path) === "file");
}

function attempt(find: () => string): string[] {
  try {
    return [find()];
  } catch {
    return [];
  }
}
