/** The rules for what can be called. Its arguments cross the other way than it did, and its result the same way. */
import { awaitable, context, enter, restore } from "../core.ts";
import { originOf, returning, standIn } from "./origins.ts";
import type { Shape } from "./shapes.ts";
import { cross, isObject, type Walk } from "./walk.ts";

type Callable = (...args: unknown[]) => unknown;
type Provided = ReturnType<typeof context>["provided"];

/** `owner` is the `this` of a method. */
export function wrap(target: Callable, shape: Shape, inward: boolean, what: string, owner?: object): Callable {
  const { kind, parts, converts } = shape;
  const params = parts.slice(0, -1);
  const last = parts[params.length];
  const names = params.map(({ rule }, at) => (rule ? `argument ${at + 1} of ${what}` : ""));
  const name = `the result of ${what}`;
  // Ori's closures suspend whatever their type. JavaScript's promise is a value like any other, unless Ori will wait.
  const mayWait = last.rule && last.kind !== "promise" && (!inward || kind === "async");
  const wrapper: Callable = (...given) => {
    const args = params.map((param, at) => cross(given[at], param, !inward, names[at]));
    const result = target.apply(owner, converts && inward ? trimmed(args) : args);
    return mayWait && isObject(result) && (inward ? typeof result.then === "function" : result instanceof Promise)
      ? Promise.resolve(result).then((settled) => cross(settled, last, inward, name))
      : cross(result, last, inward, name);
  };
  return wrapper;
}

/** JavaScript may count its arguments, so the last ones that are `None` are left out. */
export function trimmed(args: readonly unknown[]): unknown[] {
  return args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
}

/** JavaScript may call a closure later, from outside any Ori code. It then has the providers of the call that passed it. */
function withProviders(closure: Callable, provided: Provided): Callable {
  return (...args) => {
    if (context().provided) return closure(...args);
    const outer = enter(provided, context().task);
    try {
      return closure(...args);
    } finally {
      restore(outer);
    }
  };
}

/** The same closure must be the same function each time, or `removeEventListener` would not find it. */
const wrappers = /* @__PURE__ */ new WeakMap<object, { key: string; provided: Provided; made: Callable }[]>();

export function isOrisOwn(value: object): boolean {
  return "$async" in value || "$recipe" in value;
}

function isWrappedAs(value: object, { text }: Shape, inward: boolean): boolean {
  for (let origin = originOf(value); origin?.inward === inward; origin = originOf(origin.value))
    if (origin.shape.text === text) return true;
  return false;
}

/** The rule for `fn`; for `callback`, which an extern is given; and for `async`, which may give a promise. */
export function callable(value: unknown, shape: Shape, walk: Walk): unknown {
  const { inward } = walk;
  if (typeof value !== "function") return shape.converts ? walk.refuse("expected a function", value) : value;
  const original = returning(value, shape, inward);
  if (original) return original;
  if ((inward && isOrisOwn(value)) || isWrappedAs(value, shape, inward)) return value;
  const target = inward || "$direct" in value ? (value as Callable) : awaitable(value as Callable);
  const provided = shape.kind === "callback" && !inward ? context().provided : undefined;
  const hasWork = shape.parts.some(({ rule }) => rule);
  if (!hasWork && !provided) return target === value ? value : standIn(target, value, shape, inward);
  const key = `${inward} ${shape.converts} ${shape.text}`;
  const known = wrappers.get(value) ?? [];
  const found = known.find((one) => one.key === key && one.provided === provided);
  if (found) return found.made;
  const wrapper = hasWork ? wrap(target, shape, inward, walk.place()) : target;
  const made = provided ? withProviders(wrapper, provided) : wrapper;
  // Libraries tell callbacks apart by how many parameters they have.
  if (!inward) Object.defineProperty(made, "length", { value: shape.parts.length - 1 });
  wrappers.set(value, [...known.filter((one) => one.key !== key), { key, provided, made }]);
  return standIn(made, value, shape, inward);
}

/** A function that JavaScript keeps in a field of `owner`, and so may need as its `this`. */
export function method(value: Callable, shape: Shape, what: string, owner: object): object {
  const original = returning(value, shape, true);
  if (original || isOrisOwn(value)) return original ?? value;
  return standIn(shape.rule ? wrap(value, shape, true, what, owner) : value.bind(owner), value, shape, true);
}

const copies = /* @__PURE__ */ new WeakMap<Shape, WeakMap<object, object>>();

/** One stand-in for each value of a shape. */
export function madeOnce(value: object, shape: Shape, inward: boolean, make: () => object): object {
  const known = copies.get(shape) ?? new WeakMap<object, object>();
  const made = known.get(value) ?? standIn(make(), value, shape, inward);
  copies.set(shape, known.set(value, made));
  return made;
}

/** The rule for a dictionary or a provider. Its methods may be inherited, and a mock may lack some. */
export function methods(value: unknown, shape: Shape, walk: Walk): unknown {
  const { inward } = walk;
  if (!isObject(value)) return value;
  const entry = ({ name }: Shape["members"][number], at: number): [string, unknown] => {
    const [found, part] = [value[name], shape.parts[at]];
    return inward && typeof found === "function"
      ? [name, method(found as Callable, part, walk.place(name), value)]
      : [name, found && walk.part(found, part, name)];
  };
  return (
    returning(value, shape, inward) ??
    madeOnce(value, shape, inward, () => Object.fromEntries(shape.members.map(entry)))
  );
}

export function promise(value: unknown, { parts }: Shape, walk: Walk): unknown {
  const [inward, what] = [walk.inward, walk.place()];
  return Promise.resolve(value).then((settled) => cross(settled, parts[0], inward, what));
}
