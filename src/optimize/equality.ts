/** `peek() == Some(c)` tests a tag and compares a field, and makes no `Some`. */
import {
  type Block,
  binary,
  hasTag,
  isPure,
  literal,
  mapOperands,
  mapStatement,
  repeatable,
  type Statement,
  type Value,
  type ValueOf,
} from "../lower/index.ts";
import { expand } from "./expansion.ts";
import type { Library } from "./library.ts";
import { isPlain, tagOf } from "./rewrite.ts";
import { simplify } from "./simplify.ts";

/** The derived `equals` that the call names, with both tags known. For one variant it is a single expression. */
function comparison(library: Library, site: ValueOf<"call" | "new">, out: Statement[] | undefined): Value | undefined {
  const { callee, args } = site;
  const written = args.slice(0, 2).findIndex((arg) => tagOf(arg) !== undefined && isPure(arg));
  if (callee.kind !== "global" || written < 0 || !library.isDerivedEquality(callee.global)) return undefined;
  const [variant, given] = [args[written], args[1 - written]];
  const tag = tagOf(variant) as string;
  if (variant.kind !== "object") return { ...hasTag(given, tag), type: site.type };
  const routine = (out || isPlain(given)) && args.slice(2).every(isPlain) ? library.prepared(callee.global) : undefined;
  if (!routine) return undefined;
  const held: Statement[] = [];
  const other = isPlain(given) ? given : repeatable(given, "found", held);
  const positionOf = (value: Value): number =>
    value.kind === "variable" ? routine.params.findIndex(({ variable }) => variable === value.variable) : -1;
  const inValue = (value: Value): Value => {
    const owner = value.kind === "member" ? positionOf(value.object) : -1;
    if (value.kind === "member" && value.name === "$tag" && (owner === 0 || owner === 1)) return literal(tag);
    const field =
      value.kind === "member" && owner === written && variant.fields.find(({ name }) => name === value.name);
    const position = positionOf(value);
    if (field) return field.value;
    if (position >= 0) return position === 1 - written ? other : args[position];
    return mapOperands(value.span ? { ...value, span: site.span } : value, inValue);
  };
  const inBlock = (block: Block): Block => block.map((statement) => mapStatement(statement, inValue, inBlock));
  const [first] = simplify({ ...routine, body: inBlock(routine.body) }, (global) => library.constant(global)).body;
  if (first?.kind !== "return") return undefined;
  out?.push(...held);
  const nested = (value: Value): Value =>
    (value.kind === "call" && comparison(library, value, undefined)) || mapOperands(value, nested);
  return { ...binary("&&", hasTag(other, tag), nested(first.value)), type: site.type };
}

export function compareVariants(library: Library, body: Block): Block {
  return expand(body, (value, out) => (value.kind === "call" && comparison(library, value, out)) || value, true);
}
