/** Building structs, variants and newtypes. */
import { didYouMean, quoted, type Span } from "../../diagnostics/index.ts";
import { lookupTypePath, lookupVariant } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Field, Variant } from "../model/definitions.ts";
import { quote } from "../model/show.ts";
import type { Expr, Frame } from "../model/typed.ts";
import { ERROR, functionOf, type NamedType, named, resolved, substitute, type Type } from "../model/types.ts";
import { freshFor } from "../solve/solver.ts";
import { requireWellFormed } from "../solve/well-formed.ts";
import { typeInside, visibleFields } from "./access.ts";
import { anticipate, bindArguments, checkArguments, checkStrayArguments } from "./calls/arguments.ts";
import type { CallSite } from "./calls/calls.ts";
import { annotation, type Context, fail, faulty, newLocal } from "./context.ts";
import { check } from "./expressions.ts";
import { variantMeaning } from "./names.ts";
import { variantOf } from "./nodes.ts";

/** A variant, or with none a newtype. */
export type Constructor = Readonly<{ kind: "constructor"; type: NamedType; variant?: Variant }>;

export function payloadOf(cx: Context, { type, variant }: Constructor, span: Span): Field[] {
  const shape = type.def.shape();
  const fields = shape.kind === "newtype" ? [{ name: "inner", type: shape.inner, span }] : (variant?.fields ?? []);
  return fields.map((field) => ({ ...field, type: typeInside(cx, type, field.type, span) }));
}

function build({ type, variant }: Constructor, fields: readonly { name: string; value: Expr }[], span: Span): Expr {
  return variant
    ? { kind: "construct", variant, fields, type, span }
    : { kind: "retype", value: fields[0].value, type, span };
}

export function construct(cx: Context, target: Constructor, { args, span, expected }: CallSite): Expr {
  const { type, variant } = target;
  const fields = payloadOf(cx, target, span);
  const slots = fields.map(({ name }) => ({ labels: [name] }));
  const title = `\`${variant?.name ?? type.def.name}\``;
  const positions = bindArguments(
    cx,
    { title, slots, target, loose: !variant || type.def.symbol?.module === cx.checker.graph.prelude },
    args,
    span,
  );
  if (!positions) return faulty(cx, span);
  anticipate(cx, type, expected);
  const values = checkArguments(
    cx,
    slots,
    fields.map((field) => field.type),
    args,
    positions,
    span,
  );
  if (type.def.predicates().length > 0) requireWellFormed(cx.checker, cx.inference, type, span);
  return build(
    target,
    values.map(({ position, value }) => ({ name: fields[position].name, value })),
    span,
  );
}

/** A constructor with a payload, named without a call, is a function. */
export function constructorValue(cx: Context, target: Constructor, span: Span): Expr {
  const fields = payloadOf(cx, target, span);
  if (fields.length === 0) return build(target, [], span);
  const frame: Frame = { parent: cx.frame, captures: new Set() };
  const params = fields.map(({ name, type }) => newLocal({ ...cx, frame }, name, type, span, "parameter"));
  const body = build(
    target,
    params.map((local) => ({ name: local.name, value: { kind: "local", local, type: local.type, span } })),
    span,
  );
  const type = functionOf(
    fields.map((field) => field.type),
    target.type,
  );
  return {
    kind: "lambda",
    params,
    body,
    frame,
    exit: { kind: "function", type: target.type, left: false },
    type,
    span,
  };
}

/** A literal's fields say what its type arguments are. A parameter's default applies only if they do not. */
export function structType(cx: Context, node: Ast.NamedType): Type {
  const symbol = node.args.length === 0 ? lookupTypePath(cx.module, node.path) : undefined;
  const def = symbol?.kind === "type" ? cx.checker.typeDef(symbol) : undefined;
  if (!def?.params.some((param) => param.default)) return annotation(cx, node);
  const substitution = freshFor(def.params);
  for (const [{ default: fallback }, unknown] of substitution)
    if (fallback) cx.inference.byDefault(unknown, () => substitute(fallback(), substitution));
  const type = named(def, [...substitution.values()]);
  requireWellFormed(cx.checker, cx.inference, type, node.span);
  return type;
}

export function inferStruct(cx: Context, node: Ast.ExpressionOf<"struct">, expected?: Type): Expr {
  const { span } = node;
  const [name] = node.type.path;
  const owners =
    node.type.path.length === 1 && !lookupTypePath(cx.module, node.type.path)
      ? lookupVariant(cx.module, name.text)
      : [];
  const variant = owners.length > 0 ? variantMeaning(cx, owners, name, expected) : undefined;
  if (variant) cx.checker.recorder?.name(name, variant);
  if (variant) return construct(cx, variant, { args: node.fields, span, expected });

  const type = resolved(structType(cx, node.type));
  const shape = type.kind === "named" ? type.def.shape() : undefined;
  if (type.kind !== "named" || shape?.kind !== "struct") {
    checkStrayArguments(cx, node.fields);
    return type.kind === "error"
      ? faulty(cx, span)
      : fail(cx, "fields", node.type.span, `${quote(type)} is not a struct`, {
          help: "only a struct is built with `{ field: value }`",
        });
  }
  anticipate(cx, type, expected);
  const declared = new Map(visibleFields(cx, type).map((field) => [field.name, field]));
  const given = new Set<string>();
  let isMisspelt = false;
  const fields = node.fields.map(({ label, value }) => {
    if (!label) return { value: check(cx, value, type) };
    const field = declared.get(label.text);
    isMisspelt ||= !field;
    cx.checker.recorder?.search(label, { among: "fields", cx, type });
    if (field) cx.checker.recorder?.name(label, { kind: "field", owner: type });
    if (!field)
      fail(cx, "fields", label.span, `no such field: ${quote(type)} has no field \`${label.text}\``, {
        help: didYouMean(label.text, declared.keys()),
      });
    else if (given.has(label.text)) fail(cx, "fields", label.span, `duplicate field: \`${label.text}\` is given twice`);
    given.add(label.text);
    return { name: label.text, value: check(cx, value, field ? typeInside(cx, type, field.type, value.span) : ERROR) };
  });
  const isSpread = node.fields.some(({ spread }) => spread);
  if (type.def === cx.checker.preludeTypeDef("Error") && !isSpread && !given.has("source")) {
    given.add("source");
    fields.push({ name: "source", value: variantOf(cx.checker.preludeType("Option", type), "None", [], span) });
  }
  const missing = isSpread ? [] : [...declared.keys()].filter((field) => !given.has(field));
  if (missing.length > 0 && !isMisspelt)
    fail(
      cx,
      "fields",
      node.type.span,
      `missing field${missing.length > 1 ? "s" : ""} ${quoted(missing)} in ${quote(type)}`,
    );
  return { kind: "construct", fields, type, span };
}
