/** Finding and reading `.ori` files. */
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { diagnostic, didYouMean } from "../diagnostics/index.ts";
import type { Configuration, Host } from "../resolve/index.ts";
import { type ParsedFile, parse } from "../syntax/index.ts";
import { decode } from "./encoding.ts";

/** A fault of the call rather than of the program. The command line exits with 2. */
export class UsageError extends Error {}

/** A fault that has no place in the source. The command line exits with 1. */
export class ProjectError extends Error {}

function kindOf(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return kindOf(path) === "folder";
}

function namesIn(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).sort() : [];
}

/** The files named, and the `.ori` files under the folders named, by their real paths. `entered` gathers the folders searched. */
export function findSources(paths: readonly string[], entered = new Set<string>()): string[] {
  const found = new Set<string>();
  const search = (folder: string): void => {
    if (entered.has(folder)) return;
    entered.add(folder);
    for (const name of namesIn(folder)) {
      const path = join(folder, name);
      if (name.startsWith(".") || name === "node_modules") continue;
      if (isFolder(path)) search(realpathSync(path));
      else if (name.endsWith(".ori") && kindOf(path)) found.add(realpathSync(path));
    }
  };
  for (const path of paths) {
    const kind = kindOf(path);
    const near = kind ? undefined : didYouMean(basename(path), namesIn(dirname(path)));
    if (!kind) throw new UsageError(`there is no file or folder \`${path}\`${near ? `; ${near}` : ""}`);
    if (kind === "folder") search(realpathSync(path));
    else found.add(realpathSync(path));
  }
  if (found.size === 0) throw new UsageError(`there is no .ori file in ${paths.join(", ")}`);
  return [...found];
}

/** Gives `earlier` itself if the file still has the same text. */
export function readSource(path: string, earlier?: ParsedFile): ParsedFile {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const file = { path, text: "" };
    const reason = error instanceof Error && "code" in error ? error.code : "unknown reason";
    return {
      file,
      items: [],
      lostNames: [],
      diagnostics: [diagnostic("unreadableFile", { file, start: 0, end: 0 }, `cannot read this file (${reason})`)],
    };
  }
  const { text, fault } = decode(bytes);
  const file = { path, text };
  if (!fault) return earlier?.file.text === text && earlier.diagnostics.length === 0 ? earlier : parse(file);
  const span = { file, start: fault.offset, end: fault.offset + 1 };
  return {
    file,
    items: [],
    lostNames: [],
    diagnostics: [diagnostic("unreadableFile", span, fault.message, { help: "save the file as UTF-8" })],
  };
}

/** A path that works here but not where letter case matters is refused everywhere. */
function miscasedStep(folder: string, steps: readonly string[]): string | undefined {
  let current = folder;
  for (const step of steps) {
    const names = step === "." || step === ".." ? [step] : namesIn(current).map((name) => name.normalize());
    const twin = names.includes(step.normalize())
      ? undefined
      : names.find((name) => name.toLowerCase() === step.normalize().toLowerCase());
    if (twin) return twin;
    current = join(current, step);
  }
  return undefined;
}

/** `tried` is told of each file that would have served, whether or not it exists. */
export function resolveImport(
  importer: string,
  specifier: string,
  tried?: (path: string) => void,
): ReturnType<Host["resolve"]> {
  if (!/^\.\.?(?:\/|$)/.test(specifier))
    return { message: `cannot find module \`${specifier}\``, help: `a file beside this one is \`"./${specifier}"\`` };
  const folder = dirname(importer);
  const stem = specifier.replace(/\.ori$/, "");
  for (const candidate of [`${stem}.ori`, `${stem}/mod.ori`]) {
    tried?.(resolve(folder, candidate));
    const twin = miscasedStep(folder, candidate.split("/"));
    if (twin)
      return {
        message: `cannot find module \`${specifier}\`: its letter case differs from that of \`${twin}\``,
        help: "spell the path as the file is named",
      };
    if (kindOf(resolve(folder, candidate)) === "file") return realpathSync(resolve(folder, candidate));
  }
  const target = resolve(folder, stem);
  const near = didYouMean(
    basename(target),
    namesIn(dirname(target)).map((name) => name.replace(/\.ori$/, "")),
  );
  return {
    message: `cannot find module \`${specifier}\``,
    help: near ?? `there is no \`${stem}.ori\` and no \`${stem}/mod.ori\``,
  };
}

export const FILE_HOST: Host = { resolve: resolveImport, load: readSource };

const SYSTEMS: Readonly<Record<string, string>> = { darwin: "macos", win32: "windows" };
const ARCHITECTURES: Readonly<Record<string, string>> = { x64: "x86_64", arm64: "aarch64", ia32: "x86" };

/** What `#target` and `#cfg` see: this machine in a debug build, unless told otherwise. */
export function configurationFor(given: Partial<Omit<Configuration, "family">> = {}): Configuration {
  const os = given.os ?? SYSTEMS[process.platform] ?? process.platform;
  const arch = given.arch ?? ARCHITECTURES[process.arch] ?? process.arch;
  const family = arch.startsWith("wasm") ? "wasm" : os === "windows" ? "windows" : "unix";
  return { os, arch, family, debug: given.debug ?? true, features: given.features ?? [] };
}
