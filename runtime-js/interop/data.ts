/** The rules for data that has one form on both sides. A value is copied only if something in it has to change. */
import { type List, limited, NONE, native, some } from "../core.ts";
import { isTagged } from "./externs.ts";
import { madeOnce, method } from "./functions.ts";
import { returning } from "./origins.ts";
import type { Shape } from "./shapes.ts";
import { cross, isObject, isPlain, type Walk } from "./walk.ts";

type Fields = Record<string, unknown>;

/** The rule for a list, and for a tuple, which has a part for each item. */
export function items(value: unknown, { kind, parts }: Shape, walk: Walk): unknown {
  if (!isObject(value)) return value;
  const given = native<unknown>(value);
  const list: List<unknown> = Array.isArray(given) ? given : Array.from(given as Iterable<unknown>);
  const isTuple = kind === "(";
  if (!isTuple && !parts[0].rule) return list;
  let copy: unknown[] | undefined;
  for (let at = 0, end = isTuple ? parts.length : list.length; at < end; at++) {
    const item = walk.part(list[at], parts[isTuple ? at : 0], at);
    if (Object.is(item, list[at])) continue;
    copy ??= limited(list.slice(), list.$capacity);
    copy[at] = item;
  }
  return copy ?? list;
}

export function entries(value: unknown, { parts }: Shape, walk: Walk): unknown {
  if (!isObject(value)) return value;
  const map = native<unknown>(value) as ReadonlyMap<unknown, unknown>;
  const [keys, values = keys] = parts;
  if (!keys.rule && !values.rule) return map;
  if (!(Symbol.iterator in map)) return walk.refuse("expected a Map", value);
  let isChanged = !(map instanceof Map);
  const all = Array.from(map, ([key, item], at): [unknown, unknown] => {
    const place = typeof key === "string" || typeof key === "number" ? key : at;
    const entry: [unknown, unknown] = [walk.part(key, keys, place), walk.part(item, values, place)];
    isChanged ||= !Object.is(entry[0], key) || !Object.is(entry[1], item);
    return entry;
  });
  return isChanged ? new Map(all) : map;
}

export function members(value: unknown, shape: Shape, walk: Walk): unknown {
  const set = native(value);
  if (!isObject(set) || !shape.parts[0].rule) return set;
  const before = Array.from(set as unknown as Iterable<unknown>);
  const after = items(before, shape, walk) as unknown[];
  return after === before && set instanceof Set ? set : new Set(after);
}

/** The rule for a struct, or for the fields of a variant. Coming in, the shape names every field, since they may be inherited. */
export function fields(value: unknown, { members: names, parts }: Shape, walk: Walk): unknown {
  if (!isObject(value)) return value;
  let copy: Fields | undefined;
  for (let at = 0; at < parts.length; at++) {
    if (!parts[at].rule) continue;
    const { name } = names[at];
    const old = value[name];
    const item =
      walk.inward && typeof old === "function" && parts[at].kind === "fn"
        ? method(old as () => unknown, parts[at], walk.place(name), value)
        : walk.part(old, parts[at], name);
    if (Object.is(item, old)) continue;
    copy ??= walk.inward && !isPlain(value) ? inherited(value, names) : { ...value };
    copy[name] = item;
  }
  return copy ?? value;
}

function inherited(value: Fields, names: Shape["members"]): Fields {
  const read = ({ name }: { name: string }): [string, unknown] => {
    const item = value[name];
    return [name, typeof item === "function" ? item.bind(value) : item];
  };
  return { ...value, ...Object.fromEntries(names.map(read)) };
}

/**
 * The rule for a struct that an extern may give. If the value is an object with methods or getters, Ori gets a view
 * of it, which can be copied as a struct can. JavaScript gets the object back.
 */
export function host(value: unknown, shape: Shape, walk: Walk): unknown {
  if (!isObject(value)) return value;
  if (!walk.inward) return returning(value, shape, false) ?? fields(value, shape, walk);
  const mayInherit = !isPlain(value);
  const isLive = ({ name }: { name: string }): boolean =>
    (mayInherit && name in value && !Object.prototype.propertyIsEnumerable.call(value, name)) ||
    typeof value[name] === "function";
  if (!shape.members.some(isLive)) return fields(value, shape, walk);
  return madeOnce(value, shape, true, () => {
    const view = {};
    for (const [at, { name }] of shape.members.entries()) {
      const [part, what] = [shape.parts[at], walk.place(name)];
      let last: readonly [unknown, object] | undefined;
      const get = (): unknown => {
        const item = value[name];
        if (typeof item !== "function" || part.kind !== "callback") return cross(item, part, true, what);
        if (last?.[0] !== item) last = [item, method(item as () => unknown, part, what, value)];
        return last[1];
      };
      Object.defineProperty(view, name, { get, enumerable: true });
    }
    return view;
  });
}

/** The shape of the value's variant. Coming in, the shape names every variant, and any other tag is refused. */
export function variantOf(value: unknown, { members: tags, parts }: Shape, walk: Walk): Shape | undefined {
  const tag = isObject(value) ? value.$tag : undefined;
  for (let at = 0; at < tags.length; at++) if (tags[at].name === tag) return parts[at];
  if (!walk.inward) return undefined;
  return walk.refuse(`expected a \`$tag\` of ${tags.map(({ name }) => `"${name}"`).join(" or ")}`, tag ?? value);
}

export function variant(value: unknown, shape: Shape, walk: Walk): unknown {
  const own = value === undefined || value === null ? undefined : variantOf(value, shape, walk);
  return own?.rule ? own.rule(value, own, walk) : value;
}

/** Coming in, `null` and `undefined` are `None`, and any other value without the tag of an `Option` is `Some`. */
export function option(value: unknown, { parts }: Shape, walk: Walk): unknown {
  if (value === undefined || value === null) return NONE;
  if (!isTagged(value, "Some", "None")) return some(walk.part(value, parts[0], ""));
  const given = value as Fields;
  const inside = given.$tag === "Some" ? walk.part(given.value, parts[0], "value") : given.value;
  return Object.is(inside, given.value) ? value : some(inside);
}

/** The rule for a value whose type is not known here, on its way out. A class's instance or a function is left as it is. */
export function anything(value: unknown, shape: Shape, walk: Walk): unknown {
  if (typeof value !== "object" || value === null || walk.inward) return value;
  if (shape.parts.length === 0) shape.parts.push(shape);
  const given = native(value);
  if (Array.isArray(given)) return items(given, shape, walk);
  if (given instanceof Map) return entries(given, shape, walk);
  if (given instanceof Set) return members(given, shape, walk);
  if (!isPlain(given)) return given;
  const original = returning(given, shape, false);
  if (original) return original;
  let copy: Fields | undefined;
  for (const name of Object.keys(given)) {
    // A getter is JavaScript's, so it holds nothing of Ori's, and reading it may have effects.
    const old = Object.getOwnPropertyDescriptor(given, name)?.value;
    const item = walk.part(old, shape, name);
    if (Object.is(item, old)) continue;
    copy ??= { ...given };
    copy[name] = item;
  }
  return copy ?? given;
}
