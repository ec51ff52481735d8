/** What a name, or a path such as `Shape.Circle` or `math.sqrt`, means in an expression. */

import { didYouMean, quoted, type Span } from "../../diagnostics/index.ts";
import {
  importHint,
  isCompilerAlias,
  lookupType,
  lookupValue,
  lookupVariant,
  type Module,
  type OverloadsSymbol,
  type TypeLevelSymbol,
  type TypeSymbol,
  type ValueSymbol,
  visibleNames,
} from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { isBuiltinTypeName, moduleScope, resolveTraitRef, resolveType } from "../items/annotations.ts";
import { traitMethodNamed } from "../items/signatures.ts";
import { variantNamed } from "../items/type-definitions.ts";
import type { TraitDef } from "../model/definitions.ts";
import type { Referent } from "../model/recorder.ts";
import { quote } from "../model/show.ts";
import type { Expr } from "../model/typed.ts";
import {
  argumentsOf,
  BOOL,
  familyOf,
  freshVariable,
  functionOf,
  mapParts,
  named,
  pairUp,
  resolved,
  STR,
  type Type,
  withSupertraits,
} from "../model/types.ts";
import { instantiate, type Reference } from "./calls/callees.ts";
import { findMethod } from "./calls/method-lookup.ts";
import { chooseMethod, noSuchMethod } from "./calls/methods.ts";
import { settingNamed } from "./configuration.ts";
import { type Constructor, constructorValue } from "./constructors.ts";
import {
  annotation,
  type Context,
  fail,
  faulty,
  findBinding,
  read,
  relyOn,
  typeScope,
  variableNames,
} from "./context.ts";
import { requireCapabilities } from "./forms/capabilities.ts";
import { literal, unit } from "./nodes.ts";
import { successOf } from "./operators.ts";

export type TraitMethod = Readonly<{ kind: "traitMethod"; trait: TraitDef; reference: Reference }>;
export type Meaning =
  | Readonly<{ kind: "value"; expr: Expr }>
  | Readonly<{ kind: "function"; reference: Reference }>
  | Readonly<{ kind: "overloads"; symbol: OverloadsSymbol }>
  | TraitMethod
  | Constructor;

const value = (expr: Expr): Meaning => ({ kind: "value", expr });

const FOREIGN_WORDS: Readonly<Record<string, string>> = {
  return: "Ori has no `return`: a block's value is its last expression; leave early with `?` or `break`",
  null: "Ori has no null; use `None`",
  nil: "Ori has no nil; use `None`",
  undefined: "Ori has no undefined; use `None` or `()`",
  this: "a method's receiver is `self`",
  self: "`self` exists only in a method that takes it as its first parameter",
  console: "write `print(msg: text)`",
  println: "write `print(msg: text)`",
  True: "write `true`",
  False: "write `false`",
};

/** Undefined if the node is no name or path, but an operation on a value. */
export function meaningOf(cx: Context, node: Ast.Expression, expected?: Type): Meaning | undefined {
  const meaning = resolvePath(cx, node, expected);
  const { recorder } = cx.checker;
  const name = recorder && (node.kind === "member" ? node.name : pathOf(node)?.[0]);
  if (!name) return meaning;
  if (node.kind === "name") recorder.search(name, { among: "scope", cx, type: expected });
  const binding = node.kind === "name" ? findBinding(cx, node.name) : undefined;
  const local = binding?.kind === "unfinished" ? undefined : binding?.local;
  const referent = local ? ({ kind: "variable", local } as const) : meaning && referentOf(cx, meaning);
  if (referent) recorder.name(name, referent);
  return meaning;
}

function referentOf(cx: Context, meaning: Meaning): Referent | undefined {
  if (meaning.kind === "constructor") return meaning;
  if (meaning.kind === "overloads")
    return { kind: "function", def: cx.checker.functionDef(meaning.symbol.functions[0]) };
  if (meaning.kind !== "value") return { kind: "function", def: meaning.reference.def };
  const { expr } = meaning;
  if (expr.kind === "constant") return { kind: "constant", def: expr.def };
  return expr.kind === "constParam" && expr.value.kind === "param"
    ? { kind: "typeParameter", param: expr.value }
    : undefined;
}

