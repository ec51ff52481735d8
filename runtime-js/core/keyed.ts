/**
 * Maps and sets are JavaScript's own. For a key with its own `Hashable`, they hold one representative of each
 * class of equal keys, and an index on the side finds it by hash. The index is rebuilt on demand, so it need
 * not survive `structuredClone`, and a map that JavaScript made works too.
 */
import { type Hashable, type Int, NONE, type Option, some } from "./values.ts";

type Keyed<K> = ReadonlyMap<K, unknown> | ReadonlySet<K>;

interface Index<K> {
  size: number;
  /** The first key of each hash. */
  readonly firsts: Map<Int, K>;
  /** The other keys of a hash, which are rare. These lists never change, so copies of the index share them. */
  readonly others: Map<Int, readonly K[]>;
}

const indexes = new WeakMap<Keyed<unknown>, Index<unknown>>();

export function hashPrimitive(value: Int | string | boolean): Int {
  if (typeof value === "boolean") return Number(value);
  if (typeof value === "number" && Number.isSafeInteger(value)) return value + 0;
  const text = String(value);
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

function isOwn<K>(keys: Hashable<K> | undefined): keys is Hashable<K> {
  return keys !== undefined && keys.hash !== hashPrimitive;
}

function note<K>(index: Index<K>, hash: Int, key: K, isFirst = !index.firsts.has(hash)): void {
  if (isFirst) index.firsts.set(hash, key);
  else index.others.set(hash, [...(index.others.get(hash) ?? []), key]);
  index.size++;
}

function indexOf<K>(owner: Keyed<K>, keys: Hashable<K>): Index<K> {
  const known = indexes.get(owner) as Index<K> | undefined;
  if (known?.size === owner.size) return known;
  const index = { size: 0, firsts: new Map<Int, K>(), others: new Map<Int, readonly K[]>() };
  for (const key of owner.keys()) note(index, keys.hash(key), key);
  indexes.set(owner, index);
  return index;
}

/** The key that stands for `key` in the collection, or `key` itself. With `adding`, a new one is entered in the index. */
export function representative<K>(owner: Keyed<K>, key: K, keys: Hashable<K> | undefined, adding = false): K {
  if (!isOwn(keys)) return key;
  const index = indexOf(owner, keys);
  const hash = keys.hash(key);
  const first = index.firsts.get(hash) as K;
  const isTaken = first !== undefined || (key === undefined && index.firsts.has(hash));
  if (isTaken) {
    if (keys.equals(first, key)) return first;
    for (const other of index.others.get(hash) ?? []) if (keys.equals(other, key)) return other;
  }
  if (adding) note(index, hash, key, !isTaken);
  return key;
}

function withIndexOf<Copy extends Keyed<unknown>>(original: Keyed<unknown>, copy: Copy): Copy {
  const index = indexes.get(original);
  if (index) indexes.set(copy, { size: index.size, firsts: new Map(index.firsts), others: new Map(index.others) });
  return copy;
}

function copyMap<K, V>(map: ReadonlyMap<K, V>): Map<K, V> {
  return withIndexOf(map, new Map(map));
}

function copySet<K>(set: ReadonlySet<K>): Set<K> {
  return withIndexOf(set, new Set(set));
}

/** Removes in place. */
export function dropKey<K>(owner: Keyed<K>, key: K, keys?: Hashable<K>): void {
  const found = representative<K>(owner, key, keys);
  const index = isOwn(keys) && owner.has(found) ? indexOf<K>(owner, keys) : undefined;
  if (index && keys) {
    const hash = keys.hash(found);
    const all = [index.firsts.get(hash) as K, ...(index.others.get(hash) ?? [])];
    const rest = all.filter((other) => !Object.is(other, found));
    if (rest.length > 0) index.firsts.set(hash, rest[0]);
    else index.firsts.delete(hash);
    if (rest.length > 1) index.others.set(hash, rest.slice(1));
    else index.others.delete(hash);
    index.size--;
  }
  (owner as Set<K>).delete(found);
}

/** Inserts in place. */
export function putKey<K, V>(map: ReadonlyMap<K, V>, key: K, value: V, keys?: Hashable<K>): ReadonlyMap<K, V> {
  return (map as Map<K, V>).set(representative(map, key, keys, true), value);
}

/** Inserts in place. */
export function addKey<K>(set: ReadonlySet<K>, key: K, keys?: Hashable<K>): ReadonlySet<K> {
  return (set as Set<K>).add(representative(set, key, keys, true));
}

export function hasKey<K>(owner: Keyed<K>, key: K, keys?: Hashable<K>): boolean {
  return owner.has(representative(owner, key, keys));
}

export function mapGet<K, V>(map: ReadonlyMap<K, V>, key: K, keys?: Hashable<K>): Option<V> {
  const found = representative(map, key, keys);
  const value = map.get(found);
  return value !== undefined || map.has(found) ? some(value as V) : NONE;
}

export function mapInsert<K, V>(map: ReadonlyMap<K, V>, key: K, value: V, keys?: Hashable<K>): ReadonlyMap<K, V> {
  return putKey(copyMap(map), key, value, keys);
}

export function mapRemove<K, V>(map: ReadonlyMap<K, V>, key: K, keys?: Hashable<K>): ReadonlyMap<K, V> {
  const copy = copyMap(map);
  dropKey(copy, key, keys);
  return copy;
}

export function mapFrom<K, V>(entries: Iterable<readonly [K, V]>, keys?: Hashable<K>): ReadonlyMap<K, V> {
  const map = new Map<K, V>();
  for (const [key, value] of entries) map.set(representative(map, key, keys, true), value);
  return map;
}

export function setInsert<K>(set: ReadonlySet<K>, key: K, keys?: Hashable<K>): ReadonlySet<K> {
  return addKey(copySet(set), key, keys);
}

export function setRemove<K>(set: ReadonlySet<K>, key: K, keys?: Hashable<K>): ReadonlySet<K> {
  const copy = copySet(set);
  dropKey(copy, key, keys);
  return copy;
}

export function setFrom<K>(items: Iterable<K>, keys?: Hashable<K>): ReadonlySet<K> {
  const set = new Set<K>();
  for (const key of items) set.add(representative(set, key, keys, true));
  return set;
}
