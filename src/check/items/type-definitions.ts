import { findAttribute, lookupTypePath, type TypeSymbol } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import {
  type Field,
  lazy,
  nextId,
  payloadName,
  type Shape,
  type TypeDef,
  type TypeScope,
  type Variant,
} from "../model/definitions.ts";
import { ERROR, named, pairUp, resolved, substitute, type Type } from "../model/types.ts";
import { moduleScope, resolveType } from "./annotations.ts";
import { declareParams, enterGenerics } from "./generics.ts";

export function defineType(checker: Checker, symbol: TypeSymbol): TypeDef {
  const { declaration, module } = symbol;
  const params = declareParams(checker, declaration.generics, moduleScope(module));
  const scope = lazy(() =>
    enterGenerics(checker, declaration, params, { ...moduleScope(module), self: named(def, params) }),
  );
  const def: TypeDef = {
    id: nextId(),
    name: symbol.name.text,
    symbol,
    params,
    predicates: () => scope().predicates,
    shape: lazy(() =>
      findAttribute(declaration, "opaque") ? { kind: "builtin" } : shapeOf(checker, def, declaration.body, scope()),
    ),
  };
  return def;
}

function shapeOf(checker: Checker, def: TypeDef, body: Ast.TypeBody, scope: TypeScope): Shape {
  const define = (fields: readonly Ast.Field[]): Field[] => {
    reportRepeats(
      checker,
      fields.flatMap((field) => field.name ?? []),
      "field",
    );
    return fields.map((field, at) => ({
      name: payloadName(field, at, fields),
      type: resolveType(checker, field.type, scope),
      span: field.type.span,
    }));
  };
  if (body.kind === "newtype" && def.symbol && wrapsItself(def.symbol)) {
    checker.report("cycle", body.inner.span, `the newtype \`${def.name}\` wraps itself`);
    return { kind: "newtype", inner: ERROR };
  }
  if (body.kind === "newtype") return { kind: "newtype", inner: resolveType(checker, body.inner, scope) };
  if (body.kind === "struct") return { kind: "struct", fields: define(body.fields) };
  reportRepeats(
    checker,
    body.variants.map((variant) => variant.name),
    "variant",
  );
  return {
    kind: "sum",
    variants: body.variants.map(({ name, fields }) => ({ name: name.text, owner: def, fields: define(fields) })),
  };
}

function wrapsItself(start: TypeSymbol): boolean {
  const chain = new Set([start]);
  for (const { module, declaration } of chain) {
    const inner = declaration.body.kind === "newtype" ? declaration.body.inner : undefined;
    const next = inner?.kind === "named" ? lookupTypePath(module, inner.path) : undefined;
    if (next === start) return true;
    if (next?.kind === "type") chain.add(next);
  }
  return false;
}

/** The fields of a struct or of all a sum's variants, or the inside of a newtype, at the type's arguments. */
export function fieldsOf(type: Type): Field[] {
  if (type.kind !== "named" || !type.def.symbol) return [];
  const shape = type.def.shape();
  let fields: readonly Field[] = [];
  if (shape.kind === "struct") fields = shape.fields;
  if (shape.kind === "sum") fields = shape.variants.flatMap((variant) => variant.fields);
  if (shape.kind === "newtype") fields = [{ name: "inner", type: shape.inner, span: type.def.symbol.name.span }];
  return fields.map((field) => ({ ...field, type: substitute(field.type, pairUp(type.def.params, type.args)) }));
}

export function reportRepeats(checker: Checker, names: readonly Ast.Name[], what: string): void {
  const seen = new Map<string, Ast.Name>();
  for (const name of names) {
    const first = seen.get(name.text);
    if (first)
      checker.report("duplicate", name.span, `the ${what} \`${name.text}\` is declared twice`, {
        note: { span: first.span, message: "first declared here" },
      });
    else seen.set(name.text, name);
  }
}

export function shapeOfType(type: Type): Shape | undefined {
  const head = resolved(type);
  return head.kind === "named" ? head.def.shape() : undefined;
}

export function variantNamed(def: TypeDef, name: string): Variant | undefined {
  const shape = def.shape();
  return shape.kind === "sum" ? shape.variants.find((variant) => variant.name === name) : undefined;
}

export function contentsOfType(def: TypeDef): readonly Type[] {
  const shape = def.shape();
  if (shape.kind === "struct") return shape.fields.map((field) => field.type);
  if (shape.kind === "sum") return shape.variants.flatMap((variant) => variant.fields.map((field) => field.type));
  return shape.kind === "newtype" ? [shape.inner] : [];
}
