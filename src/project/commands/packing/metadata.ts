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
  /** The entry's path in the package, without `./` or an extension. */
  readonly stem: string;
  readonly runtimeStem: string;
  readonly folder: string;
  readonly bin: Readonly<Record<string, string>>;
  readonly needs: ReadonlyMap<string, Manifest>;
  /** JavaScript files that were copied in. Importing one may have effects. */
  readonly scripts: readonly string[];
  readonly isCommonJs: boolean;
  /** The README and its like. */
  readonly papers: readonly string[];
}

export function packedFields(manifest: Manifest, packed: Packed): Fields {
  const { stem, folder, bin, scripts, papers } = packed;
  const kept = Object.entries(manifest.fields).filter(([name]) => !LEFT_OUT.includes(name));
  const unlessEmpty = (fields: Fields): Fields | undefined => (Object.keys(fields).length > 0 ? fields : undefined);
  const exportOf = (path: string): Fields => ({ types: `./${path}.d.mts`, default: `./${path}.mjs` });
  const effectful = [...scripts, ...Object.values(bin)].map((path) => `./${path}`);
  return {
    x_comment: MARK,
    ...Object.fromEntries(kept),
    type: manifest.fields.type ?? (packed.isCommonJs ? "commonjs" : "module"),
    main: `./${stem}.mjs`,
    types: `./${stem}.d.mts`,
    typesVersions: { "*": { runtime: [`./${packed.runtimeStem}.d.mts`] } },
    exports: { ".": exportOf(stem), "./runtime": exportOf(packed.runtimeStem), "./package.json": "./package.json" },
    bin: unlessEmpty(bin),
    sideEffects: effectful.length > 0 ? effectful : false,
    files: [folder, ...papers],
    engines: { node: ">=20", ...fieldsOf(manifest.fields.engines) },
    dependencies: unlessEmpty(dependenciesOf(manifest, packed.needs)),
    ori: { entry: `${stem}.ori` },
  };
}

/** The author's, without the compiler, and with every package that the code imports. */
function dependenciesOf(manifest: Manifest, needs: Packed["needs"]): Fields {
  const { ori2js: _, ...listed }: Record<string, unknown> = fieldsOf(manifest.fields.dependencies);
  const rangeIn = ({ fields }: Manifest, name: string, ...kinds: string[]): unknown =>
    kinds.map((kind) => new Map(Object.entries(fieldsOf(fields[kind]))).get(name)).find((range) => range !== undefined);
  const installed = ["dependencies", "peerDependencies", "optionalDependencies"];
  for (const [name, importer] of needs) {
    const range = rangeIn(importer, name, ...installed, "devDependencies");
    if (range === undefined)
      throw new ProjectError(
        `the code imports \`${name}\`, but ${displayPath(importer.path)} does not list it; run \`npm install ${name}\``,
      );
    if (rangeIn(manifest, name, ...installed) === undefined) listed[name] = range;
  }
  return listed;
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
