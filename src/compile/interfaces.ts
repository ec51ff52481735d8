/**
 * A module's interface is all that its importers can depend on. While it stays the same, they need not be compiled
 * again. That is its text without the bodies of its functions, what the checker infers from those bodies, and the
 * few bodies that some other module has been seen to look into.
 */
import { type Checker, contentsOf, type FunctionDef, type TaskFacts } from "../check/index.ts";
import { positionOf, textOf } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";

/** Compared by identity. */
export interface Interface {
  readonly imports: readonly Interface[];
  readonly outline: string;
  readonly inferred: string;
  /** The names of the functions and constants that have been copied, run or searched for another module. It grows. */
  readonly exposed: Set<string>;
}

export function areSame(first: readonly Interface[], second: readonly Interface[]): boolean {
  return first.length === second.length && first.every((one, at) => one === second[at]);
}

/** The interface of a checked module: the earlier one itself, if that still holds. */
export function interfaceOf(
  checker: Checker,
  module: Module,
  { imports, tasks }: Readonly<{ imports: readonly Interface[]; tasks: TaskFacts }>,
  earlier?: Readonly<{ module: Module; interface: Interface }>,
): Interface {
  const { functions } = contentsOf(checker, module);
  const outline = outlineOf(module);
  const summaries = tasks.settled.map(({ cause, makes }) => `${cause} ${makes}`);
  const inferred = `${conventionsOf(functions)} ${summaries}`;
  const known = earlier?.interface;
  const holds =
    known?.outline === outline &&
    known.inferred === inferred &&
    areSame(known.imports, imports) &&
    exposedText(earlier?.module ?? module, known) === exposedText(module, known);
  if (holds) return known;
  // Proofs about a hidden type are remembered, and a trait's default arguments are checked again in each impl.
  const isOpen = (def: FunctionDef): boolean =>
    checker.body(def)?.hiddenType !== undefined ||
    (def.owner?.kind === "trait" && def.clauses[0].params.some((param) => param.default));
  return { imports, outline, inferred, exposed: new Set(functions.filter(isOpen).map(({ name }) => name)) };
}

/** Which of these change `self`. */
export function conventionsOf(functions: readonly FunctionDef[]): string {
  return functions.map((def) => def.signature().params[0]?.convention).join();
}

function definitionsIn({ declarations }: Module): (Ast.FunctionDeclaration | Ast.ConstantDeclaration)[] {
  return declarations
    .flatMap((one): readonly (Ast.Declaration | Ast.Member)[] =>
      one.kind !== "capset" && "members" in one ? one.members : [one],
    )
    .filter((one) => one.kind === "function" || one.kind === "constant");
}

function outlineOf(module: Module): string {
  const { text } = module.file;
  const parts: string[] = [];
  let from = 0;
  for (const definition of definitionsIn(module)) {
    if (definition.kind !== "function" || !definition.body) continue;
    parts.push(text.slice(from, definition.body.span.start));
    from = definition.body.span.end;
  }
  return [...parts, text.slice(from)].join("\0");
}

/** With their places, since code may say where it is, as `?` and `todo()` do. */
function exposedText(module: Module, { exposed }: Interface): string {
  const definitions = definitionsIn(module).filter(({ name }) => exposed.has(name.text));
  return JSON.stringify(definitions.map(({ span }) => [positionOf(span.file, span.start), textOf(span)]));
}
