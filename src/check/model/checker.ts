import type { Diagnostic, Report } from "../../diagnostics/index.ts";
import type {
  ConstantSymbol,
  DefaultImplSite,
  FunctionSymbol,
  Module,
  ModuleGraph,
  TraitSymbol,
  TypeSymbol,
} from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { ConstantDef, FunctionDef, ImplDef, Signature, TraitDef, TypeDef, TypeScope } from "./definitions.ts";
import type { KnownFunction, KnownTrait, KnownType, Listed } from "./known.ts";
import type { Recorder } from "./recorder.ts";
import type { CheckedBody, Instance } from "./typed.ts";
import type { NamedType, TraitRef, Type } from "./types.ts";

/** The meaning of a whole program's declarations, each worked out when something first asks for it. */
export interface Checker {
  readonly graph: ModuleGraph;
  readonly recorder?: Recorder;
  readonly diagnostics: Diagnostic[];
  readonly report: Report;

  readonly typeDef: (symbol: TypeSymbol) => TypeDef;
  readonly traitDef: (symbol: TraitSymbol) => TraitDef;
  readonly functionDef: (symbol: FunctionSymbol) => FunctionDef;
  readonly constantDef: (symbol: ConstantSymbol) => ConstantDef;
  /** A function's instances at primitive types, as a module sees them. callees.ts fills it. */
  readonly instancesIn: (module: Module) => (def: FunctionDef) => Map<number, Instance>;
  readonly impls: ImplIndex;
  /** Impls that lack a supertrait, and methods with a faulty header. That is reported once, where they are declared. */
  readonly unfounded: Set<ImplDef>;
  readonly condemned: Set<FunctionDef>;

  /** With its sugar. Undefined while that body is itself being checked, which only a cycle can ask for. */
  typedBody(def: FunctionDef | ConstantDef): CheckedBody | undefined;
  /** The same, desugared. */
  body(def: FunctionDef | ConstantDef): CheckedBody | undefined;
  /** For `FunctionDef.signature`. Undefined if that rests on a body which is being checked. */
  completeSignature(def: FunctionDef): Signature | undefined;

  /**
   * The value of an `int` or `bool` expression in a type, a pattern or a condition: a `const` type, a `computed` one over
   * the scope's const parameters, or the error type. A trial reports nothing.
   */
  constantIn(node: Ast.Expression, scope: TypeScope, isTrial?: boolean): Type;

  /** Its package and its path there: the same from any folder, and different for any two modules of a program. */
  moduleId(module: Module): string;

  preludeTypeDef(name: KnownType): TypeDef;
  preludeType(name: KnownType, ...args: Type[]): NamedType;
  preludeTrait<Name extends string>(name: Listed<Name, KnownTrait>): TraitDef;
  readonly preludeFunction: <Path extends string>(path: Listed<Path, KnownFunction>) => FunctionDef;
}

/** A type's outermost constructor; "any" for the subject of a blanket impl. */
export type Head = TypeDef | string;

export interface MethodEntry {
  readonly impl: ImplDef;
  /** The impl's own, or the trait's where the impl leaves it to the default. */
  readonly method: FunctionDef;
}

/** Every impl in the program, by the head of its subject type. */
export interface ImplIndex {
  declaredIn(module: Module): readonly ImplDef[];
  allOf(trait: TraitDef): readonly ImplDef[];
  of(trait: TraitDef, head: Head): readonly ImplDef[];
  traitsOf(type: Type, from: Module): TraitRef[];
  defaultAt(site: DefaultImplSite): ImplDef | undefined;
  methodsNamed(head: Head, name: string): readonly MethodEntry[];
  methodTable(head: Head): ReadonlyMap<string, readonly MethodEntry[]>;
  /** A module sees the impls of the standard library and of the modules it imports, however indirectly. */
  isVisible(impl: ImplDef, from: Module): boolean;
  reachOf(module: Module): ReadonlySet<Module>;
}

/** The id of a module's item, such as `shop@1.0.0/src/cart.ori#Cart`. */
export function qualifiedName(checker: Checker, module: Module, name: string): string {
  return `${checker.moduleId(module)}#${name}`;
}