function resolvePath(cx: Context, node: Ast.Expression, expected?: Type): Meaning | undefined {
  if (node.kind === "name") return meaningOfName(cx, node, expected);
  if (node.kind !== "member") return undefined;
  const [head, args] = node.object.kind === "instantiate" ? [node.object.target, node.object.args] : [node.object, []];
  const path = pathOf(head);
  if (!path) return undefined;
  const first = path[0].text;
  const isParam = first === "Self" || cx.scope.params.some((param) => param.name === first && !param.constType);
  const root = isParam ? undefined : lookupType(cx.module, first);
  const written: Ast.NamedType = { kind: "named", span: node.object.span, path, args };
  // Inside `with Http = mock in`, the name is both the trait and a variable.
  const isProvided = root?.kind === "trait" && path.length === 1 && offers(cx.checker.traitDef(root), node.name.text);
  if (findBinding(cx, first) && !isProvided) return undefined;
  if (root?.kind === "alias" && path.length === 1)
    return moduleMember(cx, root.target, isCompilerAlias(first), node.name, expected);
  if (lookupValue(cx.module, first)?.kind === "constant" && !root) return undefined;

  const entry = root?.kind === "alias" && path.length === 2 ? root.target.types.get(path[1].text) : undefined;
  const symbol: TypeLevelSymbol | undefined = path.length === 1 ? root : entry?.symbol;
  if (symbol?.kind === "lost") return value(faulty(cx, node.span));
  if (symbol?.kind === "trait") return traitMember(cx, written, node.name);
  const isType = symbol?.kind === "type" || isParam || (path.length === 1 && isBuiltinTypeName(first));
  return isType ? typeMember(cx, annotation(cx, written), node.name) : undefined;
}

function offers(trait: TraitDef, method: string): boolean {
  return familyOf(trait).some((ref) => traitMethodNamed(ref.trait, method));
}

function pathOf(node: Ast.Expression): Ast.Path | undefined {
  if (node.kind === "name") return [{ text: node.name, span: node.span }];
  return node.kind === "member" && node.object.kind === "name"
    ? [{ text: node.object.name, span: node.object.span }, node.name]
    : undefined;
}

function meaningOfName(cx: Context, node: Ast.ExpressionOf<"name">, expected: Type | undefined): Meaning {
  const { name, span } = node;
  const binding = findBinding(cx, name);
  if (binding?.kind === "local") return value(read(cx, binding.local, span));
  if (binding?.kind === "generic" && !(binding.yieldsToSigil && node.sigil)) return value(binding.use(cx, span));
  const constParam = cx.scope.params.find((param) => param.constType && param.name === name);
  if (constParam?.constType) return value({ kind: "constParam", value: constParam, type: constParam.constType, span });

  const { module } = cx;
  const owners = lookupVariant(module, name);
  const symbol = lookupValue(module, name);
  const type = lookupType(module, name);
  // The module's own names hide the prelude's: its variant `Error` comes before the function `Error`.
  const isOwnConstructor = module.variants.has(name) || (module.types.has(name) && isNewtype(type));
  if (symbol && (module.values.has(name) || !isOwnConstructor)) return meaningOfSymbol(cx, symbol, span);
  if (owners.length > 0 && !(isNewtype(type) && !module.variants.has(name)))
    return variantMeaning(cx, owners, { text: name, span }, expected) ?? value(faulty(cx, span));
  if (isNewtype(type) || (name === "Self" && cx.scope.self)) {
    const subject = annotation(cx, { kind: "named", span, path: [{ text: name, span }], args: [] });
    if (subject.kind === "named" && subject.def.shape().kind === "newtype")
      return { kind: "constructor", type: subject };
  }
  if (name === "void") return value(unit(span));
  const setting = settingNamed(cx, node);
  if (setting !== undefined) return value(literal(setting, typeof setting === "string" ? STR : BOOL, span));
  // As in a pattern, the type that is wanted says which variants there are, even if they were not imported.
  const wanted = expected && resolved(expected);
  const variant = wanted?.kind === "named" ? variantNamed(wanted.def, name) : undefined;
  if (variant && wanted?.kind === "named" && wanted.def.symbol?.declaration.public)
    return { kind: "constructor", type: wanted, variant };
  if (binding)
    return value(
      fail(cx, "selfCapture", span, `closure cannot capture itself: \`${name}\` is not defined until its \`let\` ends`),
    );
  return value(unknownName(cx, name, span, type));
}

