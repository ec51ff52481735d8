/** The typed tree: a body in which every call names its target. Once it is desugared, no sugar is left in it. */

import type { Span } from "../../diagnostics/index.ts";
import type { Decision } from "./decisions.ts";
import type { ConstantDef, FunctionDef, ImplDef, TraitDef, Variant } from "./definitions.ts";
import type { Passing, Sugar } from "./sugar.ts";
import { partsOfSugar } from "./sugar.ts";
import type { FunctionType, Predicate, TraitRef, Type } from "./types.ts";

/** A function or lambda, as the owner of variables. */
export interface Frame {
  readonly parent?: Frame;
  /** The variables of enclosing frames that are read in this one or in lambdas inside it. */
  readonly captures: Set<Local>;
}

export interface Local {
  readonly name: string;
  readonly type: Type;
  readonly span: Span;
  readonly frame: Frame;
  /** Why it cannot be assigned, or "mutable". */
  readonly mode: "mutable" | "immutable" | "parameter" | "loop";
  /** Whether any assignment to it exists. */
  assigned: boolean;
  /** Of a temporary that desugaring made: the value that it stands for. */
  readonly holds?: Expr;
}

/** Something that `break`, `continue` or `?` can leave. */
export interface Target {
  readonly kind: "function" | "try" | "block" | "loop" | "do" | "yield";
  readonly name?: string;
  /** Of the value that a jump carries. */
  readonly type: Type;
  /** Whether anything jumps out of it. */
  left: boolean;
}

/** How a predicate is satisfied. The solver fills in `proof`. */
export interface Witness {
  readonly predicate: Predicate;
  proof?: Proof;
}

export type Proof =
  /** `nested` answers the impl's own predicates; `parents` the trait's direct supertraits. `provides` is set where it acts as a provider. */
  | Readonly<{
      kind: "impl";
      impl: ImplDef;
      ref: TraitRef;
      nested: readonly Witness[];
      parents: readonly Witness[];
      provides?: TraitDef;
    }>
  /** A handler's anonymous impl. Its `Self` is the cell `state`, and an operation gives the next state and a result. */
  | Readonly<{
      kind: "handler";
      ref: TraitRef;
      state: Local;
      operations: ReadonlyMap<string, Local>;
      parents: readonly Witness[];
      provides?: TraitDef;
    }>
  /** A predicate of the enclosing function (or a supertrait of it), whose dictionary is a parameter. */
  | Readonly<{ kind: "given"; root: Predicate }>
  /** The trait object carries the dictionary of its `index`th trait. */
  | Readonly<{ kind: "object"; index: number }>
  /** Answered for the real type behind an `impl Trait` result. */
  | Readonly<{ kind: "revealed"; witness: Witness }>
  /** A const value or condition, a trait with no methods, or a type with no values. */
  | Readonly<{ kind: "evident" }>;

export type Callee = Readonly<{
  def: FunctionDef;
  /** For every generic parameter of the signature, the owner's first. */
  typeArgs: readonly Type[];
  /** For every predicate of the signature. A trait's method is dispatched through the first. */
  witnesses: readonly Witness[];
  /** The trait's own body for the method is called, whatever the impl has. */
  direct?: boolean;
}>;

/** A function at one use. */
export interface Instance {
  readonly callee: Callee;
  readonly type: FunctionType;
}

/** Arguments are listed, and evaluated, in written order. `position` is the parameter's. */
export type Argument = Readonly<{
  position: number;
  value: Expr;
  consumed: boolean;
  /** Only before desugaring. */
  passing?: Passing;
}>;

export type Step =
  | Readonly<{ kind: "field"; name: string }>
  | Readonly<{ kind: "element"; index: number }>
  | Readonly<{ kind: "listIndex"; index: Expr; span: Span }>
  /** Only ever the last step. */
  | Readonly<{ kind: "mapKey"; key: Expr; keys: Witness }>;

