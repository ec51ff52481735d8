/**
 * What was written, with nothing added or rewritten: where two spellings could differ in meaning or in how a tool
 * edits them, a field tells them apart. Only punctuation and comments are left to the concrete tree.
 */
import type { Problem, Span } from "../diagnostics/index.ts";

/** The span of a parenthesised expression takes in the brackets, so that `(a + b).c` starts at the `(`. */
type Node<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind; span: Span; parenthesised?: true } & Fields>;

/** The text is empty where a name is missing, as in an unfinished `big.`. */
export type Name = Readonly<{ text: string; span: Span }>;
export type Path = readonly Name[];

// ---- Types ----

export type NamedType = Node<"named", { path: Path; args: readonly Type[] }>;
export type Equality = Node<"equality", { path: Path; type: Type }>;
export type Convention = "mut" | "sink" | "out";
export type Type =
  | NamedType
  | Node<"tuple", { items: readonly Type[] }>
  | Node<"list", { element: Type; capacity?: Expression }>
  | Node<"map", { key: Type; value: Type }>
  | Node<"function", { params: readonly Readonly<{ type: Type; convention?: Convention }>[]; result: Type }>
  | Node<"object", { bounds: readonly NamedType[] }>
  | Node<"impl", { bounds: readonly NamedType[]; equalities: readonly Equality[] }>
  | Node<"const", { value: Expression }>;

export type Generic = Readonly<{ name: Name; bounds: readonly NamedType[]; constType?: Type; default?: Type }>;
export type Constraint =
  | Node<"bound", { subject: Type; bounds: readonly NamedType[] }>
  | Equality
  | Node<"condition", { condition: Expression }>;

// ---- Patterns ----

/** `punned` in `{ x }` and `Circle(radius:)`, where one word is both the field and the binding. */
export type FieldPattern = Readonly<{ name?: Name; pattern: Pattern; punned?: boolean }>;
export type Pattern =
  | Node<"name", { name: Name; sigil: boolean }>
  | Node<"literal", { value: Expression }>
  | Node<"range", { low: Expression; high: Expression; inclusive: boolean }>
  | Node<"tuple", { items: readonly Pattern[] }>
  | Node<"list", { items: readonly Pattern[] }>
  | Node<"rest", { binding?: Pattern }>
  | Node<"struct", { path?: Path; fields: readonly FieldPattern[] }>
  | Node<"variant", { path: Path; fields?: readonly FieldPattern[] }>
  | Node<"at", { name: Name; sigil: boolean; pattern: Pattern }>
  | Node<"or", { alternatives: readonly Pattern[] }>;

// ---- Expressions ----

/** A number's `text` is its spelling, such as `0xFF`. A minus sign that touches it is part of it. */
export type Literal =
  | Node<"int", { value: bigint; text?: string }>
  | Node<"quantity", { type: "Duration" | "Size"; value: bigint; text?: string }>
  | Node<"byte", { value: number }>
  | Node<"float", { value: number; text?: string }>
  /** `bare` is the key of `{name: 1}`. */
  | Node<"string", { value: string; bare?: true }>
  | Node<"char", { value: string }>
  | Node<"bool", { value: boolean }>;

/** Text that the grammar matches but that has no meaning, such as `"\q"`. The checker reports it. */
export type Invalid = Node<"invalid", { problem: Problem; message: string; help?: string }>;
/** `punned` in `f(x:)` and `Point { x }`, where one word is both the label and the value. */
export type Argument = Readonly<{ label?: Name; value: Expression; spread: boolean; punned?: boolean }>;
export type Branch = Readonly<{ span: Span; condition: Expression; consequent: Expression }>;
export type Arm = Readonly<{ pattern: Pattern; guard?: Expression; body: Expression }>;
export type Interpolation = Readonly<{ value: Expression; format?: Name }>;
export type MapEntry = Readonly<{ key?: Expression; value: Expression }>;
export type ForClause = Readonly<{ pattern: Pattern; source: Expression; filter?: Expression }>;
export type Handler = Node<"handler", { state: Expression; operations: readonly Argument[] }>;
export type Provision = Readonly<{ capability: Path; provider: Expression | Handler }>;
export type Parameter = Readonly<{
  span: Span;
  pattern: Pattern;
  type?: Type;
  default?: Expression;
  convention?: Convention;
  variadic?: boolean;
}>;

