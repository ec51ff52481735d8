import type { Span } from "../diagnostics/index.ts";
import type {
  Argument,
  Attribute,
  Constraint,
  Contract,
  Convention,
  Declaration,
  Equality,
  Expression,
  ExternType,
  Field,
  FunctionDeclaration,
  Generic,
  ImplDeclaration,
  ImportedName,
  Item,
  Member,
  Modifiers,
  ModulePath,
  Name,
  NamedType,
  Parameter,
  Path,
  Pattern,
  Type,
  TypeBody,
  Variant,
} from "./ast.ts";

type Mark = string | undefined;
type Clause = Partial<Pick<FunctionDeclaration, "uses" | "where" | "guard" | "contracts" | "foreignName">>;
type ParameterType = Readonly<{ type: Type; variadic: boolean }>;

const PLAIN: Modifiers = { attributes: [], public: false };

function modified<Node extends Declaration | Member | ExternType>(
  span: Span,
  before: Attribute[],
  pub: Mark,
  node: Node,
): Node {
  const attributes = node.attributes.length > 0 ? [...before, ...node.attributes] : before;
  return { ...node, span: { ...span, end: node.span.end }, attributes, public: pub !== undefined };
}

function attribute(span: Span, name: string, args: Argument[] = []): Attribute {
  return { span, name, args };
}

/** In `pre(a && b | "why")` the operator table has bound `|` to `b`; the message is taken off the right edge. */
export function splitMessage(condition: Expression): Omit<Contract, "kind"> {
  if (condition.kind === "lambda") {
    const inner = splitMessage(condition.body);
    return { ...inner, condition: { ...condition, body: inner.condition } };
  }
  if (condition.kind !== "binary") return { condition };
  const { operator, left, right } = condition;
  if (operator === "|" && (right.kind === "string" || right.kind === "template"))
    return { condition: left, message: right };
  const inner = splitMessage(right);
  return { ...inner, condition: { ...condition, right: inner.condition } };
}

function signature(
  span: Span,
  name: Name,
  generics: Generic[] | undefined,
  targets: Path[],
  params: Parameter[],
  result: Type | undefined,
  clauses: Clause[],
): FunctionDeclaration {
  const where = clauses.flatMap((clause) => clause.where ?? []);
  const shared = result && where.length > 0 ? shareConstraints(result, where) : { result, where };
  return {
    kind: "function",
    span,
    name,
    generics: generics ?? [],
    targets,
    params,
    result: shared.result,
    uses: clauses.flatMap((clause) => clause.uses ?? []),
    where: shared.where,
    contracts: clauses.flatMap((clause) => clause.contracts ?? []),
    guard: clauses.map((clause) => clause.guard).reduce(bothGuards, undefined),
    foreignName: clauses.find((clause) => clause.foreignName !== undefined)?.foreignName,
    body: undefined,
    ...PLAIN,
  };
}

/** After `-> impl Iterator`, `where Item == int` is about the result, and `where I.Item == int` about the function. */
function shareConstraints(result: Type, where: readonly Constraint[]): { result: Type; where: readonly Constraint[] } {
  if (result.kind === "function") {
    const inner = shareConstraints(result.result, where);
    return { ...inner, result: { ...result, result: inner.result } };
  }
  if (result.kind !== "impl") return { result, where };
  const isOwn = (one: Constraint): one is Equality =>
    one.kind === "equality" &&
    (one.path.length === 1 || result.bounds.some(({ path }) => path[0].text === one.path[0].text));
  return { result: { ...result, equalities: where.filter(isOwn) }, where: where.filter((one) => !isOwn(one)) };
}

function bothGuards(left: Expression | undefined, right: Expression | undefined): Expression | undefined {
  return left && right ? { kind: "binary", span: right.span, operator: "&&", left, right } : (left ?? right);
}

function constant(span: Span, sigil: Mark, name: Name, type: Type | undefined, value: Expression): Declaration {
  return { kind: "constant", span, name, sigil: sigil !== undefined, type, value, ...PLAIN };
}

function impl(
  span: Span,
  generics: Generic[] = [],
  subject: Type,
  trait: NamedType | undefined,
  where: Constraint[] = [],
  members: Member[],
): ImplDeclaration {
  return { kind: "impl", span, generics, subject, trait, where, members, ...PLAIN };
}

function field(_: Span, attributes: Attribute[], name: Name | undefined, type: Type): Field {
  return { attributes, name, type };
}

const sum = (_: Span, variants: Variant[]): TypeBody => ({ kind: "sum", variants });
const withBody = (span: Span, head: FunctionDeclaration, body?: Expression): Declaration => ({ ...head, span, body });

