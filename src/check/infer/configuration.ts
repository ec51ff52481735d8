/** `$target_os` and its like, and the `if`s that they decide at compile time. */
import { lookupValue, type Module } from "../../resolve/index.ts";
import { type Ast, findAll } from "../../syntax/index.ts";
import { type Context, findBinding } from "./context.ts";

type Setting = string | boolean;

export function settingNamed(cx: Context, { name, sigil }: Ast.ExpressionOf<"name">): Setting | undefined {
  const { os, arch, family, debug } = cx.checker.graph.configuration;
  const settings = { target_os: os, target_arch: arch, target_family: family, debug, release: !debug };
  return sigil ? Object.entries(settings).find(([key]) => key === name)?.[1] : undefined;
}

/** Which way an `if` goes, where that rests on the build's settings or guards a `compile_error`. The other branch is not checked. */
export function decidedCondition(cx: Context, node: Ast.ExpressionOf<"if">): boolean | undefined {
  const { condition } = node;
  if (!restsOnSettings(cx, condition, cx.module, new Set()) && !mayRefuse(node)) return undefined;
  const value = cx.checker.constantIn(
    condition,
    { ...cx.scope, variable: (name) => findBinding(cx, name) && {} },
    true,
  );
  return value.kind === "const" && typeof value.value === "boolean" ? value.value : undefined;
}

/** Whether an operand is one of the build's settings, or a constant that is made from one. */
function restsOnSettings(cx: Context, node: Ast.Expression, module: Module, seen: Set<Ast.Expression>): boolean {
  if (node.kind === "unary") return restsOnSettings(cx, node.operand, module, seen);
  if (node.kind === "binary")
    return restsOnSettings(cx, node.left, module, seen) || restsOnSettings(cx, node.right, module, seen);
  if (node.kind !== "name") return false;
  const symbol = lookupValue(module, node.name);
  if (symbol?.kind !== "constant") return !symbol && node.sigil === true && settingNamed(cx, node) !== undefined;
  const { value } = symbol.declaration;
  return !seen.has(value) && restsOnSettings(cx, value, symbol.module, seen.add(value));
}

const refusing = new WeakMap<object, boolean>();

function mayRefuse(node: Ast.ExpressionOf<"if">): boolean {
  const { file } = node.span;
  if (!refusing.has(file)) refusing.set(file, file.text.includes("compile_error"));
  return (
    refusing.get(file) === true &&
    findAll(node, "call").some(({ callee }) => callee.kind === "name" && callee.name === "compile_error")
  );
}
