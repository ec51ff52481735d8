/** Methods of the prelude that share a name, and differ in what their callback takes. */
import { lookupValue } from "../resolve/index.ts";
import { type Ast, findAll } from "../syntax/index.ts";
import type { CallSite } from "./calls.ts";
import { type Context, findBinding } from "./context.ts";
import { typeOfSignature } from "./signatures.ts";
import { isType, resolved, type Type } from "./types.ts";

/** `xs.sort_by(x -> key)` and `xs.sort_by((a, b) -> order)` are two methods, the second with the alias `sort_by/2`. */
export function nameByCallback(cx: Context, receiver: Type, name: string, { args }: CallSite): string {
  const type = resolved(receiver);
  if (args.length !== 1 || type.kind !== "named" || type.args.length === 0) return name;
  const { impls } = cx.checker;
  if ([1, 2].every((arity) => impls.methodsNamed(type.def, `${name}/${arity}`).length === 0)) return name;
  const alias = `${name}/${arityOf(cx, args[0].value, resolved(type.args[0]))}`;
  const isOwn = impls.methodsNamed(type.def, name).some(({ impl }) => !impl.module.standardName);
  return impls.methodsNamed(type.def, alias).length > 0 && !isOwn ? alias : name;
}

/** How many items a callback takes. `(key, count) -> count` takes one pair apart, and gives no `Ordering`. */
function arityOf(cx: Context, callback: Ast.Expression, item: Type): number | undefined {
  if (callback.kind === "lambda") {
    const { params, body } = callback;
    const mayTakeApart = item.kind === "tuple" && item.items.length === params.length;
    return mayTakeApart && !compares(cx, body) ? 1 : params.length;
  }
  const type = callback.kind === "name" ? typeOfName(cx, callback.name) : undefined;
  return type?.kind === "function" ? type.params.length : undefined;
}

function typeOfName(cx: Context, name: string): Type | undefined {
  const binding = findBinding(cx, name);
  if (binding) return binding.kind === "local" ? resolved(binding.local.type) : undefined;
  const symbol = lookupValue(cx.module, name);
  return symbol?.kind === "function" ? typeOfSignature(cx.checker.functionDef(symbol).signature()) : undefined;
}

/** Whether an expression calls or names something that is an `Ordering`. */
function compares(cx: Context, body: Ast.Expression): boolean {
  const ordering = cx.checker.preludeType("Ordering");
  const givesOrdering = ({ callee }: Ast.ExpressionOf<"call">): boolean => {
    const type = callee.kind === "name" ? typeOfName(cx, callee.name) : undefined;
    if (type?.kind === "function") return isType(type.result, ordering);
    return callee.kind === "member" && ["compare", "cmp"].includes(callee.name.text);
  };
  const isOrdering = ({ name }: Ast.ExpressionOf<"name">): boolean => ["Less", "Equal", "Greater"].includes(name);
  return findAll(body, "call").some(givesOrdering) || findAll(body, "name").some(isOrdering);
}
