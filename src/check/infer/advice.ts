/** What to write instead, for lines that are natural in other languages. Each gives undefined if it does not apply. */
import type { KnownType } from "../model/known.ts";
import { quote } from "../model/show.ts";
import type { Expr } from "../model/typed.ts";
import {
  argumentsOf,
  elementOf,
  type FunctionType,
  INT,
  isType,
  listOf,
  MAP,
  resolved,
  STR,
  type Type,
} from "../model/types.ts";
import { findMethod } from "./calls/method-lookup.ts";
import type { Context } from "./context.ts";

function isPrelude(cx: Context, type: Type, name: KnownType): boolean {
  return argumentsOf(type, cx.checker.preludeTypeDef(name)) !== undefined;
}

function isLookup(expr: Expr): boolean {
  if (expr.kind !== "sugar") return false;
  const { sugar } = expr;
  if (sugar.kind === "operand") return isLookup(sugar.operand.value);
  return sugar.kind === "index" && argumentsOf(sugar.object.value.type, MAP) !== undefined;
}

const ABSENT = "a lookup gives an `Option`, since the key may be absent";

/** `m[key] += 1` and `m[key] + 1` */
export function operatorOnLookup(left: Expr, operator: string): string | undefined {
  if (!isLookup(left)) return undefined;
  return `${ABSENT}: write \`m[key] = (m[key] ?? 0) ${operator} 1\`, or \`m = m.update_or(key, 0, n -> n ${operator} 1)\``;
}

/** `m[key].n = 2`, `m[key][0] = 2` and `found.name`, where `part` is `.n`, `[0]` or `.name`. */
export function partOfOption(cx: Context, object: Expr, part: string): string | undefined {
  if (!isPrelude(cx, object.type, "Option") && !isPrelude(cx, object.type, "Result")) return undefined;
  if (!isLookup(object)) return `take the value out first, as in \`value?${part}\`, or with \`??\` or \`match\``;
  return `${ABSENT}: take the entry out with \`let entry = m[key] ?? default\`, use \`entry${part}\`, and put a change back with \`m[key] = entry\``;
}

/** `xs[1..2]` */
export function slicing(object: Type): string {
  return `take a part with \`.${isType(object, STR) ? "substring" : "slice"}(start:, end:)\`, \`.take(...)\` or \`.skip(...)\``;
}

export function indexingIterator(cx: Context, object: Type): string | undefined {
  return isPrelude(cx, object, "Iter") ? "make a list of it first, with `.collect()`" : undefined;
}

/** `text[0] = "a"` */
export function assigningToText(object: Type): string | undefined {
  if (!isType(object, STR)) return undefined;
  return 'build a new string, as in `text.take(i) + "a" + text.skip(i + 1)`, or change the list `text.chars()`';
}

/** `[0] * 3` */
export function repeating(left: Type, operator: string, right: Type): string | undefined {
  const repeats = operator === "*" && isType(right, INT) && (elementOf(left) !== undefined || isType(left, STR));
  return repeats ? "write `.repeat(count: 3)`" : undefined;
}

/** `items.min_with(x -> key)` */
export function lambdaArity(cx: Context, written: number, wanted: FunctionType): string {
  const compares = wanted.params.length === 2 && isType(wanted.result, cx.checker.preludeType("Ordering"));
  if (compares && written === 1)
    return "this takes a comparison, as in `(a, b) -> a.compare(b)`; `min_by_key`, `max_by_key` and `sort_by` take a key";
  return written < wanted.params.length ? "name an unused parameter `_`" : "remove the parameters that it is not given";
}

/** `if n < 0 then Err("negative");` */
export function missingElse(cx: Context, branch: Expr): string {
  const last = branch.kind === "block" && branch.result ? branch.result : branch;
  const variant = last.kind === "construct" ? last.variant?.name : undefined;
  if (variant === "None" && isPrelude(cx, last.type, "Option"))
    return "to leave the function here, write `None?`; Ori has no `return`";
  if (!isPrelude(cx, last.type, "Result")) return "add an `else` branch";
  return variant === "Err"
    ? "to leave the function with this error, write `Err(...)?`; Ori has no `return`"
    : "pass an error on with `?`, or add an `else` branch";
}

/** A method of what an `Option` holds, or one of lists that is called on an iterator. */
export function methodElsewhere(cx: Context, object: Expr, name: string): string | undefined {
  const type = resolved(object.type);
  const [inner] = type.kind === "named" ? type.args.map(resolved) : [];
  const has = (owner: Type): boolean => owner.kind !== "variable" && findMethod(cx, owner, name).length > 0;
  if (!inner) return undefined;
  if (!isPrelude(cx, type, "Iter")) return has(inner) ? partOfOption(cx, object, `.${name}(...)`) : undefined;
  return has(listOf(inner)) ? `lists have it: write \`.collect().${name}(...)\`` : undefined;
}

/** For a type whose declaration the user cannot read in the program. */
export function libraryMethods(type: Type): string | undefined {
  const known = resolved(type);
  const isOwn =
    known.kind === "param" ||
    known.kind === "object" ||
    (known.kind === "named" && known.def.symbol && !known.def.symbol.module.standardName);
  return isOwn ? undefined : `docs/library.md lists the methods of ${quote(type)}; add one of your own with \`extend\``;
}
