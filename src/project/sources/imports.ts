/** What the quoted path of a `use` names: a file nearby, or the entry of an installed package. */
import { basename, dirname, join, resolve } from "node:path";
import { didYouMean, quoted } from "../../diagnostics/index.ts";
import type { Host } from "../../resolve/index.ts";
import { foldersUpFrom, kindOf, namesIn, realPath } from "../base/files.ts";
import { packageNameOf, readManifest, subpathEntries } from "./manifests.ts";

type Resolution = ReturnType<Host["resolve"]>;
type Tried = (path: string) => void;

export function isRelative(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier);
}

/** The files that a relative specifier may mean, in order. */
export function candidatesFor(specifier: string): [string, string] {
  const stem = specifier.replace(/\.ori$/, "");
  return [`${stem}.ori`, `${stem}/mod.ori`];
}

/** `tried` is told of each file that bears on the answer, whether or not it exists. */
export function resolveImport(importer: string, specifier: string, tried: Tried = () => {}): Resolution {
  return (isRelative(specifier) ? resolveFile : resolvePackage)(dirname(importer), specifier, tried);
}

function resolveFile(folder: string, specifier: string, tried: Tried): Resolution {
  const missing = `cannot find module \`${specifier}\``;
  const candidates = candidatesFor(specifier);
  for (const candidate of candidates) {
    const path = resolve(folder, candidate);
    tried(path);
    const twin = miscasedStep(folder, candidate.split("/"));
    if (twin)
      return {
        message: `${missing}: its letter case differs from that of \`${twin}\``,
        help: "spell the path as the file is named",
      };
    if (kindOf(path) === "file") return realPath(path);
  }
  const target = resolve(folder, candidates[0]);
  const near = didYouMean(
    basename(target, ".ori"),
    namesIn(dirname(target)).map((name) => basename(name, ".ori")),
  );
  return { message: missing, help: near ?? `there is no \`${candidates[0]}\` and no \`${candidates[1]}\`` };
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

function resolvePackage(from: string, specifier: string, tried: Tried): Resolution {
  const name = packageNameOf(specifier);
  for (const folder of name ? foldersUpFrom(from) : []) {
    const place = join(folder, "node_modules", name ?? "");
    const manifest = readManifest(place);
    if (manifest || kindOf(join(folder, "package.json"))) tried(join(place, "package.json"));
    if (!manifest) continue;
    const reinstall = `install \`${name}\` again, or tell its author`;
    if (manifest.fault)
      return { message: `cannot read the package.json of \`${name}\`: ${manifest.fault}`, help: reinstall };
    if (manifest.entry === undefined)
      return {
        message: `\`${name}\` is not an Ori package: its package.json has no \`"ori": { "entry" }\``,
        help: `JavaScript is reached by \`extern "js" from "${specifier}" { ... }\``,
      };
    const entries = new Map([[".", manifest.entry], ...subpathEntries(manifest)]);
    const file = entries.get(`.${specifier.slice(name?.length)}`);
    if (file === undefined)
      return {
        message: `only the ${entries.size > 1 ? "entries" : "entry"} of the package \`${name}\` can be imported`,
        help: `write ${quoted(
          [...entries.keys()].map((subpath) => `use "${name}${subpath.slice(1)}"`),
          "or",
        )}`,
      };
    const entry = resolve(manifest.folder, file);
    tried(entry);
    if (kindOf(entry) === "file") return realPath(entry);
    return { message: `the package \`${name}\` lacks its entry, \`${file}\``, help: reinstall };
  }
  const beside = `a file beside this one is \`"./${specifier}"\``;
  return {
    message: `cannot find module \`${specifier}\``,
    help: name ? `${beside}; a package must first be installed` : "a path starts with `./` or `../`",
  };
}
