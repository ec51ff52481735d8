/**
 * A provider's method does not see that provider, but a callback that it runs is its caller's code, and does. So each
 * closure that is handed to a provider takes along which providers were hidden at the call.
 */
import { context, enterHiding, entering, entryFor, type Hidden } from "./capabilities.ts";
import { type Closure, mapForms } from "./closures.ts";
import { limited } from "./lists.ts";
import { native } from "./native.ts";

/** Where the closures are in a value. A number is the position of another route in the same table. */
export interface Route {
  /** It is a function. Its result holds closures too, unless this is -1. */
  readonly gives?: number;
  /** Of a list, or the values of a map. */
  readonly items?: number;
  /** A variant's fields go by `Tag.name`. */
  readonly fields?: readonly (readonly (string | number)[])[];
  /** It is a dictionary or a trait object. */
  readonly methods?: boolean;
}

const CLOSURE: readonly Route[] = [{ gives: -1 }];

/** What is marked stays as it is, and a value that is shared or handed over again is marked once. */
const marked = /* @__PURE__ */ new WeakSet<object>();
const marks = /* @__PURE__ */ new WeakMap<object, readonly [Hidden | undefined, object]>();

/** A chain of closures that is deeper than this would overflow the stack. */
const DEEPEST = 1000;

export function callersCode<T>(key: string, value: T, routes: readonly Route[] = CLOSURE): T {
  if (!entryFor(key)) return value;
  const hidden = context().provided?.hidden;
  const mark = (part: unknown, route: Route, depth: number): unknown => {
    if (!isReference(part) || marked.has(part) || depth > DEEPEST) return part;
    const known = marks.get(part);
    if (known && known[0] === hidden) return known[1];
    const made = rebuild(native(part), route, depth + 1);
    marked.add(made);
    marks.set(part, [hidden, made]);
    return made;
  };
  const rebuild = (part: object, route: Route, depth: number): object => {
    const { gives = -1, items, fields = [], methods } = route;
    if (typeof part === "function") {
      const closure = entering(part as Closure<unknown[], unknown>, () => enterHiding(hidden));
      return gives < 0 ? closure : giving(closure, (result) => mark(result, routes[gives], 0));
    }
    if (items !== undefined) {
      const one = (item: unknown): unknown => mark(item, routes[items], depth);
      if (part instanceof Map) return new Map(Array.from(part, ([name, item]) => [name, one(item)]));
      return Array.isArray(part) ? limited(part.map(one), Reflect.get(part, "$capacity")) : part;
    }
    const whole: object = (methods && Reflect.get(part, "$methods")) || part;
    const prefix = "$tag" in whole ? `${whole.$tag}.` : "";
    const entries = Object.entries(whole).map(([name, item]): [string, unknown] => {
      const position = fields.find(([field]) => field === prefix + name)?.[1];
      const inner = methods ? name !== "$value" && route : position !== undefined && routes[Number(position)];
      return [name, inner ? mark(item, inner, depth) : item];
    });
    return Array.isArray(whole) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };
  return mark(value, routes[0], 0) as T;
}

function isReference(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** The closure with `change` applied to what it gives, as an iterator's step gives the rest of the iterator. */
function giving(closure: Closure<unknown[], unknown>, change: (result: unknown) => unknown): object {
  const wrap =
    (form: typeof closure) =>
    (...args: unknown[]): unknown => {
      const result = form(...args);
      return result instanceof Promise ? result.then(change) : change(result);
    };
  return mapForms(closure, wrap);
}
