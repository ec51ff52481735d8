/** Turns written types into types. */

import { count, didYouMean, type Span } from "../../diagnostics/index.ts";
import { importHint, lookupTypePath, lookupValue, type Module, visibleNames } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import { isBoolConst } from "../model/const-arithmetic.ts";
import type { TraitDef, TypeScope } from "../model/definitions.ts";
import { isKnown } from "../model/known.ts";
import { quote, showTrait } from "../model/show.ts";
import {
  BOOL,
  type Convention,
  ERASED,
  ERROR,
  FIXED_LIST,
  functionOf,
  listOf,
  MAP,
  NEVER,
  named,
  PRIMITIVES,
  SET,
  substitute,
  type TraitRef,
  type Type,
  type TypeParam,
  tupleOf,
  typeKey,
  VOID,
  withSupertraits,
} from "../model/types.ts";
import { checkObjectSafety } from "./object-safety.ts";

export interface AnnotationScope extends TypeScope {
  /** What `impl Trait` stands for here. Where there is none, it is a trait object. */
  readonly implTrait?: (node: Extract<Ast.Type, { kind: "impl" }>) => Type;
  /** What `_` stands for, where inference may fill it in. */
  readonly hole?: () => Type;
}

const BUILTINS: ReadonlyMap<string, Type> = new Map([
  ...PRIMITIVES.map((type) => [type.def.name, type] as const),
  ["void", VOID],
  ["Never", NEVER],
]);

const FOREIGN_NAMES: Readonly<Record<string, string>> = {
  string: "str",
  String: "str",
  number: "int` or `float",
  i32: "int",
  i64: "int",
  f64: "float",
  double: "float",
  boolean: "bool",
  List: "[T]",
  Array: "[T]",
  Vec: "[T]",
  Map: "{K: V}",
};

export function moduleScope(module: Module): TypeScope {
  return { module, params: [], predicates: [] };
}

export function isBuiltinTypeName(name: string): boolean {
  return BUILTINS.has(name) || name === SET.name;
}

export function resolveType(checker: Checker, node: Ast.Type, scope: AnnotationScope): Type {
  const inner = (part: Ast.Type): Type => resolveType(checker, part, scope);
  switch (node.kind) {
    case "named":
      return resolveNamed(checker, node, scope);
    case "tuple":
      return tupleOf(node.items.map(inner));
    case "map":
      return named(MAP, [inner(node.key), inner(node.value)]);
    case "list":
      if (!node.capacity) return listOf(inner(node.element));
      return named(FIXED_LIST, [inner(node.element), resolveCapacity(checker, node.capacity, scope)]);
    case "function": {
      const conventions = node.params.map((param) =>
        resolveConvention(checker, param.convention, node.span, scope.module),
      );
      return functionOf(
        node.params.map((param) => inner(param.type)),
        inner(node.result),
        conventions,
      );
    }
    case "object":
      return resolveObject(checker, node.bounds, [], scope);
    case "impl":
      return (
        resolveIterator(checker, node.bounds, node.equalities, scope) ??
        scope.implTrait?.(node) ??
        resolveObject(checker, node.bounds, node.equalities, scope)
      );
    case "const":
      checker.report("typeArguments", node.span, "expected a type, found a constant");
      return ERROR;
  }
}

export function requireExtensions(checker: Checker, module: Module, span: Span, feature: string): void {
  if (!module.allowsExtensions && !module.standardName)
    checker.report("needsExtensions", span, `${feature} is an ori2js extension`);
}

export function resolveConvention(
  checker: Checker,
  written: Ast.Convention | undefined,
  span: Span,
  module: Module,
): Convention | undefined {
  if (written === "out")
    checker.report("unsupported", span, "`out` parameters are not supported", { help: "return the value" });
  else if (written) requireExtensions(checker, module, span, `a \`${written}\` parameter`);
  return written === "out" ? undefined : written;
}

function resolveCapacity(checker: Checker, node: Ast.Expression, scope: TypeScope): Type {
  const capacity = checker.constantIn(node, scope);
  const isWrong =
    capacity.kind === "const" ? typeof capacity.value !== "bigint" || capacity.value <= 0n : isBoolConst(capacity);
  if (!isWrong) return capacity;
  checker.report("notConstant", node.span, `a capacity is a positive integer, and this is ${quote(capacity)}`);
  return ERROR;
}

