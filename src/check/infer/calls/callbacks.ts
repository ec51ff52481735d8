/** Methods of the prelude that share a name, and differ in what their callback takes. */
import { lookupValue } from "../../../resolve/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { typeOfSignature } from "../../items/signatures.ts";
import { isType, resolved, type Type } from "../../model/types.ts";
import { type Context, findBinding } from "../context.ts";
import type { CallSite } from "./calls.ts";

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
  return symbol?.kind === "function" ? typeOfSignature(cx.checker.functionDef(symbol).header()) : undefined;
}

/** Whether an expression is seen to give an `Ordering`. */
function compares(cx: Context, node: Ast.Expression): boolean {
  const gives = (part: Ast.Expression | undefined): boolean => part !== undefined && compares(cx, part);
  switch (node.kind) {
    case "block":
      if (node.result?.kind !== "name") return gives(node.result);
      return gives(node.result) || node.statements.some((one) => one.kind === "let" && gives(one.value));
    case "if":
      return gives(node.consequent) || gives(node.alternate);
    case "match":
      return node.arms.some(({ body }) => gives(body));
    case "name":
    case "member":
      return ["Less", "Equal", "Greater"].includes(node.kind === "name" ? node.name : node.name.text);
    case "call": {
      const { callee } = node;
      const type = callee.kind === "name" ? typeOfName(cx, callee.name) : undefined;
      if (type?.kind === "function") return isType(type.result, cx.checker.preludeType("Ordering"));
      if (callee.kind !== "member") return false;
      const name = callee.name.text;
      return (
        ["compare", "cmp"].includes(name) || (["then", "then_with", "reverse"].includes(name) && gives(callee.object))
      );
    }
    default:
      return false;
  }
}
