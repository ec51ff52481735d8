/** Finds what a package is made of: its Ori modules, the JavaScript that they import, and the packages they need. */
import { readFileSync, realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import type { Host, Module } from "../../../resolve/index.ts";
import { ProjectError } from "../../base/errors.ts";
import { displayPath } from "../../base/messages.ts";
import { isRelative, resolveImport } from "../../sources/imports.ts";
import { type Manifest, packageHolding, packageNameOf } from "../../sources/manifests.ts";
import { readSource } from "../../sources/reading.ts";

/** A file as its importers spell it. A copy made there serves them, even if the original is reached by a link. */
export interface Place {
  readonly path: string;
  readonly owner: Manifest;
}

export interface Script extends Place {
  readonly content: Buffer;
  readonly isCommonJs: boolean;
}

export class Contents {
  /** By real path. */
  private readonly places = new Map<string, Place>();
  readonly scripts = new Map<string, Script>();
  /** The packages that are imported, each with one that imports it. */
  readonly needs = new Map<string, Manifest>();

  constructor(private readonly manifest: Manifest) {}

  /** Gives the real path. */
  addEntry(path: string): string {
    const real = realpathSync(path);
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

  async addForeignImports({ file, declarations }: Module): Promise<void> {
    const place = this.placeOf(file.path);
    for (const declaration of declarations) {
      const specifier = declaration.kind === "extern" ? declaration.from : undefined;
      if (specifier === undefined) continue;
      if (!isRelative(specifier)) this.need(specifier, place);
      else await this.addScripts(resolve(dirname(file.path), specifier), dirname(file.path), place);
    }
  }

  private need(specifier: string, from: Place): void {
    if (isBuiltin(specifier) || URL.canParse(specifier)) return;
    const name = packageNameOf(specifier);
    if (!name)
      throw new ProjectError(
        `${displayPath(from.path)} imports \`${specifier}\`, which a package cannot keep; use a relative path`,
      );
    if (!this.needs.has(name)) this.needs.set(name, from.owner);
  }

  /** esbuild reads the script's imports without running it. `folder` is the real one of the module at `from`. */
  private async addScripts(first: string, folder: string, from: Place): Promise<void> {
    const { build } = await import("esbuild");
    const { metafile } = await build({
      entryPoints: [first],
      absWorkingDir: folder,
      bundle: true,
      packages: "external",
      external: ["#*"],
      platform: "node",
      format: "esm",
      preserveSymlinks: true,
      tsconfigRaw: {},
      metafile: true,
      write: false,
      logLevel: "silent",
    }).catch((error: Error) => {
      throw new ProjectError(`cannot pack the JavaScript that ${displayPath(from.path)} imports: ${error.message}`);
    });
    for (const [input, { imports, format }] of Object.entries(metafile.inputs)) {
      const name = input.replace(/ with \{.*\}$/, "");
      const place = { ...from, path: join(dirname(from.path), name) };
      if (!/\.(?:[cm]?js|json)$/.test(name))
        throw new ProjectError(
          `cannot pack ${displayPath(place.path)}: a package holds only JavaScript that Node runs as it is`,
        );
      const isCommonJs = format === "cjs" && name.endsWith(".js");
      this.scripts.set(place.path, { ...place, content: readFileSync(join(folder, name)), isCommonJs });
      for (const { path, external } of imports) if (external && !path.startsWith("<")) this.need(path, place);
    }
  }
}
