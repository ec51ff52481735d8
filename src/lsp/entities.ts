/** The things that a name can stand for, in the one shape that every feature needs. */
import {
  type Checker,
  type ConstantDef,
  type FunctionDef,
  familyOf,
  type Local,
  type NamedType,
  pairUp,
  substitute,
  type TraitDef,
  type TypeDef,
  type Variant,
} from "../check/index.ts";
import { implementedMethod, showType } from "../check/queries.ts";
import type { Span } from "../diagnostics/index.ts";
import type { TypeLevelSymbol, ValueSymbol } from "../resolve/index.ts";
import { type Ast, type Doc, docAbove, memberDoc } from "../syntax/index.ts";
import {
  declarationOf,
  excerpt,
  headingOf,
  showHeading,
  showOwner,
  showParameter,
  variantHeading,
} from "./signatures.ts";

export type EntityKind =
  | "function"
  | "method"
  | "parameter"
  | "variable"
  | "constant"
  | "type"
  | "trait"
  | "variant"
  | "field"
  | "typeParameter"
  | "module";

export interface Entity {
  readonly kind: EntityKind;
  readonly name: string;
  /** Of the name, where it is declared. */
  readonly span: Span;
  /**
   * Equal for all that must bear one name: a trait's method and its impls, say. It is made of names, not of places, so
   * that it also joins the declarations that different `#cfg`s select. It starts with the path of its home.
   */
  readonly family: string;
  readonly isReadonly?: boolean;
  /** In Ori. */
  signature(): string;
  doc?(): Doc;
}

const familyIn = ({ file }: Span, name: string): string => `${file.path}\0${name}`;

export function homeOf({ family }: Entity): string {
  return family.slice(0, family.indexOf("\0"));
}

/** The method of the highest trait that this one implements or overrides. */
export function rootMethod(def: FunctionDef): FunctionDef {
  const trait = def.owner?.kind === "trait" ? def.owner : def.owner?.trait?.trait;
  const { name } = implementedMethod(def) ?? def;
  return (trait ? familyOf(trait) : []).flatMap((ref) => ref.trait.methods.get(name) ?? []).at(-1) ?? def;
}

function familyOfFunction(def: FunctionDef): string {
  return familyIn(def.clauses[0].name.span, `${showOwner(def) ?? ""}@${def.name}`);
}

function docOfFunction(def: FunctionDef): Doc {
  const [{ name, attributes }] = def.clauses;
  const own = docAbove(name.span, attributes);
  const root = rootMethod(def);
  return own.text.length > 0 || root === def ? own : docOfFunction(root);
}

export function functionEntity(def: FunctionDef): Entity {
  return {
    kind: def.owner ? "method" : "function",
    name: def.name,
    span: def.clauses[0].name.span,
    family: familyOfFunction(rootMethod(def)),
    signature: () => [showOwner(def) ?? [], showHeading(headingOf(def))].flat().join("\n"),
    doc: () => docOfFunction(def),
  };
}

export function nameOfParameter({ pattern }: Ast.Parameter): Ast.Name | undefined {
  return pattern.kind === "name" || pattern.kind === "at" ? pattern.name : undefined;
}

/** A parameter is one thing with its label. Undefined if the function has no such label. */
export function parameterEntity(def: FunctionDef, label: string): Entity | undefined {
  const at = def.header().params.findIndex(({ labels }) => labels.includes(label));
  if (at < 0) return undefined;
  const root = rootMethod(def);
  const written = def.clauses.flatMap(({ params }) => (params[at] && nameOfParameter(params[at])) || []);
  const name = written.find(({ text }) => text === label);
  const inherited = root === def ? undefined : parameterEntity(root, label);
  if (!name) return inherited;
  // An impl may call the parameter of a standard trait what it likes, since the trait's label works as well.
  const isShared = inherited && label !== "self" && !root.module.standardName;
  return {
    kind: "parameter",
    name: label,
    span: name.span,
    family: isShared ? inherited.family : `${familyOfFunction(def)}/${label}`,
    signature: () =>
      `${label}: ${label === "self" ? showType(def.header().params[at].type) : showParameter(def, at).replace(/^[^:]*: /, "")}`,
    doc: () => memberDoc(docOfFunction(def), label, undefined),
  };
}