export type Expression =
  | Literal
  | Invalid
  | Node<"template", { parts: readonly (string | Interpolation)[] }>
  | Node<"name", { name: string; sigil?: boolean }>
  | Node<"length">
  | Node<"tuple", { items: readonly Expression[] }>
  | Node<"list", { items: readonly Argument[] }>
  | Node<"map", { entries: readonly MapEntry[] }>
  | Node<"struct", { type: NamedType; fields: readonly Argument[] }>
  | Node<"member", { object: Expression; name: Name }>
  | Node<"index", { object: Expression; index: Expression }>
  | Node<"call", { callee: Expression; args: readonly Argument[] }>
  | Node<"instantiate", { target: Expression; args: readonly Type[] }>
  | Node<"propagate", { value: Expression }>
  | Node<"cast", { value: Expression; type: Type; fallible: boolean }>
  | Node<"unary", { operator: string; operand: Expression }>
  | Node<"binary", { operator: string; left: Expression; right: Expression }>
  | Node<"range", { low: Expression; high?: Expression; step?: Expression; inclusive: boolean }>
  /** In a method step, `step` is built on a `piped` node. */
  | Node<"pipe", { value: Expression; step: Expression; method: boolean }>
  | Node<"piped">
  /**
   * A chain of operators or postfixes too long to recurse down, in runs. Each run after the first is built on a
   * `piped` node, which stands for the run before it.
   */
  | Node<"chain", { runs: readonly Expression[] }>
  | Node<"lambda", { params: readonly Parameter[]; result?: Type; body: Expression }>
  | Node<"let", { pattern: Pattern; type?: Type; value: Expression; fallible: boolean }>
  | Node<"assign", { target: Expression; operator?: string; value: Expression }>
  /** `form` marks the steps of `loop(a, b)`. */
  | Node<"block", { statements: readonly Expression[]; result?: Expression; form?: "call" }>
  | Node<"labelled", { label: Name; body: Expression }>
  | Node<"try", { body: Expression }>
  | Node<"unsafe", { body: Expression }>
  | Node<"if", { condition: Expression; consequent: Expression; alternate?: Expression }>
  /** An `if` with too many `else if`s to recurse down. Its last branch is `alternate`, an `if` of its own. */
  | Node<"ladder", { branches: readonly Branch[]; alternate: Expression }>
  | Node<"match", { subject: Expression; arms: readonly Arm[]; form?: "block" | "call" | "method" }>
  | Node<"for", { label?: Name; clauses: readonly ForClause[]; yields: boolean; body: Expression }>
  | Node<"search", { args: readonly Argument[]; arms: readonly Arm[] }>
  | Node<"while", { label?: Name; condition: Expression; body: Expression }>
  | Node<"loop", { label?: Name; body: Expression }>
  | Node<"jump", { keyword: "break" | "continue"; label?: Name; value?: Expression }>
  | Node<"with", { provisions: readonly Provision[]; body: Expression }>;

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

// ---- Declarations ----

export type Attribute = Readonly<{ span: Span; name: string; args: readonly Argument[] }>;
/** The message of a `post` may name the parameter of its lambda. */
export type Contract = Readonly<{
  kind: "pre" | "post";
  condition: Expression;
  message?: ExpressionOf<"string" | "template">;
}>;
export type Field = Readonly<{ attributes: readonly Attribute[]; name?: Name; type: Type }>;
export type Variant = Readonly<{ attributes: readonly Attribute[]; name: Name; fields: readonly Field[] }>;
export type TypeBody =
  | Readonly<{ kind: "struct"; fields: readonly Field[] }>
  | Readonly<{ kind: "sum"; variants: readonly Variant[] }>
  | Readonly<{ kind: "newtype"; inner: Type }>;
export type ModulePath = Node<"file" | "library", { path: string }>;
export type ImportedName = Readonly<{ name: Name; alias?: Name; private: boolean; withoutDefault: boolean }>;

export type Modifiers = Readonly<{ attributes: readonly Attribute[]; public: boolean }>;
type Declared<Kind extends string, Fields> = Node<Kind, Fields & Modifiers>;
type Generics = { generics: readonly Generic[]; where: readonly Constraint[] };
/** Never parsed: resolve/ makes a type and an impl of each type in an `extern` block, and marks them so. */
type Foreign = { extern?: ExternDeclaration; foreignName?: string };

/** One clause of a function, a method, a test, or a signature with no body. */
export type FunctionDeclaration = Declared<
  "function",
  Generics & {
    name: Name;
    /** Declared with `$`, as a const function. */
    sigil?: boolean;
    params: readonly Parameter[];
    result?: Type;
    uses: readonly Path[];
    guard?: Expression;
    contracts: readonly Contract[];
    targets: readonly Path[];
    foreignName?: string;
    body?: Expression;
  }
>;
export type AssociatedType = Declared<"associatedType", { name: Name; bounds: readonly NamedType[]; type?: Type }>;
export type Member = FunctionDeclaration | AssociatedType;
export type TypeDeclaration = Declared<
  "type",
  Generics & Foreign & { name: Name; derives: readonly NamedType[]; body: TypeBody }
>;
export type TraitDeclaration = Declared<
  "trait",
  Generics & { name: Name; supertraits: readonly NamedType[]; members: readonly Member[] }
>;
export type ImplDeclaration = Declared<
  "impl" | "extend",
  Generics & Foreign & { subject: Type; trait?: NamedType; form?: "for"; members: readonly Member[] }
>;
export type DefaultImplDeclaration = Declared<"defaultImpl", { trait: NamedType; members: readonly Member[] }>;
export type ConstantDeclaration = Declared<"constant", { name: Name; sigil: boolean; type?: Type; value: Expression }>;
export type CapsetDeclaration = Declared<"capset", { name: Name; members: readonly Path[] }>;
export type ExternType = Declared<
  "externType",
  { name: Name; generics: readonly Generic[]; foreignName?: string; members: readonly Member[] }
>;
export type ExternDeclaration = Declared<
  "extern",
  { language: Name; from?: string; members: readonly Member[]; types: readonly ExternType[] }
>;
export type UseDeclaration = Declared<"use", { from: ModulePath; names?: readonly ImportedName[]; alias?: Name }>;
export type ExtensionUse = Declared<"extensionUse", { from: ModulePath; methods: readonly Name[] }>;

export type Declaration =
  | FunctionDeclaration
  | TypeDeclaration
  | TraitDeclaration
  | ImplDeclaration
  | DefaultImplDeclaration
  | ConstantDeclaration
  | CapsetDeclaration
  | ExternDeclaration
  | UseDeclaration
  | ExtensionUse;

export type Item = Declaration | Node<"fileAttribute", { attribute: Attribute }>;
