import type { Problem, Span } from "../diagnostics/index.ts";

type Node<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind; span: Span } & Fields>;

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

export type FieldPattern = Readonly<{ name?: Name; pattern: Pattern }>;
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

export type Literal =
  | Node<"int", { value: bigint }>
  | Node<"quantity", { type: "Duration" | "Size"; value: bigint }>
  | Node<"byte", { value: number }>
  | Node<"float", { value: number }>
  | Node<"string", { value: string }>
  | Node<"char", { value: string }>
  | Node<"bool", { value: boolean }>;

/** Text that the grammar matches but that has no meaning, such as `"\q"`. The checker reports it. */
export type Invalid = Node<"invalid", { problem: Problem; message: string; help?: string }>;
export type Argument = Readonly<{ label?: Name; value: Expression; spread: boolean }>;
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
  | Node<"name", { name: string }>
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
  | Node<"lambda", { params: readonly Parameter[]; result?: Type; body: Expression }>
  | Node<"let", { pattern: Pattern; type?: Type; value: Expression; fallible: boolean }>
  | Node<"assign", { target: Expression; operator?: string; value: Expression }>
  | Node<"block", { statements: readonly Expression[]; result?: Expression }>
  | Node<"labelled", { label: Name; body: Expression }>
  | Node<"try", { body: Expression }>
  | Node<"unsafe", { body: Expression }>
  | Node<"if", { condition: Expression; consequent: Expression; alternate?: Expression }>
  | Node<"match", { subject: Expression; arms: readonly Arm[] }>
  | Node<"for", { label?: Name; clauses: readonly ForClause[]; yields: boolean; body: Expression }>
  | Node<"search", { args: readonly Argument[]; arms: readonly Arm[] }>
  | Node<"while", { label?: Name; condition: Expression; body: Expression }>
  | Node<"loop", { label?: Name; body: Expression }>
  | Node<"jump", { keyword: "break" | "continue"; label?: Name; value?: Expression }>
  | Node<"with", { provisions: readonly Provision[]; body: Expression }>;

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

// ---- Declarations ----

export type Attribute = Readonly<{ span: Span; name: string; args: readonly Argument[] }>;
export type Contract = Readonly<{ kind: "pre" | "post"; condition: Expression; message?: string }>;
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

/** One clause of a function, a method, a test, or a signature with no body. */
export type FunctionDeclaration = Declared<
  "function",
  Generics & {
    name: Name;
    params: readonly Parameter[];
    result?: Type;
    uses: readonly Path[];
    guard?: Expression;
    contracts: readonly Contract[];
    targets: readonly Name[];
    foreignName?: string;
    body?: Expression;
  }
>;
export type AssociatedType = Declared<"associatedType", { name: Name; bounds: readonly NamedType[]; type?: Type }>;
export type Member = FunctionDeclaration | AssociatedType;
export type TypeDeclaration = Declared<
  "type",
  Generics & { name: Name; derives: readonly NamedType[]; body: TypeBody }
>;
export type TraitDeclaration = Declared<
  "trait",
  Generics & { name: Name; supertraits: readonly NamedType[]; members: readonly Member[] }
>;
export type ImplDeclaration = Declared<
  "impl" | "extend",
  Generics & { subject: Type; trait?: NamedType; members: readonly Member[] }
>;
export type DefaultImplDeclaration = Declared<"defaultImpl", { trait: NamedType; members: readonly Member[] }>;
export type ConstantDeclaration = Declared<"constant", { name: Name; sigil: boolean; type?: Type; value: Expression }>;
export type CapsetDeclaration = Declared<"capset", { name: Name; members: readonly Path[] }>;
export type ExternDeclaration = Declared<"extern", { language: Name; from?: string; members: readonly Member[] }>;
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
