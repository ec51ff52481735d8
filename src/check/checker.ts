import { type Diagnostic, diagnostic, type Report } from "../diagnostics/index.ts";
import type { ConstantSymbol, FunctionSymbol, Module, ModuleGraph, TraitSymbol, TypeSymbol } from "../resolve/index.ts";
import { checkConstant, checkFunction } from "./infer/bodies.ts";
import type { Instance } from "./infer/calls/callees.ts";
import { ImplIndex } from "./items/impls.ts";
import { defineFunction } from "./items/signatures.ts";
import { defineTrait } from "./items/traits.ts";
import { defineType } from "./items/type-definitions.ts";
import {
  type ConstantDef,
  type FunctionDef,
  type ImplDef,
  memoised,
  type TraitDef,
  type TypeDef,
} from "./model/definitions.ts";
import type { CheckedBody } from "./model/typed.ts";
import { type NamedType, named, type Type } from "./model/types.ts";
import type { Recorder } from "./recorder.ts";

/** The meaning of a whole program's declarations, each worked out when something first asks for it. */
export class Checker {
  readonly diagnostics: Diagnostic[] = [];
  readonly report: Report = (...parts) => this.diagnostics.push(diagnostic(...parts));

  readonly typeDef = memoised((symbol: TypeSymbol): TypeDef => defineType(this, symbol));
  readonly traitDef = memoised((symbol: TraitSymbol): TraitDef => defineTrait(this, symbol));
  readonly functionDef = memoised(
    (symbol: FunctionSymbol): FunctionDef =>
      defineFunction(this, symbol.module, symbol.clauses, undefined, symbol.extern),
  );
  readonly constantDef = memoised(
    (symbol: ConstantSymbol): ConstantDef => ({
      kind: "constant",
      name: symbol.name.text,
      module: symbol.module,
      symbol,
    }),
  );
  /** A function's instances at primitive types, as a module sees them. callees.ts fills it. */
  readonly instancesIn = memoised((_: Module) => memoised((_: FunctionDef) => new Map<number, Instance>()));
  readonly impls: ImplIndex;
  /** Impls that lack a supertrait, and methods with a faulty header. That is reported once, where they are declared. */
  readonly unfounded = new Set<ImplDef>();
  readonly condemned = new Set<FunctionDef>();

  private readonly bodies = new Map<FunctionDef | ConstantDef, CheckedBody | undefined>();

  constructor(
    readonly graph: ModuleGraph,
    readonly recorder?: Recorder,
  ) {
    this.impls = new ImplIndex(this);
    for (const module of graph.modules) this.impls.addModule(module);
  }

  /** Undefined while that body is itself being checked, which only a cycle can ask for. */
  body(def: FunctionDef | ConstantDef): CheckedBody | undefined {
    if (!this.bodies.has(def)) {
      this.bodies.set(def, undefined);
      this.bodies.set(def, def.kind === "function" ? checkFunction(this, def) : checkConstant(this, def));
    }
    return this.bodies.get(def);
  }

  preludeTypeDef(name: string): TypeDef {
    const symbol = this.graph.prelude.types.get(name)?.symbol;
    if (symbol?.kind !== "type") throw new Error(`the prelude has no type ${name}`);
    return this.typeDef(symbol);
  }

  preludeType(name: string, ...args: Type[]): NamedType {
    return named(this.preludeTypeDef(name), args);
  }

  preludeTrait(name: string): TraitDef {
    const symbol = this.graph.prelude.types.get(name)?.symbol;
    if (symbol?.kind !== "trait") throw new Error(`the prelude has no trait ${name}`);
    return this.traitDef(symbol);
  }

  /** `name`, or `Trait.method`. */
  readonly preludeFunction = memoised((path: string): FunctionDef => {
    const [first, method] = path.split(".");
    const symbol = this.graph.prelude.values.get(first)?.symbol;
    const def = method
      ? this.preludeTrait(first).methods.get(method)
      : symbol?.kind === "function" && this.functionDef(symbol);
    if (!def) throw new Error(`the prelude has no function ${path}`);
    return def;
  });
}
