/** What a packed library depends on. */
import { relative, resolve, sep } from "node:path";
import { ProjectError } from "../../base/errors.ts";
import { displayPath } from "../../base/messages.ts";
import { type Fields, fieldsOf, installedCopy, type Manifest } from "../../sources/manifests.ts";

export interface Uses {
  /** The packages that are imported, each with those that import it. */
  readonly needs: ReadonlyMap<string, readonly Manifest[]>;
  /** The Ori packages whose code the library holds, by folder. */
  readonly compiledIn: ReadonlyMap<string, Manifest>;
  readonly out: string;
  warn(remark: string): void;
}

const INSTALLED = ["dependencies", "peerDependencies", "optionalDependencies"] as const;
/** Not a path, a URL, a tag or an alias. */
const VERSIONS = /^(?:[\s<>=~^]*v?(?:\d|[x*](?![a-z]))[\w\s.*|<>=~^+-]*)?$/i;

/** The three fields: the author's, without the compiler, and with every package that the code imports. */
export function dependenciesOf(manifest: Manifest, { needs, compiledIn, out, warn }: Uses): Fields {
  const lists = new Map<string, Map<string, string>>(INSTALLED.map((kind) => [kind, rangesIn(manifest, kind, out)]));
  lists.get("dependencies")?.delete("ori2js");
  for (const [name, importers] of needs) {
    const listed = INSTALLED.find((kind) => lists.get(kind)?.has(name));
    const askers = listed ? [manifest, ...importers] : importers;
    const copy = soleCopy(name, askers);
    const range = [...new Set(askers.map((asker) => rangeOf(name, asker, out)))].reduce(intersection);
    const version = copy && compiledIn.has(copy.folder) ? copy.fields.version : undefined;
    const isFrozen = typeof version === "string";
    if (isFrozen && listed === "peerDependencies")
      warn(`\`${name}\` ${version} is compiled in, so JavaScript users will run that version, whichever they install`);
    const pinned = isFrozen && listed !== "peerDependencies" ? exactly(range, version) : range;
    lists.get(listed ?? "dependencies")?.set(name, pinned);
  }
  return Object.fromEntries(
    [...lists].map(([kind, list]) => [kind, list.size > 0 ? Object.fromEntries(list) : undefined]),
  );
}

/** A path is made to lead to the same place from `out`. */
function rangesIn({ fields, folder }: Manifest, kind: string, out: string): Map<string, string> {
  const rebased = (range: string): string => {
    const [, scheme = "file:", path] = /^(file:|link:|(?=\.\.?(?:\/|$)))(?![/~])(.*)/.exec(range) ?? [];
    return path ? (scheme || "file:") + relative(out, resolve(folder, path)).replaceAll(sep, "/") : range;
  };
  return new Map(Object.entries(fieldsOf(fields[kind])).map(([name, range]) => [name, rebased(String(range))]));
}

function rangeOf(name: string, asker: Manifest, out: string): string {
  for (const kind of [...INSTALLED, "devDependencies"]) {
    const range = rangesIn(asker, kind, out).get(name);
    if (range !== undefined) return range;
  }
  throw new ProjectError(
    `the code imports \`${name}\`, but ${displayPath(asker.path)} does not list it; run \`npm install ${name}\``,
  );
}

/** All the code will lie in one package, where a name can mean only one version. */
function soleCopy(name: string, askers: readonly Manifest[]): Manifest | undefined {
  const copies = askers.flatMap((asker) => {
    const copy = installedCopy(name, asker.folder);
    return copy ? [{ asker, copy }] : [];
  });
  const other = copies.find(({ copy }) => copy.fields.version !== copies[0].copy.fields.version);
  if (!other) return copies[0]?.copy;
  const uses = [copies[0], other].map(({ asker, copy }) => `\`${asker.fields.name}\` uses ${copy.fields.version}`);
  throw new ProjectError(
    `a package can hold only one version of \`${name}\`, but ${uses.join(" and ")}; make them agree, or try \`npm dedupe\``,
  );
}

/** In npm's ranges, a space means "and", and binds tighter than `||`. */
function intersection(one: string, other: string): string {
  if (![one, other].every((range) => VERSIONS.test(range))) return one;
  const choices = (range: string): string[] =>
    range.split("||").map((choice) => choice.trim().replace(/^(\S+) - (\S+)$/, ">=$1 <=$2"));
  return choices(one)
    .flatMap((first) => choices(other).map((second) => `${first} ${second}`.trim()))
    .join(" || ");
}

function exactly(range: string, version: string): string {
  if (VERSIONS.test(range) || range.startsWith("workspace:") || range === "latest") return version;
  return range.replace(/^(npm:@?[^@]+)(?:@.*)?$/, `$1@${version}`);
}
