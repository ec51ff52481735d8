import { type Diagnostic, diagnostic, type Report } from "../diagnostics/index.ts";
import type { ConstantSymbol, FunctionSymbol, Module, ModuleGraph, TraitSymbol, TypeSymbol } from "../resolve/index.ts";
import { identifyModules } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";
import { BodyStore } from "./body-store.ts";
import { constantIn } from "./const-expressions.ts";
import { ImplTable } from "./items/impls.ts";
import { defineFunction } from "./items/signatures.ts";
import { defineTrait } from "./items/traits.ts";
import { defineType } from "./items/type-definitions.ts";
import type { Checker } from "./model/checker.ts";
import type { Signature } from "./model/definitions.ts";
import {
  type ConstantDef,
  type FunctionDef,
  type ImplDef,
  memoised,
  type TraitDef,
  type TypeDef,
  type TypeScope,
} from "./model/definitions.ts";
import type { Recorder } from "./model/recorder.ts";
import type { CheckedBody, Instance } from "./model/typed.ts";
import { type NamedType, named, type Type } from "./model/types.ts";
import { addSupertraitImpls } from "./solve/supertrait-impls.ts";

export class ProgramChecker implements Checker {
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
  readonly instancesIn = memoised((_: Module) => memoised((_: FunctionDef) => new Map<number, Instance>()));
  readonly impls: ImplTable;
  readonly unfounded = new Set<ImplDef>();
  readonly condemned = new Set<FunctionDef>();

  private readonly moduleIds: ReadonlyMap<Module, string>;
  private readonly bodies = new BodyStore(this);

  constructor(
    readonly graph: ModuleGraph,
    readonly recorder?: Recorder,
  ) {
    this.moduleIds = identifyModules(graph.modules);
    this.impls = new ImplTable(this);
    for (const module of graph.modules) {
      this.impls.addModule(module);
      if (!module.standardName)
        for (const impl of this.impls.declaredIn(module)) addSupertraitImpls(this, this.impls, impl);
    }
  }

  typedBody(def: FunctionDef | ConstantDef): CheckedBody | undefined {
    return this.bodies.typedBody(def);
  }

  body(def: FunctionDef | ConstantDef): CheckedBody | undefined {
    return this.bodies.body(def);
  }

  completeSignature(def: FunctionDef): Signature | undefined {
    return this.bodies.completeSignature(def);
  }

  constantIn(node: Ast.Expression, scope: TypeScope, isTrial = false): Type {
    return constantIn(this, node, scope, isTrial);
  }

  moduleId(module: Module): string {
    return this.moduleIds.get(module) ?? module.file.path;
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
