/**
 * The core of every plugin: it serves `.ori` files to a tool that asks for one module at a time.
 *
 * Such a tool may ask for a module before it finds the Ori modules that need its private declarations. So each
 * file is two modules. Its body, `x.ori?body`, exports everything, and is what other bodies import. Its face,
 * `x.ori`, passes on only the public names, and is what JavaScript imports.
 */
import type { GeneratedModule, Layout } from "../compile/index.ts";
import type { Diagnostic } from "../diagnostics/index.ts";
import { exportName, type SourceMap } from "../emit/index.ts";
import { specifierBetween } from "./layout.ts";
import type { Settings } from "./options.ts";
import { type Watched, Workspace } from "./workspace.ts";

export const BODY = "?body";
/** Before the name of a module of the runtime. */
export const RUNTIME_SCHEME = "ori-runtime:";

export interface Loaded {
  /** Undefined if the file, or one that it imports, has errors. */
  readonly code?: string;
  readonly map?: SourceMap;
  readonly diagnostics: readonly Diagnostic[];
  /** Those of `diagnostics` that no earlier load of this build gave. */
  readonly news: readonly Diagnostic[];
  readonly inputs: readonly string[];
}

const IN_PLACE: Layout = {
  moduleSpecifier: (from, to) => specifierBetween(from.file.path, to.file.path) + BODY,
  runtimeSpecifier: (_, name) => RUNTIME_SCHEME + name,
  foreignSpecifier: (_, path) => path,
  sourcePath: ({ file }) => specifierBetween(file.path, file.path).slice(2),
};

export class Loader {
  private readonly workspace: Workspace;
  private readonly current = new Map<string, Readonly<{ generated: GeneratedModule; inputs: readonly string[] }>>();
  private readonly told = new Set<string>();

  constructor({ configuration, optimize }: Settings) {
    this.workspace = new Workspace(configuration, { layout: IN_PLACE, optimize, exportAll: true });
  }

  /** Starts a new build, in which any file may have changed. */
  refresh(): void {
    this.current.clear();
    this.told.clear();
  }

  /** What this build has compiled the file to, once it has been loaded. */
  generated(path: string): GeneratedModule | undefined {
    return this.current.get(path)?.generated;
  }

  /** Compiles these files together, ahead of their loads. All paths here are real paths. */
  compile(paths: readonly string[]): Watched {
    const result = this.workspace.compile(paths);
    for (const generated of result.modules ?? [])
      this.current.set(generated.module.file.path, { generated, inputs: result.inputs });
    return result;
  }

  load(path: string, isBody: boolean): Loaded {
    const fresh = this.current.has(path) ? undefined : this.compile([path]);
    const diagnostics = fresh?.diagnostics ?? [];
    const news = diagnostics.filter(
      ({ span, message }) => this.told.size < this.told.add(`${span.file.path}:${span.start}:${message}`).size,
    );
    const known = this.current.get(path);
    if (!known) return { diagnostics, news, inputs: fresh?.inputs ?? [] };
    const { generated, inputs } = known;
    const { code, map } = isBody ? generated : { code: faceOf(generated), map: undefined };
    return { code, map, diagnostics, news, inputs };
  }
}

function faceOf({ unit, module }: GeneratedModule): string {
  const names = [
    ...unit.declarations.flatMap(({ global }) => (global.public ? [global.name] : [])),
    ...unit.reexports.map(({ name }) => name),
  ].map((name) => exportName({ name, public: true }));
  return `export { ${names.join(", ")} } from ${JSON.stringify(IN_PLACE.moduleSpecifier(module, module))};\n`;
}

const inlined = new WeakMap<SourceMap, string>();

export function withInlineMap(code: string, map: SourceMap | undefined): string {
  if (!map) return code;
  const data = inlined.get(map) ?? Buffer.from(JSON.stringify(map)).toString("base64");
  inlined.set(map, data);
  return `${code}//# sourceMappingURL=data:application/json;base64,${data}\n`;
}