function resolveNamed(checker: Checker, node: Ast.NamedType, scope: AnnotationScope): Type {
  const [head, ...rest] = node.path;
  const local = head.text === "Self" ? scope.self : scope.params.findLast((param) => param.name === head.text);
  if (local?.kind === "param") checker.recorder?.name(head, { kind: "typeParameter", param: local });
  if (local?.kind === "param" && local.constType) {
    checker.report("typeArguments", node.span, `\`${head.text}\` is a constant, not a type`);
    return ERROR;
  }
  if (local) {
    const type = rest.reduce((base, name) => resolveProjection(checker, base, name, scope), local);
    return resolveArguments(checker, node, [], scope, []) ? type : ERROR;
  }
  if (head.text === "_" && scope.hole) return scope.hole();

  const symbol = lookupTypePath(scope.module, node.path);
  if (symbol?.kind === "lost") return ERROR;
  if (symbol?.kind === "trait")
    return resolveIterator(checker, [node], [], scope) ?? resolveObject(checker, [node], [], scope);
  const def =
    symbol?.kind === "type" ? checker.typeDef(symbol) : head.text === SET.name && rest.length === 0 ? SET : undefined;
  if (def) {
    const args = resolveArguments(checker, node, def.params, scope, []);
    return args ? named(def, args) : ERROR;
  }
  if (rest.length === 1 && lookupTypePath(scope.module, [head])?.kind === "type") {
    const base = resolveNamed(checker, { ...node, path: [head], args: [] }, scope);
    return resolveProjection(checker, base, rest[0], scope);
  }
  const builtin = rest.length === 0 ? BUILTINS.get(head.text) : undefined;
  if (builtin) return resolveArguments(checker, node, [], scope, []) ? builtin : ERROR;
  reportUnknown(checker, node, scope, "type");
  return ERROR;
}

function reportUnknown(checker: Checker, node: Ast.NamedType, scope: TypeScope, what: "type" | "trait"): void {
  const name = node.path.map((part) => part.text).join(".");
  if (name === "JsPromise") {
    const message = '`JsPromise<T>` is only the result type of an `extern "js"` function';
    const help = "in a function that declares `uses Async`, the call gives the `T`";
    checker.report("unsupported", node.span, message, { help });
    return;
  }
  if (["Drop", "Reflect", "Unknown", "CPtr"].includes(name)) {
    const help =
      name === "Drop"
        ? "JavaScript has no destructors; release resources with `with(acquire:, action:, release:)`"
        : undefined;
    checker.report("unsupported", node.span, `\`${name}\` is not supported`, { help });
    return;
  }
  const known = [
    ...visibleNames(scope.module, "types"),
    ...BUILTINS.keys(),
    ...scope.params.map((param) => param.name),
  ];
  const foreign = Object.hasOwn(FOREIGN_NAMES, name) ? `in Ori this is \`${FOREIGN_NAMES[name]}\`` : undefined;
  const help =
    name === "Self"
      ? "`Self` has a meaning only inside a trait or an impl"
      : (foreign ?? importHint(name) ?? didYouMean(name, known));
  checker.report("unknownType", node.span, `unknown ${what} \`${name}\``, { help });
}

function resolveProjection(checker: Checker, base: Type, name: Ast.Name, scope: TypeScope): Type {
  if (base.kind === "error") return base;
  const own = base === scope.self ? scope.associated?.(name.text) : undefined;
  if (own) return own;
  const key = typeKey(base);
  const bounds = scope.predicates.flatMap((predicate) =>
    predicate.kind === "trait" && typeKey(predicate.ref.args[0]) === key ? withSupertraits(predicate.ref) : [],
  );
  const implemented = base.kind === "named" && base.args.length === 0 ? checker.impls.traitsOf(base, scope.module) : [];
  const declaring = [...bounds, ...implemented].find((ref) => ref.trait.associated.has(name.text));
  if (declaring) checker.recorder?.name(name, { kind: "associatedType", trait: declaring.trait });
  if (declaring) return { kind: "projection", of: { trait: declaring.trait, args: declaring.args }, name: name.text };
  checker.report("unknownType", name.span, `${quote(base)} has no associated type \`${name.text}\``, {
    help: "add a bound whose trait declares it",
  });
  return ERROR;
}

/** One argument, read as a type or as a constant according to its parameter. */
export function resolveArgument(checker: Checker, node: Ast.Type, param: TypeParam, scope: AnnotationScope): Type {
  if (!param.constType) return resolveType(checker, node, scope);
  if (node.kind === "named" && node.path[0].text === "_" && scope.hole) return scope.hole();
  // `<N>` and `<A + B>` parse as types.
  const asValue = (part: Ast.Type): Ast.Expression | undefined => {
    if (part.kind === "const") return part.value;
    if (part.kind === "object")
      return part.bounds
        .map(asValue)
        .reduce((left, right) => left && right && { kind: "binary", span: part.span, operator: "+", left, right });
    const name = part.kind === "named" && part.path.length === 1 ? part.path[0].text : "";
    const isValue =
      scope.params.some((one) => one.name === name) ||
      scope.variable?.(name) !== undefined ||
      lookupValue(scope.module, name)?.kind === "constant";
    return isValue ? { kind: "name", span: part.span, name } : undefined;
  };
  const expression = asValue(node);
  const value = expression && checker.constantIn(expression, scope);
  if (value && (value.kind === "error" || isBoolConst(value) === (param.constType === BOOL))) return value;
  checker.report("typeArguments", node.span, `\`${param.name}\` takes a constant ${quote(param.constType)}`);
  return ERROR;
}

