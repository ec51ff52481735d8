/**
 * A list, map or set is either JavaScript's own array, `Map` or `Set`, or a handle on one version of such a thing.
 * Only compiled Ori and this runtime may see a handle.
 */
export abstract class Handle {
  /** The items as JavaScript's own collection, which nothing will change. The items themselves may still be handles. */
  abstract native(): unknown;
}

/** A list, map or set as JavaScript's own. Any other value, and what is inside, stays as it is. */
export function native<T>(value: T): T {
  return value instanceof Handle ? (value.native() as T) : value;
}

let origins: WeakMap<object, unknown> | undefined;

/**
 * What `make` gave for this native collection before, so that `for i in 0..n do try_out(xs.set(i, 0))` copies `xs`
 * once and not n times.
 */
export function madeFrom<Origin extends object, Made>(origin: Origin, make: (origin: Origin) => Made): Made {
  origins ??= new WeakMap();
  let made = origins.get(origin) as Made | undefined;
  if (made === undefined) {
    made = make(origin);
    origins.set(origin, made);
  }
  return made;
}

/** For wherever a collection comes in from JavaScript, which may have changed it since Ori last saw it. */
export function forgetOrigins(): void {
  origins = undefined;
}
