/** Where values come in from JavaScript: each `int` is put in canonical form, and dictionaries get defaults. */

import {
  argumentsOf,
  BYTE,
  type Checker,
  containsType,
  DURATION,
  elementOf,
  type FunctionDef,
  INT,
  isMadeWith,
  isType,
  isUnsolved,
  MAP,
  PRIMITIVES,
  type Predicate,
  pairUp,
  proveClosed,
  resolved,
  SET,
  SIZE,
  substitute,
  suspensionsOf,
  type Type,
  type TypeDef,
  typeKey,
} from "../check/index.ts";
import { array, call, fresh, literal, object, runtime, use } from "./build.ts";
import { dictionaryOf, isFlat, isPassed } from "./dictionaries.ts";
import { nameOfType } from "./globals.ts";
import { hoisted } from "./hoisted.ts";
import type { FunctionDeclaration, Global, Parameter, Statement, Value } from "./ir.ts";
import type { Scope, UnitScope } from "./scope.ts";

const isInteger = (type: Type): boolean => isType(type, INT, BYTE, DURATION, SIZE);

/** A callback counts if its result does. */
function holdsInts(type: Type): boolean {
  const seen = new Set<TypeDef>();
  const test = (part: Type): boolean =>
    isInteger(part) || (part.kind === "function" && isMadeWith(part.result, test, false, seen));
  return isMadeWith(type, test, false, seen);
}

function takesInts(type: Type): boolean {
  const head = resolved(type);
  return head.kind === "function" && head.params.some(holdsInts);
}

/** A method's receiver is taken as it is: it came from Ori, or has the shape that its type says. */
function convertsParameter(def: FunctionDef, at: number): boolean {
  const { hasSelf, params } = def.signature();
  return (at > 0 || !hasSelf || isInteger(params[0].type)) && holdsInts(params[at].type);
}

export function needsEntrance(checker: Checker, def: FunctionDef): boolean {
  const { owner, module } = def;
  if (
    module.standardName ||
    owner?.kind === "default" ||
    (owner && owner.kind !== "trait" && owner.derived) ||
    !(def.clauses[0].body || def.extern)
  )
    return false;
  const { params, result, scope } = def.signature();
  const givesClosure =
    resolved(result).kind === "function" && (takesInts(result) || suspensionsOf(checker).makesSuspending(def));
  return (
    givesClosure ||
    params.some((_, at) => convertsParameter(def, at)) ||
    (!def.extern && scope.predicates.some(hasDefault))
  );
}

/** Past this many types, or this many parts in one, as in a type that grows as it recurses, the rest is left unchecked. */
const MOST_SHAPES = 200;

function isVast(type: Type): boolean {
  let parts = 0;
  return containsType(type, () => ++parts > MOST_SHAPES);
}

/** A table that says where the ints are in a type. Its entries name each other by position, so a type may recurse. */
function shapeTable(root: Type): Value {
  const entries: Value[] = [];
  const positions = new Map<string, number>();
  const fieldsOf = (fields: readonly (readonly [string, Type])[]): Value =>
    array(fields.flatMap(([name, type]) => (holdsInts(type) ? [array([literal(name), place(type)])] : [])));
  const describe = (type: Type): Value => {
    const element = elementOf(type) ?? argumentsOf(type, SET)?.[0];
    const entry = argumentsOf(type, MAP);
    if (element) return object({ items: place(element) });
    if (entry) return object({ entries: fieldsOf(entry.map((part, at) => [`${at}`, part])) });
    if (type.kind === "function") return object({ returns: place(type.result) });
    if (type.kind === "tuple") return object({ fields: fieldsOf(type.items.map((part, at) => [`${at}`, part])) });
    if (type.kind !== "named") return object({});
    if (isInteger(type)) return object({ integer: literal(type.def.name) });
    const inside = (part: Type): Type => substitute(part, pairUp(type.def.params, type.args));
    const named = (fields: readonly { name: string; type: Type }[]): Value =>
      fieldsOf(fields.map((field) => [field.name, inside(field.type)]));
    const shape = type.def.shape();
    if (shape.kind === "newtype") return describe(resolved(inside(shape.inner)));
    if (shape.kind === "struct") return object({ fields: named(shape.fields) });
    return object(
      shape.kind === "sum"
        ? { variants: array(shape.variants.map((variant) => array([literal(variant.name), named(variant.fields)]))) }
        : {},
    );
  };
  const place = (type: Type): Value => {
    const known = positions.get(typeKey(type));
    if (known !== undefined) return literal(known);
    const position = entries.push(object({})) - 1;
    positions.set(typeKey(type), position);
    if (position < MOST_SHAPES && !isVast(type)) entries[position] = describe(resolved(type));
    return literal(position);
  };
  place(root);
  return array(entries);
}

