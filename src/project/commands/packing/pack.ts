/** Makes a folder that is ready for `npm publish`. */

import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { analyse, generate } from "../../../compile/index.ts";
import { type Diagnostic, isError } from "../../../diagnostics/index.ts";
import type { Module } from "../../../resolve/index.ts";
import { ProjectError, UsageError } from "../../base/errors.ts";
import { isFolder, kindOf, namesIn, realFolder, realPath } from "../../base/files.ts";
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
import { escapePath } from "../../sources/foreign.ts";
import { isRelative } from "../../sources/imports.ts";
import { type Manifest, manifestAbove, readManifest } from "../../sources/manifests.ts";
import { Contents, type Copied, type Place } from "./contents.ts";
import { dependenciesOf } from "./dependencies.ts";
import { oriExports, otherExports, targetsOf, withTargets } from "./exports.ts";
import { commandsOf, includedBy, packedFields } from "./metadata.ts";
import { replacePackage } from "./replacing.ts";

const CODE_FOLDER = "lib";
const LICENCE = /^(?:licen[cs]e|copying|notice)(?:[.-]|$)/i;
const PAPERS = /^(?:readme|changelog)(?:\.|$)/i;

/** Writes the package, unless the diagnostics that it gives hold an error. `warn` hears of what has no place in a source. */
export async function packFolder(
  folder: string,
  outDir: string,
  settings: Settings,
  warn: (remark: string) => void = () => {},
): Promise<readonly Diagnostic[]> {
  const { manifest, entry } = projectIn(folder);
  const contents = new Contents(manifest);
  const addEntry = ([name, file]: readonly [string, string]): readonly [string, string] => {
    const path = resolve(manifest.folder, file);
    if (kindOf(path) === "file") return [name, contents.addEntry(path)];
    throw new ProjectError(`${displayPath(manifest.path)} names \`${file}\`, but there is no such file`);
  };
  const libraries = [[".", entry] as const, ...oriExports(manifest)].map(addEntry);
  const commands = commandsOf(manifest).map(addEntry);
  const entries = [...libraries, ...commands].map(([, path]) => path);
  const analysis = analyse(entries, contents.host, settings.configuration);
  if (analysis.diagnostics.some(isError)) return analysis.diagnostics;
  for (const module of analysis.modules) await contents.addForeignImports(module);
  for (const path of includedBy(manifest)) await contents.addListed(path, false);
  const exported = otherExports(manifest, warn);
  for (const path of targetsOf(exported)) await contents.addListed(path, false);

  const out = realFolder(outDir);
  const code = join(out, CODE_FOLDER);
  const sources = analysis.modules.map(({ file }) => ({ ...contents.placeOf(file.path), content: file.text }));
  const files = [...contents.files.values()];
  const isOwn = ({ owner }: Place): boolean => owner === manifest;
  const root = commonFolder([...sources, ...files].filter(isOwn).map(({ path }) => dirname(path)));
  const placeOf = (place: Place): string =>
    isOwn(place) ? placeUnder(root, place.path) : placeInPackage(place.owner, place.path);
  const targetOf = (place: Place): string => join(code, placeOf(place));
  const layout: FolderLayout = {
    ...folderLayout(code, (path) => placeOf(contents.placeOf(path))),
    foreignSpecifier: (_, path) => (isRelative(path) ? escapePath(path) : path),
    sourcePath: (source, from) => sourceBetween(layout.stemOf(from), `${layout.stemOf(source)}.ori`),
  };

  const compiledIn = new Map(sources.filter((place) => !isOwn(place)).map(({ owner }) => [owner.folder, owner]));
  const papers = papersOf(manifest, (name) => join(out, name), LICENCE, PAPERS);
  const copies: OutputFile[] = [
    // Where a path comes twice, the later one counts.
    ...new Map(
      [
        ...files.flatMap((file) => scopeOf(file, manifest, targetOf(file))),
        ...[...compiledIn.values()].flatMap((owner) =>
          papersOf(owner, (name) => targetOf({ owner, path: join(owner.folder, name) }), LICENCE),
        ),
        ...[...files, ...sources.filter(isOwn)].map((file) => ({ path: targetOf(file), text: file.content })),
      ].map((file) => [file.path, file]),
    ).values(),
    ...papers,
  ];

  const byPath = new Map(analysis.modules.map((module) => [module.file.path, module]));
  const modulesOf = (named: readonly (readonly [string, string])[]) =>
    named.flatMap(([name, path]) => [byPath.get(path) ?? []].flat().map((module) => ({ name, module })));
  const launchers = modulesOf(commands).map(({ name, module }) => ({ name, file: launcherFile(module, layout) }));
  const modules = generate(analysis, { layout, declarations: layout, optimize: settings.optimize });
  const inPackage = (path: string): string => relative(out, path).replaceAll(sep, "/");
  const fields = packedFields(manifest, {
    stems: new Map(modulesOf(libraries).map(({ name, module }) => [name, inPackage(layout.stemOf(module))])),
    exports: withTargets(
      exported,
      (path) => `./${inPackage(targetOf({ owner: manifest, path: join(manifest.folder, path) }))}`,
    ),
    runtimeStem: inPackage(layout.runtimeStem("index")),
    folder: CODE_FOLDER,
    bin: Object.fromEntries(launchers.map(({ name, file }) => [name, inPackage(file.path)])),
    dependencies: dependenciesOf(manifest, { needs: contents.needs, compiledIn, out, warn }),
    scripts: files.map((file) => inPackage(targetOf(file))),
    isCommonJs: files.some((file) => isOwn(file) && file.isCommonJs),
    papers: papers.map(({ path }) => inPackage(path)),
  });
  const generated = [
    ...filesOf(modules, layout, { moreRuntime: launchers.length > 0 ? ["main"] : [] }),
    ...new Map(launchers.map(({ file }) => [file.path, file])).values(),
  ];
  for (const remark of caseClashes(copies.map(({ path }) => inPackage(path)))) warn(remark);
  const inputs = [manifest.path, ...byPath.keys(), ...files.map(({ real }) => real)];
  replacePackage(out, { code, fields, generated, copies, inputs });
  return analysis.diagnostics;
}

/** Node reads a `.js` file as the nearest package.json says, so a copy that had one of its own gets one again. */
function scopeOf({ real, isCommonJs }: Copied, manifest: Manifest, target: string): OutputFile[] {
  const scope = real.endsWith(".js") ? manifestAbove(realPath(real)) : manifest;
  if (scope?.folder === manifest.folder) return [];
  const type = scope?.fields.type ?? (isCommonJs ? "commonjs" : undefined);
  return [{ path: join(dirname(target), "package.json"), text: JSON.stringify({ type }) }];
}

function caseClashes(paths: readonly string[]): string[] {
  const seen = new Map<string, string>();
  return paths.flatMap((path) => {
    const folded = path.normalize().toLowerCase();
    const twin = seen.get(folded);
    seen.set(folded, path);
    return twin ? [`${twin} and ${path} will be one file when installed on macOS or Windows; rename one`] : [];
  });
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
