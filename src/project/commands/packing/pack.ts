/** Makes a folder that is ready for `npm publish`. */

import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { analyse, generate } from "../../../compile/index.ts";
import { type Diagnostic, isError } from "../../../diagnostics/index.ts";
import type { Module } from "../../../resolve/index.ts";
import { ProjectError, UsageError } from "../../base/errors.ts";
import { isFolder, kindOf, namesIn, realFolder } from "../../base/files.ts";
import { MARK } from "../../base/mark.ts";
import { displayPath } from "../../base/messages.ts";
import type { Settings } from "../../base/options.ts";
import { filesOf } from "../../output/build.ts";
import {
  commonFolder,
  type FolderLayout,
  folderLayout,
  placeInPackage,
  placeUnder,
  sourceBetween,
} from "../../output/layout.ts";
import type { OutputFile } from "../../output/output.ts";
import { launcherOf, mainExport } from "../../run/run.ts";
import { type Manifest, readManifest } from "../../sources/manifests.ts";
import { Contents, type Place } from "./contents.ts";
import { commandsOf, packedFields } from "./metadata.ts";
import { replacePackage } from "./replacing.ts";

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
    papers: copies.map(({ path }) => inPackage(path)).filter((path) => !path.includes("/")),
  });
  const generated = [
    ...filesOf(modules, layout, { moreRuntime: launchers.length > 0 ? ["main"] : [] }),
    ...new Map(launchers.map((file) => [file.path, file])).values(),
  ];
  const inputs = [manifest.path, ...analysis.modules.map(({ file }) => file.path), ...scripts.map(({ path }) => path)];
  replacePackage(out, { code, fields, generated, copies, inputs });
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
