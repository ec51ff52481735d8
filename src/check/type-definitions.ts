import { findAttribute, type TypeSymbol } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";
import { moduleScope, resolveType } from "./annotations.ts";
import type { Checker } from "./checker.ts";
import { type Field, lazy, nextId, type Shape, type TypeDef, type TypeScope, type Variant } from "./definitions.ts";
import { declareParams, enterGenerics } from "./generics.ts";
import { named, resolved, type Type } from "./types.ts";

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

export function payloadName({ name }: Ast.Field, at: number, all: readonly Ast.Field[]): string {
  return name?.text ?? (all.length === 1 ? "value" : `_${at}`);
}

function shapeOf(checker: Checker, def: TypeDef, body: Ast.TypeBody, scope: TypeScope): Shape {
  const fieldsOf = (fields: readonly Ast.Field[]): Field[] => {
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
  if (body.kind === "newtype") return { kind: "newtype", inner: resolveType(checker, body.inner, scope) };
  if (body.kind === "struct") return { kind: "struct", fields: fieldsOf(body.fields) };
  reportRepeats(
    checker,
    body.variants.map((variant) => variant.name),
    "variant",
  );
  return {
    kind: "sum",
    variants: body.variants.map(({ name, fields }) => ({ name: name.text, owner: def, fields: fieldsOf(fields) })),
  };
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