export function variableEntity(local: Local, span: Span): Entity {
  const { name, mode } = local;
  const opening = { mutable: "let ", immutable: "let $", parameter: "", loop: "" }[mode];
  return {
    kind: mode === "parameter" ? "parameter" : "variable",
    name,
    span,
    family: familyIn(span, `${span.start}`),
    isReadonly: mode === "immutable",
    signature: () => `${opening}${name}: ${showType(local.type)}`,
  };
}

const LONGEST_VALUE = 80;

export function constantEntity(checker: Checker, def: ConstantDef): Entity {
  const { name, attributes, value } = def.symbol.declaration;
  const signature = (): string => {
    const type = checker.body(def)?.exit.type;
    const shown = value.span.end - value.span.start <= LONGEST_VALUE ? ` = ${excerpt(value.span)}` : "";
    return `let $${def.name}${type ? `: ${showType(type)}` : ""}${shown}`;
  };
  const { span } = name;
  const family = familyIn(span, `$${def.name}`);
  return {
    kind: "constant",
    name: def.name,
    span,
    family,
    isReadonly: true,
    signature,
    doc: () => docAbove(span, attributes),
  };
}

export function valueEntity(checker: Checker, symbol: ValueSymbol | undefined): Entity | undefined {
  if (!symbol || symbol.kind === "lost") return undefined;
  if (symbol.kind === "constant") return constantEntity(checker, checker.constantDef(symbol));
  return functionEntity(checker.functionDef(symbol.kind === "overloads" ? symbol.functions[0] : symbol));
}

export function typeEntity(symbol: TypeLevelSymbol | undefined): Entity | undefined {
  if (!symbol || symbol.kind === "lost") return undefined;
  const { text: name, span } = symbol.name;
  const family = familyIn(span, name);
  if (symbol.kind === "alias") {
    const { file, standardName } = symbol.target;
    const signature = (): string => `use ${standardName ?? JSON.stringify(file.path.split(/[\\/]/).at(-1))} as ${name}`;
    return { kind: "module", name, span: { file, start: 0, end: 0 }, family, signature };
  }
  const { declaration, kind } = symbol;
  // From the name on, since the span takes in the attributes.
  const signature = (): string => `${kind} ${excerpt({ ...declaration.span, start: span.start })}`;
  const doc = (): Doc => docAbove(span, declaration.attributes);
  return { kind: kind === "type" ? "type" : "trait", name, span, family, signature, doc };
}

function docOfType({ symbol }: TypeDef): Doc {
  return docAbove(symbol?.name.span, symbol?.declaration.attributes);
}

export function variantEntity(variant: Variant): Entity | undefined {
  const span = declarationOf(variant)?.name.span;
  const { name, owner } = variant;
  return (
    span && {
      kind: "variant",
      name,
      span,
      family: familyIn(span, `${owner.name}.${name}`),
      signature: () => showHeading(variantHeading(variant)),
      doc: () => memberDoc(docOfType(owner), name, span),
    }
  );
}

/** Undefined for a payload that has no name. */
export function fieldEntity(owner: NamedType, variant: Variant | undefined, name: string): Entity | undefined {
  const { def, args } = owner;
  const [body, shape] = [def.symbol?.declaration.body, def.shape()];
  const written = variant ? declarationOf(variant)?.fields : body?.kind === "struct" ? body.fields : undefined;
  const span = written?.find((field) => field.name?.text === name)?.name?.span;
  const field = (variant?.fields ?? (shape.kind === "struct" ? shape.fields : [])).find((one) => one.name === name);
  if (!span || !field) return undefined;
  return {
    kind: "field",
    name,
    span,
    family: familyIn(span, `${def.name}.${variant?.name ?? ""}.${name}`),
    signature: () => `${name}: ${showType(substitute(field.type, pairUp(def.params, args)))}`,
    doc: () => memberDoc(docOfType(def), name, span),
  };
}

export function typeParameterEntity({ text: name, span }: Ast.Name): Entity {
  return { kind: "typeParameter", name, span, family: familyIn(span, `${span.start}`), signature: () => name };
}

export function associatedTypeEntity(trait: TraitDef, name: string): Entity | undefined {
  const home = familyOf(trait).find((ref) => ref.trait.associated.has(name))?.trait;
  const member = home?.symbol.declaration.members.find(
    (one) => one.kind === "associatedType" && one.name.text === name,
  );
  if (!home || !member) return undefined;
  const { span } = member.name;
  const signature = (): string => `trait ${home.name}\ntype ${name}`;
  const doc = (): Doc => docAbove(span, member.attributes);
  return { kind: "type", name, span, family: familyIn(span, `${home.name}.${name}`), signature, doc };
}
