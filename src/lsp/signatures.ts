/** Declarations as an editor shows them. */
import { elementOf, type FunctionDef, type Parameter, type Variant } from "../check/index.ts";
import { showTrait, showType } from "../check/queries.ts";
import { type Span, textOf } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";

export interface Heading {
  readonly before: string;
  readonly params: readonly string[];
  readonly after: string;
}

export function showHeading({ before, params, after }: Heading): string {
  return before + params.join(", ") + after;
}

export function oneLine(span: Span): string {
  return textOf(span).replace(/\s*\n\s*/g, " ");
}

export function showPath(path: Ast.Path): string {
  return path.map(({ text }) => text).join(".");
}

export function showGeneric({ name, bounds, constType }: Ast.Generic): string {
  if (constType) return `$${name.text}: ${oneLine(constType.span)}`;
  return bounds.length === 0 ? name.text : `${name.text}: ${bounds.map(({ span }) => oneLine(span)).join(" + ")}`;
}

/** Without those that the compiler fills in. */
export function writtenParameters(def: FunctionDef): readonly Parameter[] {
  return def.header().params.filter(({ labels }) => !labels[0]?.startsWith("__"));
}

export function showParameter(def: FunctionDef, at: number): string {
  const { hasSelf, params } = def.header();
  if (hasSelf && at === 0) return "self";
  const { labels, type, variadic, convention } = params[at];
  const shown = variadic ? `...${showType(elementOf(type) ?? type)}` : showType(type);
  const fallback = def.clauses[0].params[at]?.default;
  return `${convention ? `${convention} ` : ""}${labels[0] ?? "_"}: ${shown}${fallback ? ` = ${oneLine(fallback.span)}` : ""}`;
}

export function headingOf(def: FunctionDef): Heading {
  const [{ generics, uses, where }] = def.clauses;
  const isDerived = def.owner !== undefined && def.owner.kind !== "trait" && def.owner.derived;
  const listed = isDerived ? generics.map(({ name }) => name.text) : generics.map(showGeneric);
  return {
    before: `@${def.name}${listed.length > 0 ? `<${listed.join(", ")}>` : ""} (`,
    params: writtenParameters(def).map((_, at) => showParameter(def, at)),
    after: [
      `) -> ${showType(def.header().result)}`,
      uses.length > 0 ? ` uses ${uses.map(showPath).join(", ")}` : "",
      where.length > 0 && !isDerived ? ` where ${where.map(({ span }) => oneLine(span)).join(", ")}` : "",
    ].join(""),
  };
}

/** The line that opens the trait or impl of a method. */
export function showOwner({ owner }: FunctionDef): string | undefined {
  if (!owner || owner.kind === "trait") return owner && `trait ${owner.name}`;
  if (owner.kind === "default") return `def impl ${owner.trait?.trait.name ?? "_"}`;
  const subject = showType(owner.subject);
  return owner.kind === "extension"
    ? `extend ${subject}`
    : `impl ${subject}${owner.trait ? `: ${showTrait(owner.trait)}` : ""}`;
}

export function declarationOf({ owner, name }: Variant): Ast.Variant | undefined {
  const body = owner.symbol?.declaration.body;
  return body?.kind === "sum" ? body.variants.find((variant) => variant.name.text === name) : undefined;
}

export function variantHeading(variant: Variant): Heading {
  const written = declarationOf(variant)?.fields;
  const params = variant.fields.map(({ name, type }, at) => (written?.[at]?.name ? `${name}: ` : "") + showType(type));
  const [open, close] = params.length > 0 ? "()" : ["", ""];
  return { before: `${variant.owner.name}.${variant.name}${open}`, params, after: close };
}

const MOST_LINES = 24;

/** A declaration as it is written, cut short if it is long. */
export function excerpt(span: Span): string {
  const lines = textOf(span).split("\n");
  return (lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), "    // ..."] : lines).join("\n");
}
