/** Finds what a package is made of: its Ori modules, the JavaScript that they import, and the packages they need. */
import { isBuiltin } from "node:module";
import { dirname, join, relative } from "node:path";
import type { Host, Module } from "../../../resolve/index.ts";
import { ProjectError } from "../../base/errors.ts";
import { realPath } from "../../base/files.ts";
import { displayPath } from "../../base/messages.ts";
import { foreignSpecifiersOf } from "../../sources/foreign.ts";
import { isRelative, resolveImport } from "../../sources/imports.ts";
import { type Manifest, packageHolding, packageNameOf } from "../../sources/manifests.ts";
import { readSource } from "../../sources/reading.ts";
import { filesNeededBy } from "./scripts.ts";

/** A file as its importers spell it. A copy made there serves them, even if the original is reached by a link. */
export interface Place {
  readonly path: string;
  readonly owner: Manifest;
}

/** JavaScript, or data that it reads. */
export interface Copied extends Place {
  readonly real: string;
  readonly content: Buffer;
  readonly isCommonJs: boolean;
}

export class Contents {
  /** By real path. */
  private readonly places = new Map<string, Place>();
  readonly files = new Map<string, Copied>();
  /** The packages that are imported, each with those that import it. */
  readonly needs = new Map<string, readonly Manifest[]>();

  constructor(private readonly manifest: Manifest) {}

  /** Gives the real path. */
  addEntry(path: string): string {
    const real = realPath(path);
    this.places.set(real, { path, owner: this.manifest });
    return real;
  }

  placeOf(real: string): Place {
    return this.places.get(real) ?? { path: real, owner: this.manifest };
  }

  /** Notes each import as the compiler follows it. */
  readonly host: Host = {
    load: readSource,
    resolve: (importer, specifier) => {
      let spelt = importer;
      const found = resolveImport(importer, specifier, (path) => {
        spelt = path;
      });
      if (typeof found !== "string") return found;
      const from = this.placeOf(importer);
      const place = isRelative(specifier)
        ? { ...from, path: join(dirname(from.path), relative(dirname(importer), spelt)) }
        : { path: found, owner: packageHolding(found) ?? from.owner };
      if (!this.places.has(found)) this.places.set(found, place);
      // The sources ship too, and an Ori project that uses them must find what they use.
      if (!isRelative(specifier) && from.owner === this.manifest) this.need(specifier, from);
      return found;
    },
  };

  async addForeignImports(module: Module): Promise<void> {
    const place = this.placeOf(module.file.path);
    for (const specifier of foreignSpecifiersOf(module)) {
      if (isRelative(specifier)) await this.addFile(dirname(module.file.path), specifier, place);
      else this.need(specifier, place);
    }
  }

  /** A file or folder that package.json names. `isScript` if it is known to be loaded as code. */
  async addListed(path: string, isScript: boolean): Promise<void> {
    const { manifest } = this;
    await this.addFile(manifest.folder, path, { path: manifest.path, owner: manifest }, isScript);
  }

  /** `folder` is the real one of the file at `from`. */
  private async addFile(folder: string, path: string, from: Place, isScript = true): Promise<void> {
    for (const { name, content, isCommonJs, packages } of await filesNeededBy(folder, path, isScript, from.path)) {
      const place = { ...from, path: join(dirname(from.path), name) };
      const real = join(folder, name);
      if (!this.files.get(place.path)?.isCommonJs) this.files.set(place.path, { ...place, real, content, isCommonJs });
      for (const specifier of packages) this.need(specifier, place);
    }
  }

  private need(specifier: string, from: Place): void {
    if (isBuiltin(specifier) || URL.canParse(specifier)) return;
    const name = packageNameOf(specifier);
    if (!name)
      throw new ProjectError(
        `${displayPath(from.path)} imports \`${specifier}\`, which a package cannot keep; use a relative path`,
      );
    const importers = this.needs.get(name) ?? [];
    if (!importers.some(({ folder }) => folder === from.owner.folder)) this.needs.set(name, [...importers, from.owner]);
  }
}
