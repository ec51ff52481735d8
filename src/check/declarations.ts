/** The rules that declarations obey, apart from their bodies. */
import type { Module } from "../resolve/index.ts";
import type { Checker } from "./checker.ts";
import type { FunctionDef, ImplDef } from "./definitions.ts";
import type { Contents } from "./modules.ts";
import { argumentsOf, INT, isType, isVoid, LIST, STR } from "./types.ts";

export function checkDeclarations(checker: Checker, module: Module, contents: Contents): void {
  for (const type of contents.types) type.shape();
  for (const trait of contents.traits) trait.supertraits();
  for (const impl of checker.impls.declaredIn(module)) checkImpl(checker, impl);
  const main = contents.functions.find((def) => def.name === "main" && !def.owner);
  if (main) checkMain(checker, main);
}

function checkImpl(checker: Checker, { trait, methods, declaration }: ImplDef): void {
  for (const [name, method] of trait?.trait.methods ?? []) {
    if (methods.has(name) || method.clauses[0].body) continue;
    checker.report(
      "implMismatch",
      declaration.trait?.span ?? declaration.span,
      `missing method \`${name}\` in this impl of \`${trait?.trait.name}\``,
    );
  }
}

function checkMain(checker: Checker, main: FunctionDef): void {
  const { params, result, own } = main.signature();
  const takesArguments =
    params.length === 0 || (params.length === 1 && isType(argumentsOf(params[0].type, LIST)?.[0], STR));
  const givesStatus = isVoid(result) || isType(result, INT) || result.kind === "never" || result.kind === "error";
  if (!takesArguments || !givesStatus || own.params.length > 0)
    checker.report("entryPoint", main.clauses[0].name.span, "`@main` has the wrong signature");
}