export const declarationActions = {
  Module: (_: Span, items: Item[]): Item[] => items,
  Item_fileAttribute: (span: Span, name: string, args?: Argument[]): Item => ({
    kind: "fileAttribute",
    span,
    attribute: attribute(span, name, args),
  }),
  Item_declaration: modified,
  Member: modified,
  Attribute_bracketed: attribute,
  Attribute_bare: attribute,

  Use_names: (span: Span, from: ModulePath, names: ImportedName[]): Declaration => ({
    kind: "use",
    span,
    from,
    names,
    ...PLAIN,
  }),
  Use_module: (span: Span, from: ModulePath, alias?: Name): Declaration => ({
    kind: "use",
    span,
    from,
    alias,
    ...PLAIN,
  }),
  ModulePath_file: (span: Span, path: Name): ModulePath => ({ kind: "file", span, path: path.text }),
  ModulePath_library: (span: Span, parts: string[]): ModulePath => ({ kind: "library", span, path: parts.join(".") }),
  ImportedName: (_: Span, colons: Mark, _sigil: Mark, name: Name, without?: true, alias?: Name): ImportedName => ({
    name,
    alias,
    private: colons !== undefined,
    withoutDefault: without !== undefined,
  }),
  Alias: (_: Span, _sigil: Mark, name: Name): Name => name,
  ExtensionUse: (span: Span, from: ModulePath, methods: Name[]): Declaration => ({
    kind: "extensionUse",
    span,
    from,
    methods,
    ...PLAIN,
  }),
  ExtensionName_named: (_: Span, path: Path): Name => path[path.length - 1],
  ExtensionName_shaped: (_: Span, _type: Type, method: Name): Name => method,

  Constant_let: constant,
  Constant_bare: (span: Span, name: Name, type: Type | undefined, value: Expression): Declaration =>
    constant(span, "$", name, type, value),
  Constant_function: (span: Span, head: FunctionDeclaration, body: Expression): Declaration =>
    withBody(span, { ...head, sigil: true }, body),
  Capset: (span: Span, name: Name, members: Path[]): Declaration => ({ kind: "capset", span, name, members, ...PLAIN }),

  Function: withBody,
  Signature: signature,
  TestTarget: (_: Span, _at: Mark, path: Path): Path => path,
  Parameter_pattern: (
    span: Span,
    convention: Convention | undefined,
    pattern: Pattern,
    typed?: ParameterType,
    value?: Expression,
  ): Parameter => ({
    span,
    pattern,
    convention,
    type: typed?.type,
    variadic: typed?.variadic,
    default: value,
  }),
  Parameter_foreignVariadic: (span: Span): Parameter => ({ span, pattern: { kind: "rest", span }, variadic: true }),
  ParameterType: (_: Span, dots: Mark, _ownership: Mark, type: Type): ParameterType => ({
    type,
    variadic: dots !== undefined,
  }),
  Returns: (_: Span, _ownership: Mark, type: Type): Type => type,
  SignatureClause_uses: (_: Span, uses: Path[]): Clause => ({ uses }),
  SignatureClause_where: (_: Span, where: Constraint[]): Clause => ({ where }),
  SignatureClause_guard: (_: Span, guard: Expression): Clause => ({ guard }),
  SignatureClause_contract: (_: Span, kind: Contract["kind"], condition: Expression): Clause => ({
    contracts: [{ kind, ...splitMessage(condition) }],
  }),
  SignatureClause_foreignName: (_: Span, name: Name): Clause => ({ foreignName: name.text }),
  Capability: (_: Span, path: Path): Path => path,

  TypeDeclaration: (
    span: Span,
    name: Name,
    generics: Generic[] = [],
    derives: NamedType[] = [],
    where: Constraint[] = [],
    body: TypeBody,
    after: Constraint[] = [],
  ): Declaration => ({ kind: "type", span, name, generics, derives, where: [...where, ...after], body, ...PLAIN }),
  TypeBody_struct: (_: Span, fields: Field[]): TypeBody => ({ kind: "struct", fields }),
  TypeBody_barred: sum,
  TypeBody_sum: sum,
  TypeBody_newtype: (_: Span, inner: Type): TypeBody => ({ kind: "newtype", inner }),
  Field: field,
  VariantField: field,
  Variant: (_: Span, attributes: Attribute[], name: Name, fields: Field[] = []): Variant => ({
    attributes,
    name,
    fields,
  }),

  Trait: (
    span: Span,
    name: Name,
    generics: Generic[] = [],
    supertraits: NamedType[] = [],
    where: Constraint[] = [],
    members: Member[],
  ): Declaration => ({ kind: "trait", span, name, generics, supertraits, where, members, ...PLAIN }),
  Impl_default: (span: Span, trait: NamedType, members: Member[]): Declaration => ({
    kind: "defaultImpl",
    span,
    trait,
    members,
    ...PLAIN,
  }),
  Impl_for: (
    span: Span,
    generics: Generic[] | undefined,
    trait: NamedType,
    subject: Type,
    where: Constraint[] | undefined,
    members: Member[],
  ): Declaration => ({ ...impl(span, generics, subject, trait, where, members), form: "for" }),
  Impl_subject: impl,
  Extend: (
    span: Span,
    generics: Generic[] = [],
    subject: Type,
    where: Constraint[] = [],
    members: Member[],
  ): Declaration => ({ kind: "extend", span, generics, subject, where, members, ...PLAIN }),
  AssociatedType: (span: Span, name: Name, bounds: NamedType[] = [], type?: Type): Member => ({
    kind: "associatedType",
    span,
    name,
    bounds,
    type,
    ...PLAIN,
  }),
  Extern: (
    span: Span,
    language: Name,
    from: Name | undefined,
    opening: Attribute[],
    items: (Member | ExternType)[],
    closing: Attribute[],
  ): Declaration => {
    // Those of a block for C say how to call it, and the whole block is refused.
    const attributes = language.text === "js" ? [...opening, ...closing] : [];
    const members = items.filter((item) => item.kind !== "externType");
    const types = items.filter((item) => item.kind === "externType");
    return { kind: "extern", span, language, from: from?.text, members, types, ...PLAIN, attributes };
  },
  ExternMember: modified,
  ExternType: (
    span: Span,
    name: Name,
    generics: Generic[] = [],
    foreign?: Name,
    members: Member[] = [],
  ): ExternType => ({
    kind: "externType",
    span,
    name,
    generics,
    foreignName: foreign?.text,
    members,
    ...PLAIN,
  }),
};
