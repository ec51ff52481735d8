/** Reading a field or an element. */

import { didYouMean, quoted, type Span } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Field } from "../model/definitions.ts";
import { quote } from "../model/show.ts";
import type { IndexSugar, Operand } from "../model/sugar.ts";
import type { Expr } from "../model/typed.ts";
import {
  argumentsOf,
  FIXED_LIST,
  freshVariable,
  isType,
  listOf,
  MAP,
  type NamedType,
  pairUp,
  resolved,
  STR,
  type Type,
} from "../model/types.ts";
import type { Cause } from "../solve/complaints.ts";
import { indexingIterator, partOfOption, slicing } from "./advice.ts";
import { callPrelude } from "./calls/callees.ts";
import { findMethod } from "./calls/method-lookup.ts";
import { type Context, fail, relyOn } from "./context.ts";
import { whenKnown } from "./deferral.ts";
import { check, infer } from "./expressions.ts";
import { refer, sugared } from "./nodes.ts";

/** A type in a declaration's body, at the arguments of one instance. */
export function typeInside(cx: Context, owner: NamedType, declared: Type, span: Span): Type {
  return cx.inference.instantiate(relyOn(cx, declared), pairUp(owner.def.params, owner.args), { span });
}

/** Fields that start with `__` belong to the standard library. */
export function visibleFields(cx: Context, type: Type): readonly Field[] {
  const shape = type.kind === "named" ? type.def.shape() : undefined;
  if (shape?.kind !== "struct" || type.kind !== "named") return [];
  const hides = type.def.symbol?.module.standardName && !cx.module.standardName;
  return hides ? shape.fields.filter(({ name }) => !name.startsWith("__")) : shape.fields;
}

export function memberOf(outer: Context, object: Expr, name: Ast.Name, span: Span): Expr {
  return whenKnown(outer, object.type, span, (cx, type) => {
    cx.checker.recorder?.search(name, { among: "members", cx, type });
    if (type.kind === "never" || type.kind === "error") return object;
    const index = Number(name.text);
    if (type.kind === "tuple" && type.items[index])
      return { kind: "element", object, index, type: type.items[index], span };
    const fields = visibleFields(cx, type);
    const field = fields.find((one) => one.name === name.text);
    const shape = type.kind === "named" ? type.def.shape() : undefined;
    if (field && type.kind === "named") {
      cx.checker.recorder?.name(name, { kind: "field", owner: type });
      return { kind: "field", object, name: field.name, type: typeInside(cx, type, field.type, span), span };
    }
    if (shape?.kind === "newtype" && type.kind === "named" && name.text === "inner")
      return { kind: "retype", value: object, type: typeInside(cx, type, shape.inner, span), span };

    const names = fields.map((one) => one.name);
    let help = didYouMean(name.text, names) ?? (names.length > 0 ? `its fields are ${quoted(names)}` : undefined);
    if (shape?.kind === "sum")
      help = partOfOption(cx, object, `.${name.text}`) ?? "the fields of a variant are read with `match`";
    if (shape?.kind === "newtype") help = "the value inside a newtype is `.inner`";
    if (findMethod(cx, type, name.text).length > 0)
      help = `\`${name.text}\` is a method; call it with \`.${name.text}()\``;
    return fail(cx, "unknownMember", name.span, `no such field: ${quote(type)} has no field \`${name.text}\``, {
      help,
    });
  });
}

/** The operands of `object[key]`. */
export function indexOperands(cx: Context, value: Expr, node: Ast.Expression): IndexSugar {
  const object: Operand = { name: "indexed", value };
  let isMeasured = false;
  const indexed = (): Expr => {
    isMeasured = true;
    return refer(object);
  };
  const keyType = argumentsOf(cx.inference.settle(value.type), MAP)?.[0];
  const key = keyType ? check({ ...cx, indexed }, node, keyType) : infer({ ...cx, indexed }, node);
  return { kind: "index", object, key: { name: "index", value: key }, measures: () => isMeasured };
}

export function inferIndex(cx: Context, node: Ast.ExpressionOf<"index">): Expr {
  const index = indexOperands(cx, infer(cx, node.object), node.index);
  const read = indexInto(cx, refer(index.object), refer(index.key), node.span);
  return sugared({ ...index, read }, read.type, node.span);
}

export function indexInto(cx: Context, object: Expr, key: Expr, span: Span): Expr {
  const explain: Cause["explain"] = (_, isNested) => {
    if (isNested) return undefined;
    const hasOtherKeys = cx.inference.solver.mayHold({
      trait: cx.checker.preludeTrait("Index"),
      args: [object.type, freshVariable(), freshVariable()],
    });
    if (!hasOtherKeys)
      return {
        problem: "notIndexable",
        message: `${quote(object.type)} does not support indexing`,
        help: partOfOption(cx, object, "[index]") ?? indexingIterator(cx, object.type),
      };
    return {
      problem: "mismatch",
      message: `type mismatch: ${quote(object.type)} does not support indexing by ${quote(key.type)}`,
      help: argumentsOf(key.type, cx.checker.preludeTypeDef("Range"))
        ? slicing(object.type)
        : "use a key of the type that it takes",
    };
  };
  const fixed = argumentsOf(object.type, FIXED_LIST);
  const keyType = resolved(key.type).kind === "never" ? freshVariable() : key.type;
  return callPrelude(cx, "Index.index", [object, key], { span, explain }, [
    fixed ? listOf(fixed[0]) : object.type,
    keyType,
  ]);
}

/** `#`. A string is indexed by code point, so here its length is not counted in bytes. */
export function lengthOf(cx: Context, object: Expr, span: Span): Expr {
  return whenKnown(cx, object.type, span, (later, type) =>
    callPrelude(later, isType(type, STR) ? "char_count" : "Len.len", [object], { span }),
  );
}
