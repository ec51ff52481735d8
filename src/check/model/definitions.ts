/**
 * What declarations mean. The parts that name other declarations are functions, computed on first use,
 * so declarations may refer to each other in any order and the unused parts of the prelude cost nothing.
 */
import type { Span } from "../../diagnostics/index.ts";
import type { ConstantSymbol, Module, TraitSymbol, TypeSymbol } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { ConstValue, Convention, Predicate, TraitRef, Type, TypeParam } from "./types.ts";

export function lazy<Value>(compute: () => Value): () => Value {
  let cell: { readonly value: Value } | undefined;
  return () => {
    cell ??= { value: compute() };
    return cell.value;
  };
}

export function memoised<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}

export interface Generics {
  readonly params: readonly TypeParam[];
  readonly predicates: readonly Predicate[];
}

/** What names in a type annotation can refer to. */
export interface TypeScope extends Generics {
  readonly module: Module;
  readonly self?: Type;
  /** Inside a trait impl: its own associated types, for `Self.Item`. */
  readonly associated?: (name: string) => Type | undefined;
  /** Inside a body: the variable of this name, with its value if that is known. */
  readonly variable?: (name: string) => Readonly<{ known?: ConstValue }> | undefined;
}

export interface Field {
  /** Also the JavaScript property. An unnamed payload is `value`, or `_0`, `_1` when there are several. */
  readonly name: string;
  readonly type: Type;
  readonly span: Span;
}

export interface Variant {
  readonly name: string;
  readonly owner: TypeDef;
  readonly fields: readonly Field[];
}

export type Shape =
  | { readonly kind: "builtin" }
  | { readonly kind: "struct"; readonly fields: readonly Field[] }
  | { readonly kind: "sum"; readonly variants: readonly Variant[] }
  | { readonly kind: "newtype"; readonly inner: Type }
  /** The result of a function declared `-> impl Trait`. Callers know only the bounds. */
  | { readonly kind: "hidden"; readonly bounds: readonly TraitRef[]; readonly owner: FunctionDef };

export interface TypeDef {
  readonly id: number;
  readonly name: string;
  /** Undefined for built-in and hidden types. */
  readonly symbol?: TypeSymbol;
  readonly params: readonly TypeParam[];
  predicates(): readonly Predicate[];
  shape(): Shape;
}

export interface AssociatedType {
  readonly bounds: readonly TraitRef[];
  readonly default?: Type;
}

export interface TraitDef {
  readonly kind: "trait";
  readonly id: number;
  readonly name: string;
  readonly symbol: TraitSymbol;
  /** `Self`, then the declared parameters. */
  readonly params: readonly TypeParam[];
  readonly methods: ReadonlyMap<string, FunctionDef>;
  readonly associated: ReadonlyMap<string, () => AssociatedType>;
  supertraits(): readonly TraitRef[];
  /** Its first predicate is `Self: ThisTrait`. */
  scope(): TypeScope;
}

export interface ImplDef {
  readonly kind: "inherent" | "traitImpl" | "extension" | "default";
  readonly id: number;
  readonly module: Module;
  readonly declaration: Ast.ImplDeclaration | Ast.DefaultImplDeclaration;
  readonly scope: TypeScope;
  readonly subject: Type;
  readonly trait?: TraitRef;
  /** By the trait's name for the method, where the impl uses an alias of it. */
  readonly methods: ReadonlyMap<string, FunctionDef>;
  readonly derived: boolean;
}

export interface Parameter {
  /** The labels that a call may use: the names that the trait or the clauses give this position. No two share one. */
  readonly labels: readonly string[];
  /** A list, for a variadic parameter. */
  readonly type: Type;
  readonly span: Span;
  /** An impl's method may have it from the trait's. */
  readonly default?: Readonly<{ value: Ast.Expression; module: Module; declaredBy: FunctionDef; position: number }>;
  readonly isSelf: boolean;
  readonly variadic: boolean;
  readonly convention?: Convention;
}

/** A trait, or the bare name of one that the module does not declare or import. */
export type Capability = TraitDef | string;

export interface Signature {
  /** The owner's generics, then the function's own. A call passes a witness for each predicate, in order. */
  readonly scope: TypeScope;
  readonly own: Generics;
  readonly params: readonly Parameter[];
  readonly result: Type;
  readonly hasSelf: boolean;
  readonly uses: readonly Capability[];
  /** Declares `uses Async`. */
  readonly suspends: boolean;
}

export interface FunctionDef {
  readonly kind: "function";
  readonly id: number;
  readonly name: string;
  readonly module: Module;
  readonly clauses: readonly Ast.FunctionDeclaration[];
  readonly owner?: ImplDef | TraitDef;
  readonly extern?: Ast.ExternDeclaration;
  readonly isTest: boolean;
  /** Set if it computes the default of a parameter of a trait's method, from the earlier parameters at `reads`. */
  readonly defaultOf?: Readonly<{ method: FunctionDef; position: number; reads: readonly number[] }>;
  /** What the declaration says, which is all that inference needs. */
  header(): Signature;
  /** That, and what bodies add to it: that `self` is `mut`, and what a default method is passed beside its dictionary. */
  signature(): Signature;
}

export interface ConstantDef {
  readonly kind: "constant";
  readonly name: string;
  readonly module: Module;
  readonly symbol: ConstantSymbol;
}

let lastId = 0;

/** Ids tell definitions apart in keys. They never reach the output. */
export function nextId(): number {
  return ++lastId;
}

export function payloadName({ name }: Ast.Field, at: number, all: readonly Ast.Field[]): string {
  return name?.text ?? (all.length === 1 ? "value" : `_${at}`);
}

/** The associated type that stands for the result of a trait's method. No program can write this name. */
export function resultName(method: string): string {
  return `${method}$Result`;
}