/** `what` names the value in the error for a fraction. */
export function entering(unit: UnitScope, value: Value, type: Type, what: string): Value {
  if (unit.module.standardName || !holdsInts(type)) return value;
  if (isType(type, INT)) return call(runtime("int", "interop"), [value, literal(what)], undefined, type);
  const table = hoisted(unit, `shape ${typeKey(type)}`, `${nameOfType(type, true).slice(0, 40)}$shape`, () =>
    shapeTable(type),
  );
  return call(runtime("admit", "interop"), [value, table, literal(what)], undefined, type);
}

/** A closure that JavaScript will call: its arguments come in, and if it suspends it gives a promise. */
export function leaving(unit: UnitScope, value: Value, type: Type): Value {
  const head = resolved(type);
  if (head.kind !== "function") return value;
  const table = hoisted(unit, `arguments ${typeKey(type)}`, "arguments$shape", () =>
    shapeTable({ kind: "tuple", items: head.params }),
  );
  return call(runtime("callback", "interop"), [value, table], undefined, type);
}

function hasDefault(predicate: Predicate): boolean {
  return (
    predicate.kind === "trait" &&
    isPassed(predicate) &&
    isFlat(predicate.ref.trait) &&
    resolved(predicate.ref.args[0]).kind === "param"
  );
}

/** How the runtime tells a value of this type from others: by `typeof`, by its `$tag`, or by its fields. */
function marksOf(type: Type): Value | undefined {
  const shape = type.kind === "named" ? type.def.shape() : undefined;
  if (type.kind === "named" && isType(type, ...PRIMITIVES))
    return ["int", "float", "str", "bool"].includes(type.def.name) ? literal(type.def.name) : undefined;
  if (shape?.kind === "struct") return object({ fields: array(shape.fields.map(({ name }) => literal(name))) });
  return shape?.kind === "sum" ? object({ tags: array(shape.variants.map(({ name }) => literal(name))) }) : undefined;
}

/** For a caller that passes none: a dictionary that picks, by the look of each value, among the impls that this module sees. */
function defaultDictionary(unit: UnitScope, predicate: Predicate): Value | undefined {
  if (predicate.kind !== "trait" || !hasDefault(predicate)) return undefined;
  const { checker, module } = unit;
  const { trait, args } = predicate.ref;
  const at = (subject: Type): Type[] => args.map((arg) => (resolved(arg) === resolved(args[0]) ? subject : arg));
  return hoisted(unit, `any ${trait.id} ${at(INT).map(typeKey)}`, `any$${trait.name}`, () => {
    const scope: Scope = { unit, variables: new Map(), exits: new Map(), givens: new Map(), canAwait: false };
    const declared = checker.impls
      .allOf(trait)
      .filter(
        (impl) => !impl.module.standardName && checker.impls.isVisible(impl, module) && impl.scope.params.length === 0,
      );
    const subjects = new Map(
      [...PRIMITIVES, ...declared.map((impl) => impl.subject)].map((type) => [typeKey(type), type]),
    );
    const choices = [...subjects.values()].flatMap((subject) => {
      const marks = marksOf(subject);
      const witness =
        marks && !at(subject).some(isUnsolved) ? proveClosed(checker, module, { trait, args: at(subject) }) : undefined;
      return marks && witness ? [array([marks, dictionaryOf(scope, witness, [])])] : [];
    });
    return call(runtime("byValue", "interop"), [literal(trait.name), array(choices)]);
  });
}

/** The exported function: it admits its arguments, and calls `inner`. */
export function lowerEntrance(
  unit: UnitScope,
  def: FunctionDef,
  inner: FunctionDeclaration,
  global: Global,
): FunctionDeclaration {
  const signature = def.signature();
  const { span } = inner;
  const params = inner.params.map(({ variable, predicate }, at): Parameter => {
    const name = signature.params[at]?.labels[0] ?? variable.name;
    return {
      variable: fresh(name, variable.type),
      predicate,
      default: predicate && defaultDictionary(unit, predicate),
    };
  });
  const args = params.map(({ variable, default: fallback }, at): Value => {
    const declared = signature.params[at];
    // `names.map(show)` passes an index where the dictionary goes.
    if (fallback) return call(runtime("dictionaryOr", "interop"), [use(variable), fallback]);
    if (!declared || !convertsParameter(def, at)) return use(variable);
    const admitted = entering(unit, use(variable), declared.type, variable.name);
    const isGiven: Value = { kind: "binary", operator: "!==", left: use(variable), right: literal(undefined) };
    return declared.default
      ? { kind: "conditional", test: isGiven, consequent: admitted, alternate: literal(undefined), type: declared.type }
      : admitted;
  });
  const result = call({ kind: "global", global: inner.global }, args, span, signature.result);
  const wraps =
    resolved(signature.result).kind === "function" && !signature.params.some(({ convention }) => convention === "mut");
  const settled: Value = inner.async
    ? { kind: "unary", operator: "await", operand: result, type: result.type }
    : result;
  const body: Statement[] = [
    { kind: "return", value: wraps ? leaving(unit, settled, signature.result) : settled, span },
  ];
  return { kind: "function", global, origin: def, params, body, async: inner.async, span };
}
