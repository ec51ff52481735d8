/**
 * The side table from syntax to meaning and type. An editor gives the checker a `Recorder`, and a build gives none.
 * Types are passed on as inference has them at that moment, so read them once the body is checked. The same node may be
 * told of several times, since a lambda bound by `let` is checked for each use.
 */
import type { Span } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Context } from "../infer/context.ts";
import type { ConstantDef, FunctionDef, TraitDef, Variant } from "./definitions.ts";
import type { Local } from "./typed.ts";
import type { FunctionType, NamedType, Type, TypeParam } from "./types.ts";

/** What a name stands for. The names of types, traits and modules are left to the resolver's `lookupTypePath`. */
export type Referent =
  | Readonly<{ kind: "variable"; local: Local }>
  | Readonly<{ kind: "function"; def: FunctionDef }>
  | Readonly<{ kind: "constant"; def: ConstantDef }>
  /** A variant, or with none a newtype. */
  | Readonly<{ kind: "constructor"; type: NamedType; variant?: Variant }>
  | Readonly<{ kind: "field"; owner: NamedType; variant?: Variant }>
  | Readonly<{ kind: "typeParameter"; param: TypeParam }>
  | Readonly<{ kind: "associatedType"; trait: TraitDef }>;

/** What a call's arguments are paired with. */
export type CallTarget =
  Extract<Referent, { kind: "function" | "constructor" }> | Readonly<{ kind: "value"; type: FunctionType }>;

/** Where a name is looked for, whether or not it is found. */
export type Search =
  /** Among the variables and the module's names. `type` is what is expected there. */
  | Readonly<{ among: "scope"; cx: Context; type?: Type }>
  /** After `value.`, after `Type.`, in `Type { }`, and in a pattern for a value of the type. */
  | Readonly<{ among: "members" | "statics" | "fields" | "variants"; cx: Context; type: Type }>;

export interface Recorder {
  /** The span holds the name, and perhaps more: `$x`, or `mut x: int`. */
  name(name: Ast.Name, referent: Referent): void;
  typeParameter(declaration: Ast.Name, param: TypeParam): void;
  expression(node: Ast.Expression, type: Type): void;
  search(name: Ast.Name, search: Search): void;
  /** The arguments may not fit. `skipped` counts the first parameters that none of those in the brackets is for. */
  call(span: Span, target: CallTarget, args: readonly Ast.Argument[], skipped: number): void;
}
