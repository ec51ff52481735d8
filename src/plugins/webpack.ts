/** A loader for webpack. It names only what it needs of webpack's types, so that those need not be installed. */
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import type { Options } from "../../types/options.js";
import { isError } from "../diagnostics/index.ts";
import {
  checkOptions,
  type Dialect,
  FILE_NAME,
  kindOf,
  Loader,
  moduleCarrying,
  NO_WORKER_PROGRAM,
  onOneThread,
  pathFrom,
  RULES,
  realPath,
  renderAll,
  runtimeUrl,
  settingsOf,
  specifierBetween,
  WORKER,
  WORKER_ENTRY,
  type WorkerProgram,
} from "../project/index.ts";

interface Applicable {
  apply(compiler: Compiler): void;
}

type PluginClass<Args extends unknown[]> = new (...args: Args) => Applicable;

interface Compiler {
  readonly name?: string;
  readonly root?: Compiler;
  readonly options: Readonly<{
    externals?: unknown;
    externalsType?: string;
    externalsPresets?: { node?: boolean; web?: boolean };
    output: { module?: boolean };
  }>;
  readonly webpack: Readonly<{
    EntryPlugin: PluginClass<[context: string, entry: string, name: string]>;
    ExternalsPlugin: PluginClass<[type: string, externals: unknown]>;
    node: { NodeTargetPlugin: PluginClass<[]>; NodeTemplatePlugin: PluginClass<[]> };
    optimize: { LimitChunkCountPlugin: PluginClass<[{ maxChunks: number }]> };
  }>;
  runAsChild(done: (error: Error | null, chunks?: unknown, compilation?: Compilation) => void): void;
}

interface Compilation {
  readonly errors: Error[];
  readonly fileDependencies: Iterable<string>;
  createChildCompiler(name: string, output: object, plugins: readonly Applicable[]): Compiler;
  getAsset(name: string): { source: { source(): string | Buffer } } | undefined;
  deleteAsset(name: string): void;
}

interface Context {
  readonly resourcePath: string;
  readonly resourceQuery: string;
  readonly sourceMap?: boolean;
  /** Absent where the loader runs apart from webpack, as under thread-loader. */
  readonly _compiler?: Compiler;
  readonly _compilation?: Compilation;
  getOptions(): Options;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  emitWarning(warning: Error): void;
  async(): (error: unknown, code?: string, map?: object) => void;
}

const CHILD = "ori2js-worker";

/** webpack reads a request as a path, in which a NUL goes before a `#` or a `?` that means nothing. */
const request = (path: string): string => path.replace(/[#?]/g, "\0$&");
const fromUrl = (url: string): string =>
  request(url.startsWith("file:") ? fileURLToPath(url) : decodeURIComponent(url));

const DIALECT: Dialect = {
  isBundled: true,
  // By its file, so that `ori2js/runtime` leads to the same copy.
  runtime: (name, from) => fromUrl(specifierBetween(from.file.path, fileURLToPath(runtimeUrl(name)))),
  module: fromUrl,
  foreign: (specifier) => (specifier.startsWith(".") ? request(specifier) : specifier),
};

/** By the compiler, and then by the options. Each has the compilation that it last served. */
const loaders = new WeakMap<object, Map<string, { readonly loader: Loader; build?: Compilation }>>();

function loaderFor(context: Context): Loader {
  const options = context.getOptions();
  checkOptions(options, RULES);
  const owner = context._compiler?.root ?? DIALECT;
  const known = loaders.get(owner) ?? new Map();
  const key = JSON.stringify(options);
  const kept = known.get(key) ?? { loader: new Loader(settingsOf(options), DIALECT) };
  loaders.set(owner, known.set(key, kept));
  const build = context._compilation;
  if (context._compiler?.name === CHILD) return kept.loader;
  if (!build || build !== kept.build) kept.loader.refresh();
  kept.build = build;
  return kept.loader;
}

/** The compiler's own frames would only bury the message. */
function plainError(message: string): Error {
  return Object.assign(new Error(message), { stack: "", hideStack: true });
}

async function load(context: Context): Promise<readonly [code: string, map?: object]> {
  const loader = loaderFor(context);
  const path = realPath(context.resourcePath);
  const { code, map, diagnostics, news, inputs } = loader.load(path, context.resourceQuery);
  for (const input of inputs) context[kindOf(input) ? "addDependency" : "addMissingDependency"](input);
  for (const warning of news) if (!isError(warning)) context.emitWarning(plainError(renderAll([warning])));
  if (code === undefined) throw plainError(renderAll(diagnostics.filter(isError)));
  if (context.resourceQuery === WORKER) {
    const worker = await workerFor(context, path, loader);
    if (worker.warning) context.emitWarning(plainError(worker.warning));
    return [worker.code];
  }
  if (!map || !context.sourceMap) return [code];
  return [code, { ...map, sources: map.sources.map((source) => pathFrom(dirname(path), source)) }];
}

/** A child compiler has the application's loaders, aliases and definitions, so a task sees what the main thread does. */
async function workerFor(context: Context, root: string, loader: Loader): Promise<WorkerProgram> {
  const { _compiler: compiler, _compilation: parent } = context;
  const presets = compiler?.options.externalsPresets;
  if (!compiler?.webpack || !parent || compiler.name === CHILD || !presets?.node || presets.web)
    return { code: NO_WORKER_PROGRAM };
  const { EntryPlugin, ExternalsPlugin, node, optimize } = compiler.webpack;
  const { externals, externalsType = "commonjs" } = compiler.options;
  const filename = `${CHILD}-${Buffer.from(root).toString("base64url").slice(-64)}.cjs`;
  const output = {
    filename,
    module: false,
    iife: true,
    chunkFormat: "commonjs",
    chunkLoading: false,
    library: undefined,
  };
  const child = parent.createChildCompiler(CHILD, output, [
    new node.NodeTemplatePlugin(),
    new node.NodeTargetPlugin(),
    new optimize.LimitChunkCountPlugin({ maxChunks: 1 }),
    new EntryPlugin(dirname(root), request(root) + WORKER_ENTRY, "worker"),
    ...(externals
      ? [new ExternalsPlugin(externalsType.startsWith("module") ? "import" : externalsType, externals)]
      : []),
  ]);
  try {
    const built = await new Promise<Compilation>((resolve, reject) =>
      child.runAsChild((error, _, compilation) => (compilation ? resolve(compilation) : reject(error))),
    );
    for (const file of built.fileDependencies) context.addDependency(file);
    const text = built.getAsset(filename)?.source.source().toString();
    parent.deleteAsset(filename);
    // The application's own build reports what is wrong with its code.
    const [error] = built.errors.splice(0);
    if (error || text === undefined) return onOneThread(error ?? "webpack gave no script");
    // Such as an external of the type "module", or an `import.meta` that webpack leaves to the host.
    new Script(text);
    return { code: moduleCarrying(loader.programOf(root), { text, imports: [] }, { location: FILE_NAME }) };
  } catch (error) {
    return onOneThread(error);
  }
}

export default function ori(this: Context): void {
  const done = this.async();
  load(this).then(([code, map]) => done(null, code, map), done);
}
