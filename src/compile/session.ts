/**
 * Compiles again and again, as files change. Each time it makes a new graph and checker, which costs little because
 * the checker is lazy. It then checks and generates only the modules whose text or imported interfaces have changed.
 */
import {
  adoptSignatureFacts,
  adoptTaskFacts,
  type CheckedBody,
  type ConstantDef,
  checkModule,
  type FunctionDef,
  ProgramChecker,
  type SignatureFacts,
  signatureFactsOf,
  suspensionsOf,
  type TaskFacts,
  taskFactsOf,
  taskUseOf,
} from "../check/index.ts";
import { type Diagnostic, isError } from "../diagnostics/index.ts";
import { type Global, Globals, moduleId } from "../lower/index.ts";
import { type Configuration, type Host, loadGraph, type Module } from "../resolve/index.ts";
import { type Analysis, analyseWith } from "./analyse.ts";
import {
  emitModule,
  type GeneratedModule,
  type GenerateOptions,
  importersFirst,
  privateImportsOf,
  unitOf,
} from "./generate.ts";
import { areSame, type Interface, interfaceOf, Sight } from "./interfaces.ts";

export interface Checked {
  readonly diagnostics: readonly Diagnostic[];
  /** If so, what each module compiles to depends on the whole program. */
  readonly usesTasks: boolean;
  /** Each module after those it imports; undefined if there are errors. Output is kept for each `options` object. */
  generate(options: GenerateOptions): readonly GeneratedModule[] | undefined;
}

/** What is kept of a checked module. */
interface Memo {
  readonly module: Module;
  readonly id: string;
  readonly interface: Interface;
  readonly tasks: TaskFacts;
  readonly signatures: SignatureFacts;
  readonly diagnostics: readonly Diagnostic[];
  readonly sight: Sight;
  readonly outputs: WeakMap<GenerateOptions, Output>;
}

interface Output {
  readonly generated: GeneratedModule;
  /** What it took from the program as a whole. */
  readonly context: string;
  readonly sight: Sight;
  readonly wanted: string;
  readonly privateImports: readonly Global[];
}

export class Session {
  private readonly memos = new Map<string, Memo>();

  constructor(private readonly configuration: Configuration) {}

  check(paths: readonly string[], host: Host): Checked {
    const round = new Round(loadGraph(paths, host, this.configuration));
    const analysis = analyseWith(round, (_, module) => round.recall(module, this.memos.get(module.file.path)));
    round.exposeEvaluated();
    const { diagnostics } = analysis;
    const hasErrors = diagnostics.some(isError);
    // Once an error is mended, the program is likely to be nearer to the last good one than to the faulty one.
    for (const [{ file }, memo] of round.memos)
      if (!hasErrors || !this.memos.has(file.path)) this.memos.set(file.path, memo);
    const { starts, cancels } = taskUseOf(round);
    return {
      diagnostics,
      usesTasks: starts || cancels || (!hasErrors && suspensionsOf(round).letsClosuresEscape()),
      generate: (options) => (hasErrors ? undefined : round.generate(analysis, options)),
    };
  }
}

/** A checker that notes which bodies are looked into on behalf of another module. */
class Round extends ProgramChecker {
  readonly memos = new Map<Module, Memo>();
  private readonly byPath = new Map(this.graph.modules.map((module) => [module.file.path, module]));
  private sight?: Sight;

  override typedBody(def: FunctionDef | ConstantDef): CheckedBody | undefined {
    this.sight?.note(def);
    return super.typedBody(def);
  }

  override body(def: FunctionDef | ConstantDef): CheckedBody | undefined {
    this.sight?.note(def);
    return super.body(def);
  }

  recall(module: Module, earlier: Memo | undefined): void {
    const sight = new Sight(module);
    this.sight = sight;
    const reported = this.diagnostics.length;
    const imports = module.imports.flatMap((other) => this.memos.get(other)?.interface ?? []);
    const isOwn = ({ span, note }: Diagnostic): boolean =>
      span.file === module.file && (note?.span ?? span).file === module.file;
    const stands =
      earlier?.module.file === module.file &&
      earlier.id === this.moduleId(module) &&
      areSame(earlier.interface.imports, imports) &&
      earlier.sight.holdsIn(this.byPath) &&
      earlier.diagnostics.every(isOwn);
    if (stands) {
      adoptSignatureFacts(this, module, earlier.signatures);
      adoptTaskFacts(this, module, earlier.tasks);
      for (const one of earlier.diagnostics) this.diagnostics.push(one);
      this.memos.set(module, earlier);
    } else {
      checkModule(this, module);
      const tasks = taskFactsOf(this, module);
      const signatures = signatureFactsOf(this, module);
      const found = interfaceOf(this, module, { imports, tasks, signatures }, earlier);
      const diagnostics = this.diagnostics.slice(reported);
      this.memos.set(module, {
        module,
        id: this.moduleId(module),
        interface: found,
        tasks,
        signatures,
        diagnostics,
        sight,
        outputs: new WeakMap(),
      });
    }
    this.sight = undefined;
  }

  exposeEvaluated(): void {
    for (const [module, memo] of this.memos)
      for (const { name } of module.evaluated) memo.interface.exposed.add(name.text);
  }

  generate(analysis: Analysis, options: GenerateOptions): GeneratedModule[] {
    const job = { checker: this, globals: new Globals(this), options };
    const use = JSON.stringify([taskUseOf(this), suspensionsOf(this).exposedParts()]);
    // A source map holds the whole text of each module that code was copied from.
    const texts = new Set(analysis.modules.map(({ file }) => file.text));
    const stands = ({ sight, generated: { map } }: Output): boolean =>
      sight.holdsIn(this.byPath) && (map?.sourcesContent ?? []).every((text) => texts.has(text));

    const modules = importersFirst(analysis, (module, names) => {
      const outputs = this.memos.get(module)?.outputs;
      const context = options.layout.workerProgram ? use + moduleId(module) : use;
      const wanted = options.exportAll ? "" : [...names].sort().join();
      const earlier = outputs?.get(options);
      if (earlier?.context === context && earlier.wanted === wanted && stands(earlier)) return earlier;
      const sight = new Sight(module);
      this.sight = sight;
      const unit = unitOf(job, module);
      this.sight = undefined;
      for (const def of unit.borrows) sight.note(def);
      const output = {
        generated: emitModule(job, unit, names),
        context,
        sight,
        wanted,
        privateImports: privateImportsOf(unit),
      };
      outputs?.set(options, output);
      return output;
    });
    this.exposeEvaluated();
    return modules;
  }
}