export type Arm = Readonly<{ locals: readonly Local[]; guard?: Expr; body: Expr }>;
/** Filled in when the body's types are all known. */
export type Matching = { decision?: Decision };
export type RangeBounds = Readonly<{ start: Expr; end?: Expr; step?: Expr; inclusive: boolean }>;

export type Source =
  /** JavaScript iterates it: a list, string, map or set. */
  | Readonly<{ kind: "native"; value: Expr }>
  | Readonly<{ kind: "range"; bounds: RangeBounds }>
  /** The prelude's `Iter`. */
  | Readonly<{ kind: "iterator"; value: Expr }>
  /** An async iterable, such as a channel's consumer. */
  | Readonly<{ kind: "stream"; value: Expr }>;

/** An implementation of a capability's methods. */
export type Provider =
  | Readonly<{ kind: "value"; value: Local; inCell: boolean; witness: Witness }>
  /** Applies only if nothing else provides the capability. */
  | Readonly<{ kind: "default"; impl: ImplDef }>;

type Node<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind; type: Type; span: Span } & Fields>;

export type Expr =
  /** `int`, `Duration` and `Size` are bigints here; `float` and `byte` are numbers. */
  | Node<"literal", { value: bigint | number | string | boolean | undefined }>
  | Node<"local", { local: Local }>
  | Node<"constant", { def: ConstantDef }>
  | Node<"constParam", { value: Type }>
  | Node<"function", { callee: Callee }>
  | Node<"call", { callee: Callee; args: readonly Argument[] }>
  | Node<"callValue", { target: Expr; args: readonly Argument[] }>
  | Node<"capabilityCall", { trait: TraitDef; callee: Callee; args: readonly Argument[]; fallback?: ImplDef }>
  | Node<"lambda", { params: readonly Local[]; body: Expr; frame: Frame; exit: Target }>
  /** A field with no name is a spread. */
  | Node<"construct", { variant?: Variant; fields: readonly Readonly<{ name?: string; value: Expr }>[] }>
  /** The same JavaScript value under another type: a newtype and its inside, a subtype and its supertype. */
  | Node<"retype", { value: Expr }>
  | Node<"box", { value: Expr; witnesses: readonly Witness[] }>
  | Node<"tuple", { items: readonly Expr[] }>
  | Node<"list", { items: readonly Readonly<{ value: Expr; spread: boolean }>[] }>
  /** An entry with no key is a spread. */
  | Node<"map", { entries: readonly Readonly<{ key?: Expr; value: Expr }>[]; keys: Witness }>
  | Node<"field", { object: Expr; name: string }>
  | Node<"element", { object: Expr; index: number }>
  | Node<"template", { parts: readonly (string | Expr)[] }>
  | Node<"not", { value: Expr }>
  | Node<"logical", { operator: "&&" | "||"; left: Expr; right: Expr }>
  /** `callee` is `Comparable.compare`. */
  | Node<"compare", { operator: "<" | "<=" | ">" | ">="; left: Expr; right: Expr; callee: Callee }>
  /** `??`. With `unwraps` false both sides are `Option`s, or `Result`s, and so is the result. */
  | Node<"coalesce", { left: Expr; right: Expr; success: "Some" | "Ok"; unwraps: boolean }>
  /** `?`. With `traced`, the `Error` records the place. */
  | Node<"propagate", { value: Expr; success: "Some" | "Ok"; target: Target; traced: boolean }>
  | Node<"if", { condition: Expr; consequent: Expr; alternate?: Expr }>
  | Node<"match", { subjects: readonly Expr[]; arms: readonly Arm[]; matching: Matching }>
  /** Every `Local` is distinct, so a block hides nothing: a later expression may read what it declares. `discards` marks `let _ = value`. */
  | Node<"block", { statements: readonly Expr[]; result?: Expr; discards?: true }>
  | Node<"labelled", { target: Target; body: Expr }>
  | Node<"let", { local: Local; value: Expr }>
  /** `otherwise` never completes. */
  | Node<"destructure", { locals: readonly Local[]; value: Expr; matching: Matching; otherwise?: Expr }>
  /** The steps' keys are evaluated before `value`, and are free of effects. */
  | Node<"assign", { local: Local; steps: readonly Step[]; value: Expr }>
  | Node<"loop", { target: Target; condition?: Expr; body: Expr }>
  /** Nested clauses of one `for` share a target: `break` leaves the outermost, `continue` resumes the innermost. */
  | Node<"for", { target: Target; item: Local; source: Source; body: Expr }>
  /** Gathers into a list what the `append`s in `body` give to `target`. */
  | Node<"collect", { target: Target; body: Expr }>
  | Node<"append", { target: Target; value: Expr }>
  | Node<"jump", { keyword: "break" | "continue"; target: Target; value?: Expr }>
  | Node<"catch", { body: Expr }>
  | Node<"finally", { body: Expr; cleanup: Expr }>
  | Node<"provide", { trait: TraitDef; provider: Provider; body: Expr }>
  /** Only before desugaring. */
  | Node<"sugar", { sugar: Sugar }>
  /** Likewise: an operation on a value whose type was not yet known where it stands. */
  | Node<"deferred", { cell: { expr?: Expr } }>
  | Node<"error">;

