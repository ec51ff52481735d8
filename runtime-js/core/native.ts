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
