/** The rules that declarations obey, apart from their bodies. */

import { didYouMean, type Span } from "../../diagnostics/index.ts";
import { findAttribute, lookupType, lookupValue, type Module } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { checkOverloads } from "../infer/calls/overloads.ts";
import { moduleScope } from "../items/annotations.ts";
import { resolveCapabilities } from "../items/capsets.ts";
import type { Contents } from "../items/contents.ts";
import { fieldsOf, reportRepeats } from "../items/type-definitions.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, Generics, TypeDef } from "../model/definitions.ts";
import {
  argumentsOf,
  containsType,
  INT,
  isType,
  isVoid,
  LIST,
  mapPredicate,
  named,
  STR,
  substitute,
  type Type,
  type TypeParam,
} from "../model/types.ts";
import { Inference } from "../solve/inference.ts";
import { requireWellFormed } from "../solve/well-formed.ts";
import { checkCoherence } from "./coherence.ts";
import { checkImpl } from "./impl-rules.ts";
import { checkKnownItems } from "./known-items.ts";

export function checkDeclarations(checker: Checker, module: Module, contents: Contents): void {
  if (module === checker.graph.prelude) checkKnownItems(checker);
  for (const trait of contents.traits) {
    const { generics, members } = trait.symbol.declaration;
    trait.supertraits();
    for (const associated of trait.associated.values()) associated();
    for (const param of trait.params) param.default?.();
    reportRepeats(
      checker,
      members.flatMap(({ kind, name }) => (kind === "associatedType" ? [name] : [])),
      "associated type",
    );
    checkDefaultOrder(checker, generics);
    for (const member of members) {
      if (member.kind !== "function" || member.body || member.contracts.length === 0) continue;
      checker.report("unsupported", member.name.span, "a contract on a method with no body is not supported", {
        help: "put it on the method of each impl",
      });
    }
  }
  for (const impl of checker.impls.declaredIn(module)) checkImpl(checker, impl);
  checkCoherence(checker, module);
  for (const type of contents.types) checkType(checker, module, type);
  for (const declaration of module.declarations)
    if (declaration.kind === "capset") resolveCapabilities(checker, [[declaration.name]], module);
  for (const { symbol, imported } of module.values.values())
    if (symbol.kind === "overloads" && !imported) checkOverloads(checker, symbol);
  for (const def of contents.functions) {
    const { generics } = def.clauses[0];
    if (def.name === "main" && !def.owner) checkMain(checker, def);
    if (generics.some((generic) => generic.default))
      checkDefaultArguments(checker, module, generics, def.header().own, def.header().scope);
  }
  const known = new Set(contents.functions.map(({ name }) => name));
  for (const test of contents.tests) checkTest(checker, test, known);
}

function checkType(checker: Checker, module: Module, def: TypeDef): void {
  const generics = { params: def.params, predicates: def.predicates() };
  const inference = new Inference(checker, { ...moduleScope(module), ...generics });
  const shape = def.shape();
  for (const { type, span } of fieldsOf(named(def, def.params))) {
    if (shape.kind === "struct" && type.kind === "never")
      checker.report("neverField", span, "cannot use `Never` as struct field type");
    if (!module.standardName) requireWellFormed(checker, inference, inference.normalise(type, span), span);
  }
  inference.finish();
  const written = def.symbol?.declaration.generics ?? [];
  checkDefaultOrder(checker, written);
  checkDefaultArguments(checker, module, written, generics, generics);
}

function checkDefaultOrder(checker: Checker, generics: readonly Ast.Generic[]): void {
  const late = generics.find((generic, at) => !generic.default && generics[at - 1]?.default);
  if (late)
    checker.report(
      "typeArguments",
      late.name.span,
      `\`${late.name.text}\` has no default, but follows a parameter that has`,
      {
        help: "put the parameters with defaults last",
      },
    );
}

/** A generic parameter's default meets the parameter's bounds. */
function checkDefaultArguments(
  checker: Checker,
  module: Module,
  written: readonly Ast.Generic[],
  own: Generics,
  all: Generics,
): void {
  const inference = new Inference(checker, { ...moduleScope(module), ...all });
  const defaults = new Map<TypeParam, Type>();
  const places = new Map<Type, Span>();
  for (const [at, { default: node }] of written.entries()) {
    const param = own.params[at];
    if (!node || !param.default) continue;
    defaults.set(param, substitute(param.default(), defaults));
    places.set(param, node.span);
  }
  for (const predicate of own.predicates) {
    if (predicate.kind === "value") continue;
    const subject = predicate.kind === "trait" ? predicate.ref.args[0] : predicate.condition;
    const span = [...places].find(([param]) => containsType(subject, (part) => part === param))?.[1];
    const isClosed = !containsType(substitute(subject, defaults), ({ kind }) => kind === "param");
    if (span && isClosed)
      inference.require(
        mapPredicate(predicate, (type) => inference.instantiate(type, defaults, { span })),
        { span },
      );
  }
  inference.finish();
}

function checkMain(checker: Checker, main: FunctionDef): void {
  const { params, result, own } = main.header();
  const takesArguments =
    params.length === 0 || (params.length === 1 && isType(argumentsOf(params[0].type, LIST)?.[0], STR));
  const givesStatus = isVoid(result) || isType(result, INT) || result.kind === "never" || result.kind === "error";
  if (!takesArguments || !givesStatus || own.params.length > 0 || findAttribute(main.clauses[0], "overload"))
    checker.report("entryPoint", main.clauses[0].name.span, "`@main` has the wrong signature");
}

function checkTest(checker: Checker, test: FunctionDef, functions: ReadonlySet<string>): void {
  const [clause] = test.clauses;
  for (const path of clause.targets) {
    const { text, span } = path[path.length - 1];
    if (text !== "_" && !functions.has(text) && !lookupValue(test.module, text) && !lookupType(test.module, text))
      checker.report("unknownTestTarget", span, `there is no function \`${text}\` to test`, {
        help: didYouMean(text, functions),
      });
  }
  // Any function may say that it does not compile, and then it never runs.
  if (findAttribute(clause, "compile_fail")) return;
  const { params, own, result } = test.header();
  const reportsFailure = argumentsOf(result, checker.preludeTypeDef("Result")) !== undefined;
  if (params.length + own.params.length > 0)
    checker.report("parameter", params[0]?.span ?? clause.name.span, "a test takes no parameters", {
      help: "move the body into a function, and call that from the test",
    });
  else if (clause.result && !isVoid(result) && !reportsFailure && result.kind !== "never" && result.kind !== "error")
    checker.report("mismatch", clause.result.span, "type mismatch: a test returns `void`, or a `Result`", {
      help: "check the value with `assert` or `assert_eq`",
    });
}
