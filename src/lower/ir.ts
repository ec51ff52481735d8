/**
 * The core IR: JavaScript's statements and expressions, with symbols for names and Ori's types on variables.
 * Values are evaluated left to right. None assigns a variable, and a lambda captures only variables that never change.
 */
import type {
  ConstantDef,
  FunctionDef,
  Predicate,
  TraitDef,
  TraitRef,
  Type,
  TypeDef,
  Variant,
} from "../check/index.ts";
import type { Span } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Operator } from "./operations.ts";

/** Compared by identity. `name` is only a wish: the renamer decides. */
export interface Variable {
  readonly name: string;
  /** Undefined for what has no Ori type, such as a dictionary. */
  readonly type?: Type;
  /** Whether its value may change once it has one. */
  readonly mutable: boolean;
  /** The program did not name it, so the output reads no worse without it. */
  readonly isTemporary?: boolean;
}

/** Something declared at the top of a module. Compared by identity. */
export interface Global {
  /** Unique in its module. */
  readonly name: string;
  readonly module: Module;
  /** Part of the module's JavaScript interface. Others are exported only for the Ori modules that need them. */
  readonly public: boolean;
  /** What the source declares under this name, or what this is a copy or a twin of. */
  readonly origin?: Origin;
  /** Set for an async twin. */
  readonly isTwin?: boolean;
}

/** Compared by identity. */
export interface Label {
  readonly name: string;
}

type Node<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind; span?: Span } & Fields>;

export type Scalar = bigint | number | string | boolean | undefined;
export type Parameter = Readonly<{
  variable: Variable;
  default?: Value;
  /** Set for a dictionary or a const argument. */
  predicate?: Predicate;
}>;
export type Routine = Readonly<{ params: readonly Parameter[]; body: Block; async: boolean }>;

/**
 * `dictionary` and `provider` say what an object of methods is, since it has no Ori type. A literal `int` is in its
 * canonical form: a bigint only outside the safe range.
 */
export type Value = Readonly<{ type?: Type; dictionary?: TraitRef; provider?: TraitDef }> &
  (
    | Node<"literal", { value: Scalar }>
    | Node<"variable", { variable: Variable }>
    | Node<"global", { global: Global }>
    /** An export of runtime-js/MODULE.ts. */
    | Node<"runtime", { module: string; name: string }>
    /** An export of a JavaScript module. */
    | Node<"foreign", { from: string; name: string }>
    /** A global of JavaScript, such as `Math`, or `import.meta`. */
    | Node<"host", { name: string }>
    | Node<"call" | "new", { callee: Value; args: readonly Value[] }>
    /** optimize/ rewrites each of these, so emit/ sees none. */
    | Node<"operation", { operator: Operator; args: readonly Value[] }>
    | Node<"unary", { operator: "!" | "-" | "typeof" | "await"; operand: Value }>
    /** JavaScript's own operator, `&&`, `||` and `??` included. */
    | Node<"binary", { operator: string; left: Value; right: Value }>
    | Node<"conditional", { test: Value; consequent: Value; alternate: Value }>
    | Node<"member", { object: Value; name: string }>
    /** Unchecked, and of a tuple or a native array only. */
    | Node<"index", { object: Value; index: Value }>
    | Node<"array", { items: readonly Readonly<{ value: Value; spread: boolean }>[] }>
    /** A field with no name is a spread. */
    | Node<"object", { fields: readonly Readonly<{ name?: string; value: Value }>[] }>
    | Node<"template", { parts: readonly (string | Value)[] }>
    | Node<"lambda", Routine>
  );

export type ValueOf<Kind extends Value["kind"]> = Value & { kind: Kind };

/** One level of the path in `a.b[i] = v`. Its values are free of effects. */
export type UpdateStep =
  | Node<"field", { name: string }>
  | Node<"element", { index: number }>
  | Node<"listIndex", { index: Value }>
  /** `keys` is the key's dictionary, left out for a primitive key. */
  | Node<"mapKey", { key: Value; keys?: Value }>;

export type Block = readonly Statement[];

export type Statement =
  | Node<"let", { variable: Variable; value?: Value }>
  | Node<"assign", { variable: Variable; value: Value }>
  /** Gives the variable a changed copy of its value. optimize/ rewrites each of these, so emit/ sees none. */
  | Node<"update", { variable: Variable; steps: readonly UpdateStep[]; value: Value }>
  /** Writes in place, to a `member` or an `index`. */
  | Node<"store", { target: Value; value: Value }>
  | Node<"evaluate", { value: Value }>
  | Node<"return", { value: Value }>
  | Node<"throw", { value: Value }>
  | Node<"if", { test: Value; consequent: Block; alternate: Block }>
  /** No case falls through. */
  | Node<
      "switch",
      { subject: Value; cases: readonly Readonly<{ values: readonly Scalar[]; body: Block }>[]; otherwise: Block }
    >
  | Node<"while", { label: Label; test?: Value; body: Block }>
  /** `for (let variable = start; test; variable = next)` */
  | Node<"for", { label: Label; variable: Variable; start: Value; test?: Value; next: Value; body: Block }>
  | Node<"forOf", { label: Label; variable: Variable; source: Value; body: Block }>
  | Node<"labelled", { label: Label; body: Block }>
  | Node<"break" | "continue", { label: Label }>
  | Node<"try", { body: Block; handler?: Readonly<{ variable: Variable; body: Block }>; cleanup?: Block }>;

export type StatementOf<Kind extends Statement["kind"]> = Statement & { kind: Kind };

/** What a declaration was made from. A `TypeDef` stands for a newtype's constructor. */
export type Origin = FunctionDef | ConstantDef | Variant | TypeDef;

export type FunctionDeclaration = Node<"function", Routine & { global: Global; origin?: Origin }>;
export type ConstantDeclaration = Node<"constant", { global: Global; value: Value; origin?: Origin }>;
export type Declaration = FunctionDeclaration | ConstantDeclaration;

/** One module of the output. */
export interface Unit {
  readonly module: Module;
  readonly declarations: readonly Declaration[];
  /** The declarations of the program's other modules whose bodies were copied into this one. */
  readonly borrows: ReadonlySet<FunctionDef | ConstantDef>;
  /** From `pub use`. A module stands for all its exports, under one name. */
  readonly reexports: readonly Readonly<{ name: string; source: Global | Module }>[];
}
