/** Makes a folder that is ready for `npm publish`. */

import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { analyse, generate } from "../../../compile/index.ts";
import { type Diagnostic, isError } from "../../../diagnostics/index.ts";
import type { Module } from "../../../resolve/index.ts";
import { ProjectError, UsageError } from "../../base/errors.ts";
import { isFolder, kindOf, namesIn, realFolder } from "../../base/files.ts";
import { isMarked, MARK } from "../../base/mark.ts";
import { displayPath } from "../../base/messages.ts";
import type { Settings } from "../../base/options.ts";
import { distinct, filesOf } from "../../output/build.ts";
import {
  commonFolder,
  type FolderLayout,
  folderLayout,
  placeInPackage,
  placeUnder,
  sourceBetween,
} from "../../output/layout.ts";
import { type OutputFile, type Ownership, removeOutput, writeOutput } from "../../output/output.ts";
import { launcherOf, mainExport } from "../../run/run.ts";
import { fieldsOf, isPacked, type Manifest, readManifest } from "../../sources/manifests.ts";
import { Contents, type Place } from "./contents.ts";
import { commandsOf, packedFields } from "./metadata.ts";

const CODE_FOLDER = "lib";
const LICENCE = /^(?:licen[cs]e|copying|notice)(?:[.-]|$)/i;
const PAPERS = /^(?:readme|changelog)(?:\.|$)/i;

/** Writes the package, unless the diagnostics that it gives hold an error. */
export async function packFolder(folder: string, outDir: string, settings: Settings): Promise<readonly Diagnostic[]> {
  const { manifest, entry } = projectIn(folder);
  const commands = commandsOf(manifest);
  const contents = new Contents(manifest);
  const entries = [entry, ...commands.map(([, file]) => file)].map((file) => {
    const path = resolve(manifest.folder, file);
    if (kindOf(path) === "file") return contents.addEntry(path);
    throw new ProjectError(`${displayPath(manifest.path)} names \`${file}\`, but there is no such file`);
  });
  const analysis = analyse(entries, contents.host, settings.configuration);
  if (analysis.diagnostics.some(isError)) return analysis.diagnostics;
  for (const module of analysis.modules) await contents.addForeignImports(module);

  const out = realFolder(outDir);
  const code = join(out, CODE_FOLDER);
  const sources = analysis.modules.map(({ file }) => ({ ...contents.placeOf(file.path), content: file.text }));
  const scripts = [...contents.scripts.values()];
  const isOwn = ({ owner }: Place): boolean => owner === manifest;
  const root = commonFolder([...sources, ...scripts].filter(isOwn).map(({ path }) => dirname(path)));
  const placeOf = (place: Place): string =>
    isOwn(place) ? placeUnder(root, place.path) : placeInPackage(place.owner, place.path);
  const layout: FolderLayout = {
    ...folderLayout(code, (path) => placeOf(contents.placeOf(path))),
    foreignSpecifier: (_, path) => path,
    sourcePath: (source, from) => sourceBetween(layout.stemOf(from), `${layout.stemOf(source)}.ori`),
  };

  const dependencies = new Map(sources.filter((place) => !isOwn(place)).map(({ owner }) => [owner.folder, owner]));
  const copies: OutputFile[] = [
    ...papersOf(manifest, (name) => join(out, name), LICENCE, PAPERS),
    ...[...sources.filter(isOwn), ...scripts].map((file) => ({ path: join(code, placeOf(file)), text: file.content })),
    ...[...dependencies.values()].flatMap((owner) => {
      const target = (name: string): string => join(code, placeInPackage(owner, join(owner.folder, name)));
      // It tells Node how to read that package's `.js` files.
      const scope = { path: target("package.json"), text: JSON.stringify({ type: owner.fields.type }) };
      const hasScripts = scripts.some((script) => script.owner.folder === owner.folder);
      return [...papersOf(owner, target, LICENCE), ...(hasScripts ? [scope] : [])];
    }),
  ];

  const [library, ...programs] = analysis.graph.entries;
  const launchers = programs.map((module) => launcherFile(module, layout));
  const modules = generate(analysis, { layout, declarations: layout, optimize: settings.optimize });
  const inPackage = (path: string): string => relative(out, path).split(sep).join("/");
  const fields = packedFields(manifest, {
    stem: inPackage(layout.stemOf(library)),
    runtimeStem: inPackage(layout.runtimeStem("index")),
    folder: CODE_FOLDER,
    bin: Object.fromEntries(commands.map(([command], at) => [command, inPackage(launchers[at].path)])),
    needs: contents.needs,
    scripts: scripts.map((script) => inPackage(join(code, placeOf(script)))),
    isCommonJs: scripts.some((script) => isOwn(script) && script.isCommonJs),
    copies: Object.fromEntries(copies.map(({ path, text }) => [inPackage(path), hashOf(text)])),
  });
  replacePackage(out, [
    ...filesOf(modules, layout, { moreRuntime: launchers.length > 0 ? ["main"] : [] }),
    ...new Map(launchers.map((file) => [file.path, file])).values(),
    ...copies,
    { path: join(out, "package.json"), text: `${JSON.stringify(fields, undefined, 2)}\n` },
  ]);
  return analysis.diagnostics;
}

