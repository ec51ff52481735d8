/**
 * A module's interface is all that its importers can depend on. While it stays the same, they need not be compiled
 * again. That is its text without the bodies of its functions, what the checker infers from those bodies, and the
 * few bodies that decide a type. A module that has looked into any other body keeps a `Sight` of it.
 */
import {
  type Checker,
  type ConstantDef,
  contentsOf,
  type FunctionDef,
  type SignatureFacts,
  type TaskFacts,
} from "../check/index.ts";
import { positionOf, textOf } from "../diagnostics/index.ts";
import { definitionsIn, type Module, outlineOf } from "../resolve/index.ts";

/** Compared by identity. */
export interface Interface {
  readonly imports: readonly Interface[];
  readonly outline: string;
  readonly inferred: string;
  /** The names of the functions whose bodies are a part of it. It grows as more are run to work out constants. */
  readonly exposed: Set<string>;
}

export function areSame(first: readonly Interface[], second: readonly Interface[]): boolean {
  return first.length === second.length && first.every((one, at) => one === second[at]);
}

/** The interface of a checked module: the earlier one itself, if that still holds. */
export function interfaceOf(
  checker: Checker,
  module: Module,
  {
    imports,
    tasks,
    signatures,
  }: Readonly<{ imports: readonly Interface[]; tasks: TaskFacts; signatures: SignatureFacts }>,
  earlier?: Readonly<{ module: Module; interface: Interface }>,
): Interface {
  const { functions } = contentsOf(checker, module);
  const outline = outlineOf(module);
  const summaries = tasks.settled.map(({ cause, makes }) => `${cause} ${makes}`);
  const inferred = `${checker.moduleId(module)} ${JSON.stringify(signatures)} ${summaries}`;
  const known = earlier?.interface;
  const holds =
    known?.outline === outline &&
    known.inferred === inferred &&
    areSame(known.imports, imports) &&
    agreeOn(known.exposed, earlier?.module ?? module, module);
  if (holds) return known;
  // Proofs about a hidden type are remembered. A trait's defaults are checked again in impls, or decide what a call
  // passes. A `def impl` is a part of its capability's key.
  const isOpen = (def: FunctionDef): boolean =>
    checker.body(def)?.hiddenType !== undefined || def.owner?.kind === "trait" || def.owner?.kind === "default";
  return { imports, outline, inferred, exposed: new Set(functions.filter(isOpen).map(({ name }) => name)) };
}

/** Places count too, since code may say where it is, as `?` and `todo()` do. */
function agreeOn(names: ReadonlySet<string>, first: Module, second: Module): boolean {
  const textIn = (module: Module): string => {
    const definitions = definitionsIn(module).filter(({ name }) => names.has(name.text));
    return JSON.stringify(definitions.map(({ span }) => [positionOf(span.file, span.start), textOf(span)]));
  };
  return first.file === second.file || textIn(first) === textIn(second);
}

/** The bodies in other modules that were read for one module: to copy them, say, or to follow a closure. */
export class Sight {
  private readonly seen = new Map<Module, Set<string>>();

  constructor(private readonly own: Module) {}

  note({ module, name }: FunctionDef | ConstantDef): void {
    if (module !== this.own && !module.standardName)
      this.seen.set(module, (this.seen.get(module) ?? new Set<string>()).add(name));
  }

  /** Whether they are the same in these modules, which are by path. */
  holdsIn(modules: ReadonlyMap<string, Module>): boolean {
    return [...this.seen].every(([earlier, names]) => {
      const now = modules.get(earlier.file.path);
      return now !== undefined && agreeOn(names, earlier, now);
    });
  }
}
