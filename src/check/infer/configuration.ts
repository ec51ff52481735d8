/** `$target_os` and its like, and the `if`s that they decide at compile time. */
import { lookupValue, type Module } from "../../resolve/index.ts";
import { type Ast, findAll } from "../../syntax/index.ts";
import { evaluateConst } from "../consts/const-eval.ts";
import { type Context, findBinding } from "./context.ts";

type Setting = string | boolean;

export function settingNamed(cx: Context, { name, sigil }: Ast.ExpressionOf<"name">): Setting | undefined {
  const { os, arch, family, debug } = cx.checker.graph.configuration;
  const settings = { target_os: os, target_arch: arch, target_family: family, debug, release: !debug };
  return sigil ? Object.entries(settings).find(([key]) => key === name)?.[1] : undefined;
}

/** Which way an `if` goes, where that rests on the build's settings or guards a `compile_error`. The other branch is not checked. */
export function decidedCondition(cx: Context, node: Ast.ExpressionOf<"if">): boolean | undefined {
  let isConfigured = false;
  const seen = new Set<Ast.Expression>();
  const value = (part: Ast.Expression, module: Module, isLocal: boolean): Setting | undefined => {
    if (part.kind === "string" || part.kind === "bool") return part.value;
    if (part.kind === "name") {
      if (isLocal && findBinding(cx, part.name)) return undefined;
      const symbol = lookupValue(module, part.name);
      if (symbol?.kind === "constant" && !seen.has(symbol.declaration.value)) {
        seen.add(symbol.declaration.value);
        const found = value(symbol.declaration.value, symbol.module, false);
        seen.delete(symbol.declaration.value);
        return found;
      }
      const setting = symbol ? undefined : settingNamed(cx, part);
      isConfigured ||= setting !== undefined;
      return setting;
    }
    if (part.kind === "unary" && part.operator === "!") {
      const operand = value(part.operand, module, isLocal);
      return typeof operand === "boolean" ? !operand : undefined;
    }
    if (part.kind !== "binary" || !["==", "!=", "&&", "||"].includes(part.operator)) return undefined;
    const left = value(part.left, module, isLocal);
    const right = left === undefined ? undefined : value(part.right, module, isLocal);
    if (right === undefined || typeof left !== typeof right) return undefined;
    if (part.operator === "==" || part.operator === "!=") return (left === right) === (part.operator === "==");
    return typeof left !== "boolean" ? undefined : part.operator === "&&" ? left && right : left || right;
  };
  const verdict = value(node.condition, cx.module, true);
  if (typeof verdict === "boolean" && isConfigured) return verdict;
  if (!mayRefuse(node)) return undefined;
  const isShadowed = findAll(node.condition, "name").some(({ name }) => findBinding(cx, name));
  const computed = isShadowed ? undefined : evaluateConst(node.condition, cx.scope, () => {});
  const decided = computed?.kind === "const" ? computed.value : verdict;
  return typeof decided === "boolean" ? decided : undefined;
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