/** `given` holds the arguments that are not written, such as a trait's `Self`. */
function resolveArguments(
  checker: Checker,
  node: Ast.NamedType,
  params: readonly TypeParam[],
  scope: AnnotationScope,
  given: readonly Type[],
): Type[] | undefined {
  const args = [...given];
  const written = params.slice(given.length);
  const fills = scope.hole && node.args.length === 0;
  if (
    node.args.length > written.length ||
    (!fills && written.slice(node.args.length).some((param) => !param.default))
  ) {
    const name = node.path.at(-1)?.text;
    const help =
      written.length > 0 ? `write \`${name}<${written.map((param) => param.name).join(", ")}>\`` : "remove the `<...>`";
    checker.report(
      "typeArguments",
      node.span,
      `\`${name}\` takes ${count(written.length, "type argument")}, but has ${node.args.length}`,
      { help },
    );
    return undefined;
  }
  for (const [at, param] of written.entries()) {
    if (at < node.args.length) args.push(resolveArgument(checker, node.args[at], param, scope));
    else if (param.default)
      args.push(substitute(param.default(), new Map(args.map((arg, index) => [params[index], arg]))));
    else args.push(scope.hole?.() ?? ERROR);
  }
  return args;
}

export function traitNamed(checker: Checker, path: Ast.Path, module: Module): TraitDef | undefined {
  const symbol = lookupTypePath(module, path);
  return symbol?.kind === "trait" ? checker.traitDef(symbol) : undefined;
}

export function resolveTraitRef(
  checker: Checker,
  node: Ast.NamedType,
  self: Type,
  scope: AnnotationScope,
  equalities: readonly Ast.Equality[] = [],
): TraitRef | undefined {
  const trait = traitNamed(checker, node.path, scope.module);
  if (!trait) {
    const symbol = lookupTypePath(scope.module, node.path);
    if (symbol && symbol.kind !== "lost")
      checker.report("unknownType", node.span, `\`${symbol.name.text}\` is not a trait`, {
        help: "only a trait can stand here",
      });
    else if (!symbol) reportUnknown(checker, node, scope, "trait");
    return undefined;
  }
  // `Iterator<int>` is short for `Iterator where Item == int`.
  if (node.args.length === 1 && iteratorEnds(checker, trait)) {
    return { trait, args: [self], equalities: [["Item", resolveType(checker, node.args[0], scope)]] };
  }
  const args = resolveArguments(checker, node, trait.params, scope, [self]);
  if (!args) return undefined;
  if (equalities.length === 0) return { trait, args };
  const declared = withSupertraits({ trait, args }).flatMap((ref) => [...ref.trait.associated.keys()]);
  const own = equalities.filter(({ path }) => declared.includes(path[path.length - 1].text));
  return {
    trait,
    args,
    equalities: own.map(({ path, type }) => [path[path.length - 1].text, resolveType(checker, type, scope)]),
  };
}

/** The bounds of `impl A + B where Item == T`, each with the equalities that concern it. */
export function resolveBounds(
  checker: Checker,
  bounds: readonly Ast.NamedType[],
  equalities: readonly Ast.Equality[],
  self: Type,
  scope: AnnotationScope,
): TraitRef[] {
  const refs = bounds.flatMap((bound) => resolveTraitRef(checker, bound, self, scope, equalities) ?? []);
  const bound = refs.flatMap((ref) => ref.equalities ?? []).map(([name]) => name);
  for (const { path, span } of refs.length === bounds.length ? equalities : []) {
    const name = path[path.length - 1].text;
    if (!bound.includes(name)) checker.report("unknownType", span, `these traits have no associated type \`${name}\``);
  }
  return refs;
}

function iteratorEnds(checker: Checker, trait: TraitDef | undefined): Type | undefined {
  if (trait && isKnown(trait, "Iterator")) return checker.preludeType("ForwardOnly");
  return trait && isKnown(trait, "DoubleEndedIterator") ? checker.preludeType("BothEnds") : undefined;
}

/** `Iterator<T>` and `impl Iterator where Item == T` are both the prelude's `Iter`, which every iterator coerces to. */
function resolveIterator(
  checker: Checker,
  bounds: readonly Ast.NamedType[],
  equalities: readonly Ast.Equality[],
  scope: AnnotationScope,
): Type | undefined {
  const ends =
    bounds.length === 1 ? iteratorEnds(checker, traitNamed(checker, bounds[0].path, scope.module)) : undefined;
  const item = bounds[0].args[0] ?? equalities.find(({ path }) => path.at(-1)?.text === "Item")?.type;
  return ends && item && equalities.length + bounds[0].args.length === 1
    ? checker.preludeType("Iter", resolveType(checker, item, scope), ends)
    : undefined;
}

function resolveObject(
  checker: Checker,
  bounds: readonly Ast.NamedType[],
  equalities: readonly Ast.Equality[],
  scope: AnnotationScope,
): Type {
  const traits = resolveBounds(checker, bounds, equalities, ERASED, scope);
  if (traits.length < bounds.length) return ERROR;
  const verdicts = traits.map((ref, at) => checkObjectSafety(checker, ref, bounds[at].span));
  // `A + B` and `B + A` are one type, with one layout.
  return verdicts.includes(false)
    ? ERROR
    : { kind: "object", traits: traits.sort((a, b) => (showTrait(a) < showTrait(b) ? -1 : 1)) };
}
