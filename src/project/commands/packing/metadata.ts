/** The package.json of a packed library, made from its author's. */

import { ProjectError } from "../../base/errors.ts";
import { MARK } from "../../base/mark.ts";
import { displayPath } from "../../base/messages.ts";
import { type Fields, fieldsOf, type Manifest } from "../../sources/manifests.ts";

/** These speak of the author's folder and tools, which the package does not have. */
const LEFT_OUT = `main module browser types typings typesVersions exports imports files bin man directories sideEffects
  scripts devDependencies devEngines bundleDependencies bundledDependencies workspaces overrides packageManager
  dependencies ori x_comment x_copies`.split(/\s+/);

export interface Packed {
  /** By subpath, each entry's path in the package, without `./` or an extension. The main one is ".". */
  readonly stems: ReadonlyMap<string, string>;
  /** The author's `exports` of other files than Ori's. */
  readonly exports: Fields;
  readonly runtimeStem: string;
  readonly folder: string;
  readonly bin: Readonly<Record<string, string>>;
  readonly dependencies: Fields;
  /** JavaScript files that were copied in. Importing one may have effects. */
  readonly scripts: readonly string[];
  readonly isCommonJs: boolean;
  /** The README and its like. */
  readonly papers: readonly string[];
}

export function packedFields(manifest: Manifest, packed: Packed): Fields {
  const { stems, folder, bin, scripts, papers } = packed;
  const kept = Object.entries(manifest.fields).filter(([name]) => !LEFT_OUT.includes(name));
  const unlessEmpty = (fields: Fields): Fields | undefined => (Object.keys(fields).length > 0 ? fields : undefined);
  const effectful = [...scripts, ...Object.values(bin)].map((path) => `./${path}`);
  const stem = stems.get(".");
  const others = [...stems].filter(([subpath]) => subpath !== ".");
  const runtime = ["./runtime", packed.runtimeStem] as const;
  const typesOf = ([subpath, path]: readonly string[]) => [subpath.slice("./".length), [`./${path}.d.mts`]];
  const exportOf = ([subpath, path]: readonly string[]) => [
    subpath,
    { types: `./${path}.d.mts`, default: `./${path}.mjs` },
  ];
  return {
    x_comment: MARK,
    ...Object.fromEntries(kept),
    type: manifest.fields.type ?? (packed.isCommonJs ? "commonjs" : "module"),
    main: `./${stem}.mjs`,
    types: `./${stem}.d.mts`,
    typesVersions: { "*": Object.fromEntries([...others, runtime].map(typesOf)) },
    exports: {
      ...Object.fromEntries([...stems, runtime].map(exportOf)),
      ...packed.exports,
      "./package.json": "./package.json",
    },
    bin: unlessEmpty(bin),
    sideEffects: effectful.length > 0 ? effectful : false,
    files: [folder, ...papers],
    engines: { node: ">=20", ...fieldsOf(manifest.fields.engines) },
    ...packed.dependencies,
    ori: {
      entry: `${stem}.ori`,
      exports: unlessEmpty(Object.fromEntries(others.map(([subpath, path]) => [subpath, `${path}.ori`]))),
    },
  };
}

/** The files and folders of `"ori": { "include" }`. */
export function includedBy({ fields, path }: Manifest): string[] {
  const { include = [] } = fieldsOf(fields.ori);
  if (Array.isArray(include) && include.every((one) => typeof one === "string")) return include;
  throw new ProjectError(`in ${displayPath(path)}, "include" must be an array of paths`);
}

/** Each command of `"bin"`, and the Ori file whose `@main` it runs. */
export function commandsOf({ fields: { bin, name }, path }: Manifest): [string, string][] {
  const commands = typeof bin === "string" ? { [String(name).replace(/^@.*\//, "")]: bin } : fieldsOf(bin);
  return Object.entries(commands).map(([command, file]) => {
    if (typeof file === "string" && file.endsWith(".ori")) return [command, file];
    throw new ProjectError(
      `in ${displayPath(path)}, the "bin" of \`${command}\` must name an .ori file that has a \`@main\``,
    );
  });
}