function isNewtype(symbol: TypeLevelSymbol | undefined): symbol is TypeSymbol {
  return symbol?.kind === "type" && symbol.declaration.body.kind === "newtype";
}

function unknownName(cx: Context, name: string, span: Span, type: TypeLevelSymbol | undefined): Expr {
  if (type?.kind === "lost") return faulty(cx, span);
  if (type) {
    const help =
      type.kind === "type" && type.declaration.body.kind === "struct"
        ? `build a value with \`${name} { ... }\``
        : `name something in it, as in \`${name}.member\``;
    return fail(
      cx,
      "unknownName",
      span,
      `\`${name}\` is a ${type.kind === "alias" ? "module" : type.kind}, not a value`,
      { help },
    );
  }
  // A hint measures the name against every other, which a file full of unknown names would make quadratic.
  const known =
    cx.checker.diagnostics.length < 100
      ? [...variableNames(cx), ...visibleNames(cx.module, "values"), ...visibleNames(cx.module, "variants")]
      : [];
  const help = Object.hasOwn(FOREIGN_WORDS, name)
    ? FOREIGN_WORDS[name]
    : (didYouMean(name, variableNames(cx).slice(0, known.length)) ?? importHint(name) ?? didYouMean(name, known));
  return fail(cx, "unknownName", span, `unknown identifier \`${name}\``, { help });
}

function meaningOfSymbol(cx: Context, symbol: ValueSymbol, span: Span): Meaning {
  if (symbol.kind === "lost") return value(faulty(cx, span));
  if (symbol.kind === "overloads") return { kind: "overloads", symbol };
  if (symbol.kind === "function") return { kind: "function", reference: { def: cx.checker.functionDef(symbol) } };
  const def = cx.checker.constantDef(symbol);
  const checked = cx.checker.typedBody(def);
  // A lambda in a constant's value may name it, if its type is written. flow/constants.ts looks for real cycles.
  const written = checked ? undefined : symbol.declaration.type;
  const type = written ? resolveType(cx.checker, written, moduleScope(def.module)) : checked?.exit.type;
  if (!type) {
    const help = "if it is read only later, as in a lambda, write its type";
    return value(fail(cx, "cycle", span, `the constant \`${def.name}\` depends on itself`, { help }));
  }
  cx.body.references.add(def);
  return value({ kind: "constant", def, type: reopened(cx, relyOn(cx, type)), span });
}

/** `let $none = []` holds no element, so it is a list of whatever each use wants. */
function reopened(cx: Context, type: Type): Type {
  const head = resolved(type);
  if (head.kind === "never" && head.open) return freshVariable();
  const isContainer =
    head.kind === "named" &&
    (!head.def.symbol ? head.def.shape().kind === "builtin" : successOf(cx, head) !== undefined);
  return isContainer || head.kind === "tuple" ? mapParts(head, (part) => reopened(cx, part)) : head;
}

/** Picks among the sum types that have a variant of this name. Undefined once an ambiguity has been reported. */
export function variantMeaning(
  cx: Context,
  owners: readonly TypeSymbol[],
  name: Ast.Name,
  expected: Type | undefined,
): Constructor | undefined {
  const wanted = expected && resolved(expected);
  const result = wanted?.kind === "function" ? wanted.result : wanted;
  const fitting = owners.find((owner) => argumentsOf(result, cx.checker.typeDef(owner)));
  const own = owners.filter((owner) => owner.module !== cx.checker.graph.prelude);
  if (!fitting && own.length > 1) {
    const names = own.map((owner) => owner.name.text);
    fail(cx, "ambiguous", name.span, `ambiguous variant: ${quoted(names)} each have a \`${name.text}\``, {
      help: `write \`${names[0]}.${name.text}\``,
    });
    return undefined;
  }
  const def = cx.checker.typeDef(fitting ?? owners[0]);
  return {
    kind: "constructor",
    type: named(def, def.params.map(freshVariable)),
    variant: variantNamed(def, name.text),
  };
}