export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

export interface CheckedBody {
  readonly params: readonly Readonly<{ local: Local; default?: Expr }>[];
  readonly body: Expr;
  readonly exit: Target;
  /** The functions and constants that it names. */
  readonly references: ReadonlySet<FunctionDef | ConstantDef>;
  /** It uses something whose declaration has an error, so it cannot be lowered. */
  readonly poisoned: boolean;
  /** The real type behind an `impl Trait` result. */
  readonly hiddenType?: Type;
}

function present(...parts: (Expr | undefined)[]): Expr[] {
  return parts.filter((part) => part !== undefined);
}

/** The direct parts of an expression, in the order of evaluation. */
export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "literal":
    case "local":
    case "constant":
    case "constParam":
    case "function":
    case "error":
      return [];
    case "call":
    case "capabilityCall":
      return expr.args.map((arg) => arg.value);
    case "callValue":
      return [expr.target, ...expr.args.map((arg) => arg.value)];
    case "lambda":
    case "labelled":
    case "collect":
    case "catch":
    case "provide":
      return [expr.body];
    case "construct":
      return expr.fields.map((field) => field.value);
    case "retype":
    case "box":
    case "not":
    case "propagate":
    case "let":
    case "append":
    case "jump":
      return present(expr.value);
    case "tuple":
      return expr.items;
    case "list":
      return expr.items.map((item) => item.value);
    case "map":
      return expr.entries.flatMap((entry) => present(entry.key, entry.value));
    case "field":
    case "element":
      return [expr.object];
    case "template":
      return expr.parts.filter((part) => typeof part !== "string");
    case "logical":
    case "compare":
    case "coalesce":
      return [expr.left, expr.right];
    case "if":
      return present(expr.condition, expr.consequent, expr.alternate);
    case "match":
      return [...expr.subjects, ...expr.arms.flatMap((arm) => present(arm.guard, arm.body))];
    case "block":
      return [...expr.statements, ...present(expr.result)];
    case "destructure":
      return present(expr.value, expr.otherwise);
    case "assign":
      return [
        ...expr.steps.flatMap((step) =>
          present("key" in step ? step.key : undefined, step.kind === "listIndex" ? step.index : undefined),
        ),
        expr.value,
      ];
    case "loop":
      return present(expr.condition, expr.body);
    case "for": {
      const { source } = expr;
      return source.kind === "range"
        ? present(source.bounds.start, source.bounds.end, source.bounds.step, expr.body)
        : [source.value, expr.body];
    }
    case "finally":
      return [expr.body, expr.cleanup];
    case "sugar":
      return partsOfSugar(expr.sugar);
    case "deferred":
      return present(expr.cell.expr);
  }
}
