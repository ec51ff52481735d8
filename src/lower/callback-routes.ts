/** Tells the runtime where the closures are in what a provider is given. runtime-js/core/callbacks.ts says why. */
import {
  argumentsOf,
  containsType,
  elementOf,
  holdsClosures,
  MAP,
  pairUp,
  resolved,
  substitute,
  type Type,
  typeKey,
} from "../check/index.ts";
import { array, callRuntime, literal, object } from "./build.ts";
import { nameOfType } from "./globals.ts";
import { hoisted } from "./hoisted.ts";
import type { Value } from "./ir.ts";
import type { UnitScope } from "./scope.ts";

/** A type may grow as it recurses. Past this many parts it is not followed. */
const MOST_PARTS = 200;

function routesOf(root: Type): Value {
  const routes: Value[] = [];
  const positions = new Map<string, number>();
  const fields = (all: readonly (readonly [string, Type])[]): Value =>
    object({
      fields: array(all.flatMap(([name, type]) => (holdsClosures(type) ? [array([literal(name), place(type)])] : []))),
    });
  const describe = (type: Type): Value => {
    const item = elementOf(type) ?? argumentsOf(type, MAP)?.[1];
    if (item) return object({ items: place(item) });
    if (type.kind === "function")
      return object({ gives: holdsClosures(type.result) && !type.conventions ? place(type.result) : literal(-1) });
    if (type.kind === "object") return object({ methods: literal(true) });
    if (type.kind === "tuple") return fields(type.items.map((part, at) => [`${at}`, part]));
    const shape = type.kind === "named" ? type.def.shape() : undefined;
    if (type.kind !== "named" || !shape) return object({});
    const inside = (part: Type): Type => substitute(part, pairUp(type.def.params, type.args));
    if (shape.kind === "newtype") return describe(resolved(inside(shape.inner)));
    if (shape.kind === "struct") return fields(shape.fields.map((field) => [field.name, inside(field.type)]));
    const variants = shape.kind === "sum" ? shape.variants : [];
    return fields(
      variants.flatMap((one) => one.fields.map((field) => [`${one.name}.${field.name}`, inside(field.type)] as const)),
    );
  };
  const place = (type: Type): Value => {
    const known = positions.get(typeKey(type));
    if (known !== undefined) return literal(known);
    const position = routes.push(object({})) - 1;
    positions.set(typeKey(type), position);
    let parts = 0;
    if (position < MOST_PARTS && !containsType(type, () => ++parts > MOST_PARTS))
      routes[position] = describe(resolved(type));
    return literal(position);
  };
  place(root);
  return array(routes);
}

/** An argument of a capability's method, whose parameter is declared with this type. */
export function asCallersCode(unit: UnitScope, key: Value, value: Value, declared: Type): Value {
  if (!holdsClosures(declared)) return value;
  const type = resolved(declared);
  const isBare = type.kind === "function" && !holdsClosures(type.result);
  const name = `${nameOfType(type, true).slice(0, 40)}$closures`;
  const routes = isBare ? [] : [hoisted(unit, `routes ${typeKey(type)}`, name, () => routesOf(type))];
  return callRuntime("callersCode", [key, value, ...routes], undefined, value.type);
}

export function dictionaryAsCallersCode(key: Value, value: Value): Value {
  const routes = array([object({ methods: literal(true) })]);
  return { ...callRuntime("callersCode", [key, value, routes]), dictionary: value.dictionary };
}
