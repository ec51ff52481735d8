import type { Diagnostic, SourceFile } from "../diagnostics/index.ts";
import type { Ast, ParsedFile } from "../syntax/index.ts";

type Declared<Kind extends string, Fields> = Readonly<{ kind: Kind; name: Ast.Name; module: Module } & Fields>;

export type FunctionSymbol = Declared<
  "function",
  { clauses: Ast.FunctionDeclaration[]; extern?: Ast.ExternDeclaration }
>;
export type OverloadsSymbol = Declared<"overloads", { functions: FunctionSymbol[] }>;
export type ConstantSymbol = Declared<"constant", { declaration: Ast.ConstantDeclaration }>;
export type TypeSymbol = Declared<"type", { declaration: Ast.TypeDeclaration }>;
export type TraitSymbol = Declared<"trait", { declaration: Ast.TraitDeclaration }>;
export type CapsetSymbol = Declared<"capset", { declaration: Ast.CapsetDeclaration }>;
export type AliasSymbol = Declared<"alias", { target: Module }>;
/** A name whose declaration or import failed. That fault is reported, so uses of the name stay silent. */
export type LostSymbol = Readonly<{ kind: "lost" }>;

export type ValueSymbol = FunctionSymbol | OverloadsSymbol | ConstantSymbol | LostSymbol;
export type TypeLevelSymbol = TypeSymbol | TraitSymbol | CapsetSymbol | AliasSymbol | LostSymbol;

export interface Entry<Symbol> {
  readonly symbol: Symbol;
  readonly public: boolean;
  readonly imported: boolean;
}

export interface DefaultImplSite {
  readonly declaration: Ast.DefaultImplDeclaration;
  readonly module: Module;
}

export interface Module {
  readonly file: SourceFile;
  /** Such as "std.prelude". Undefined for a user's module. */
  readonly standardName?: string;
  /** Undefined in the prelude itself. */
  readonly prelude?: Module;
  /** What remains after `#target` and `#cfg`. */
  readonly declarations: readonly Ast.Declaration[];
  /** Whether the file starts with `#!extensions`. */
  readonly allowsExtensions: boolean;
  /** With what `#cfg` leaves out. */
  readonly parsed: ParsedFile;
  readonly hasSyntaxErrors: boolean;
  readonly imports: Module[];
  /** Types and values have separate namespaces. */
  readonly values: Map<string, Entry<ValueSymbol>>;
  readonly types: Map<string, Entry<TypeLevelSymbol>>;
  /** Several sum types may have a variant of one name; the checker picks by type. */
  readonly variants: Map<string, Entry<TypeSymbol>[]>;
  /** Every function that is declared here and is not a test, in source order. */
  readonly functions: FunctionSymbol[];
  readonly tests: FunctionSymbol[];
  /** The functions whose bodies were run to work out a constant. */
  readonly evaluated: Set<Ast.FunctionDeclaration>;
  /** The `def impl` bound to each trait here. */
  readonly defaults: Map<TraitSymbol, Entry<DefaultImplSite>>;
  /** The extension methods that may be called here. */
  readonly extensions: Map<Ast.FunctionDeclaration, { readonly public: boolean }>;
  readonly diagnostics: Diagnostic[];
}

export const LOST: LostSymbol = { kind: "lost" };