function moduleMember(
  cx: Context,
  module: Module,
  seesPrivate: boolean,
  name: Ast.Name,
  expected: Type | undefined,
): Meaning {
  const { text, span } = name;
  const entry = module.values.get(text);
  if (entry && (entry.public || seesPrivate)) return meaningOfSymbol(cx, entry.symbol, span);
  const owners = (module.variants.get(text) ?? []).flatMap((owner) => (owner.public ? [owner.symbol] : []));
  if (owners.length > 0) return variantMeaning(cx, owners, name, expected) ?? value(faulty(cx, span));
  const type = module.types.get(text);
  if (type?.public && isNewtype(type.symbol)) {
    const def = cx.checker.typeDef(type.symbol);
    return { kind: "constructor", type: named(def, def.params.map(freshVariable)) };
  }
  if (entry && !entry.imported) return value(fail(cx, "privateImport", span, `\`${text}\` is private to its module`));
  const offered = [...module.values].flatMap(([other, { public: isPublic }]) => (isPublic ? [other] : []));
  return value(
    fail(cx, "missingImport", span, `this module has no public \`${text}\``, { help: didYouMean(text, offered) }),
  );
}

function traitMember(cx: Context, written: Ast.NamedType, name: Ast.Name): Meaning {
  const ref = resolveTraitRef(cx.checker, written, freshVariable(), typeScope(cx));
  if (!ref) return value(faulty(cx, written.span));
  const family = withSupertraits(ref);
  for (const { trait, args } of family) {
    const def = traitMethodNamed(trait, name.text);
    // An argument that was not written is inferred, not taken from its default.
    const known = pairUp(trait.params.slice(0, written.args.length > 0 ? undefined : 1), args);
    if (def) return { kind: "traitMethod", trait: ref.trait, reference: { def, known } };
  }
  const help = didYouMean(
    name.text,
    family.flatMap(({ trait }) => [...trait.methods.keys()]),
  );
  return value(
    fail(cx, "unknownMember", name.span, `the trait \`${ref.trait.name}\` has no method \`${name.text}\``, { help }),
  );
}

function typeMember(cx: Context, subject: Type, name: Ast.Name): Meaning {
  const type = resolved(subject);
  cx.checker.recorder?.search(name, { among: "statics", cx, type });
  if (type.kind === "error") return value(faulty(cx, name.span));
  const shape = type.kind === "named" ? type.def.shape() : undefined;
  const variant = type.kind === "named" ? variantNamed(type.def, name.text) : undefined;
  if (variant && type.kind === "named") return { kind: "constructor", type, variant };
  // `int.max` is the prelude's constant `int__max`.
  const constant =
    type.kind === "named" && !type.def.symbol
      ? cx.checker.graph.prelude.values.get(`${type.def.name}__${name.text}`)
      : undefined;
  if (constant) return meaningOfSymbol(cx, constant.symbol, name.span);
  const candidates = findMethod(cx, type, name.text);
  if (candidates.length > 0) {
    const reference = chooseMethod(cx, candidates, type, name);
    return reference ? { kind: "function", reference } : value(faulty(cx, name.span));
  }
  if (shape?.kind !== "sum" || !/^[A-Z]/.test(name.text)) return value(noSuchMethod(cx, type, name));
  const help = didYouMean(
    name.text,
    shape.variants.map((one) => one.name),
  );
  return value(fail(cx, "unknownMember", name.span, `${quote(type)} has no variant \`${name.text}\``, { help }));
}

/** A name that is not being called. */
export function valueOfMeaning(cx: Context, meaning: Meaning, span: Span, typeArgs?: readonly Ast.Type[]): Expr {
  if (meaning.kind === "value") return meaning.expr;
  if (meaning.kind === "constructor") return constructorValue(cx, meaning, span);
  if (meaning.kind === "overloads") {
    return fail(cx, "ambiguous", span, `\`${meaning.symbol.name.text}\` is overloaded, so it must be called`, {
      help: "wrap the call in a lambda",
    });
  }
  const { callee, type } = instantiate(cx, { ...meaning.reference, typeArgs }, { span });
  // As a value, a method that changes `self` is a function with a `mut` parameter.
  const conventions = callee.def.signature().params.map(({ convention }) => convention);
  return requireCapabilities(cx, callee.def, {
    kind: "function",
    callee,
    type: functionOf(type.params, type.result, conventions),
    span,
  });
}