function projectIn(folder: string): Readonly<{ manifest: Manifest; entry: string }> {
  if (!isFolder(folder)) throw new UsageError(`there is no folder \`${folder}\``);
  const manifest = readManifest(folder);
  if (!manifest) throw new UsageError(`there is no package.json in \`${folder}\`; \`ori2js init\` makes a project`);
  const name = displayPath(manifest.path);
  if (manifest.fault) throw new ProjectError(`cannot read ${name}: ${manifest.fault}`);
  if (!manifest.entry?.endsWith(".ori"))
    throw new ProjectError(`${name} names no .ori entry; add \`"ori": { "entry": "src/index.ori" }\``);
  const missing = ["name", "version"].find((field) => typeof manifest.fields[field] !== "string");
  if (missing) throw new ProjectError(`${name} needs a "${missing}" to be published`);
  return { manifest, entry: manifest.entry };
}

function papersOf({ folder }: Manifest, target: (name: string) => string, ...kinds: RegExp[]): OutputFile[] {
  return namesIn(folder)
    .filter((name) => kinds.some((kind) => kind.test(name)) && kindOf(join(folder, name)) === "file")
    .map((name) => ({ path: target(name), text: readFileSync(join(folder, name)) }));
}

function launcherFile(module: Module, layout: FolderLayout): OutputFile {
  const main = mainExport(module);
  if (!main) throw new ProjectError(`${displayPath(module.file.path)} is named in "bin", but has no \`@main\``);
  const script = launcherOf(main, layout.moduleSpecifier(module, module), layout.runtimeSpecifier(module, "main"));
  return {
    path: `${layout.stemOf(module)}.bin.mjs`,
    text: `#!/usr/bin/env node\n// ${MARK}\n${script}`,
    executable: true,
  };
}

function hashOf(content: string | Buffer): string {
  // An `import` of it would slow the start of every command.
  const { createHash }: typeof import("node:crypto") = createRequire(import.meta.url)("node:crypto");
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

/** What an earlier run left would be published too, so it goes, unless someone has put or changed it there. */
function replacePackage(out: string, files: OutputFile[]): void {
  const earlier = Object.entries(fieldsOf(isPacked(out) ? readManifest(out)?.fields.x_copies : undefined));
  const hashes = new Map(earlier.map(([path, hash]) => [join(out, placeUnder(out, join(out, path))), hash]));
  const isOurs: Ownership = (content, path) => isMarked(content) || hashes.get(path) === hashOf(content);
  const code = join(out, CODE_FOLDER);
  const present = isPacked(out) ? [...hashes.keys(), ...filesUnder(code)] : [];
  writeOutput(distinct(files), isOurs);
  const written = new Set(files.map(({ path }) => path));
  removeOutput(
    present.filter((path) => !written.has(path)),
    isOurs,
  );
}

function filesUnder(folder: string): string[] {
  const entries = isFolder(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return entries.flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name),
  );
}
