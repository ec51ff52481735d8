/** Declarations as their source spells them, on one line and without bodies. */
import type { Span } from "../diagnostics/index.ts";
import { findAttribute } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";

/** Whether a field, a parameter or a method is one that programs cannot name. */
export type Hides = (name: string) => boolean;

export function written({ span: { file, start, end } }: { readonly span: Span }): string {
  return file.text.slice(start, end).replace(/\s*\n\s*/g, " ");
}

function prefixed(prefix: string, parts: readonly string[], separator = ", "): string {
  return parts.length === 0 ? "" : prefix + parts.join(separator);
}

function pathOf(path: Ast.Path): string {
  return path.map(({ text }) => text).join(".");
}

export function genericOf({ name, bounds, constType, default: fallback }: Ast.Generic): string {
  const head = constType
    ? `$${name.text}: ${written(constType)}`
    : name.text + prefixed(": ", bounds.map(written), " + ");
  return fallback ? `${head} = ${written(fallback)}` : head;
}

function genericsOf(generics: readonly Ast.Generic[]): string {
  return generics.length === 0 ? "" : `<${generics.map(genericOf).join(", ")}>`;
}

function whereOf(constraints: readonly Ast.Constraint[]): string {
  return prefixed(" where ", constraints.map(written));
}

/** The first clause may have a pattern where a later one has the name: `@fact (0: int)`, then `@fact (n)`. */
function parameterOf(clauses: readonly Ast.FunctionDeclaration[], at: number): string {
  const param = clauses[0].params[at];
  if (param.pattern.kind === "name") return written(param);
  const named = clauses
    .map(({ params }) => params[at]?.pattern)
    .find((one) => one?.kind === "name" && one.name.text !== "_");
  return named ? written(named) + written(param).slice(written(param.pattern).length) : written(param);
}

export function functionSignature(clauses: readonly Ast.FunctionDeclaration[], hides: Hides): string {
  const [{ name, sigil, generics, params, result, uses, where, contracts }] = clauses;
  const shown = params.map((_, at) => parameterOf(clauses, at)).filter((text) => !hides(text));
  return [
    `${sigil ? "$" : "@"}${name.text}${genericsOf(generics)} (${shown.join(", ")})`,
    result ? ` -> ${written(result)}` : "",
    prefixed(" uses ", uses.map(pathOf)),
    whereOf(where),
    ...contracts.map(({ kind, condition }) => ` ${kind}(${written(condition)})`),
  ].join("");
}

function fieldOf({ name, type }: Ast.Field): string {
  return name ? `${name.text}: ${written(type)}` : written(type);
}

const LONGEST_LINE = 100;

function bodyOf(body: Ast.TypeBody, hides: Hides, room: number): string {
  if (body.kind === "newtype") return ` = ${written(body.inner)}`;
  if (body.kind === "sum") {
    const variants = body.variants.map(({ name, fields }) =>
      fields.length === 0 ? name.text : `${name.text}(${fields.map(fieldOf).join(", ")})`,
    );
    const line = ` = ${variants.join(" | ")}`;
    return line.length <= room ? line : ` =${variants.map((variant) => `\n    | ${variant}`).join("")}`;
  }
  const fields = body.fields.map(fieldOf).filter((field) => !hides(field));
  if (fields.length === 0) return body.fields.length === 0 ? " = {}" : "";
  const line = ` = { ${fields.join(", ")} }`;
  return line.length <= room ? line : ` = {\n${fields.map((field) => `    ${field},\n`).join("")}}`;
}

/** It takes several lines if it is long. */
export function typeSignature(declaration: Ast.TypeDeclaration, hides: Hides): string {
  const { name, generics, where, body } = declaration;
  const head = `type ${name.text}${genericsOf(generics)}${whereOf(where)}`;
  return findAttribute(declaration, "opaque") ? head : head + bodyOf(body, hides, LONGEST_LINE - head.length);
}

export function traitSignature({ name, generics, supertraits, where }: Ast.TraitDeclaration): string {
  return `trait ${name.text}${genericsOf(generics)}${prefixed(": ", supertraits.map(written), " + ")}${whereOf(where)}`;
}

export function associatedSignature({ name, bounds, type }: Ast.AssociatedType): string {
  return `type ${name.text}${prefixed(": ", bounds.map(written), " + ")}${type ? ` = ${written(type)}` : ""}`;
}

export function implSignature({ kind, generics, subject, trait, where }: Ast.ImplDeclaration): string {
  return `${kind}${genericsOf(generics)} ${written(subject)}${trait ? `: ${written(trait)}` : ""}${whereOf(where)}`;
}

const LONGEST_VALUE = 40;

export function constantSignature({ name, type, value }: Ast.ConstantDeclaration): string {
  const text = written(value);
  return `let $${name.text}${type ? `: ${written(type)}` : ""} = ${text.length <= LONGEST_VALUE ? text : "…"}`;
}

export function capsetSignature({ name, members }: Ast.CapsetDeclaration): string {
  return `capset ${name.text} = ${members.map(pathOf).join(", ")}`;
}
