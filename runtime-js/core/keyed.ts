/**
 * A map or set is a native one, or a `Keyed` that stands in for it. `keys` is the keys' dictionary, left out where
 * JavaScript's equality is the right one. No function here changes its argument.
 */
import { isOwn } from "./key-tables.ts";
import { Keyed, keyedOf } from "./keyed-versions.ts";
import { madeFrom } from "./native.ts";
import { type Hashable, NONE, type Option, some } from "./values.ts";

export { hashPrimitive } from "./key-tables.ts";

type Collection<K> = ReadonlyMap<K, unknown> | ReadonlySet<K>;

function fromNative<K, V>(owner: Collection<K>): Keyed<K, V> {
  return keyedOf(owner, !("get" in owner));
}

/** An empty one is often a constant that many collections start from, and they had better share nothing. */
function versioned<K, V>(owner: Collection<K>): Keyed<K, V> {
  if (owner instanceof Keyed) return owner;
  return owner.size === 0 ? fromNative(owner) : madeFrom(owner, fromNative<K, V>);
}

function asNative<Native>(keyed: unknown): Native {
  return keyed as Native;
}

export function hasKey<K>(owner: Collection<K>, key: K, keys?: Hashable<K>): boolean {
  return isOwn(keys) ? owner.size > 0 && versioned(owner).has(key, keys) : owner.has(key);
}

/** `undefined` if the key is absent. */
export function mapFind<K, V>(map: ReadonlyMap<K, V>, key: K, keys?: Hashable<K>): V | undefined {
  if (!isOwn(keys)) return map.get(key);
  return map.size > 0 ? versioned<K, V>(map).get(key, keys) : undefined;
}

export function mapGet<K, V>(map: ReadonlyMap<K, V>, key: K, keys?: Hashable<K>): Option<V> {
  const value = mapFind(map, key, keys);
  return value !== undefined || hasKey(map, key, keys) ? some(value as V) : NONE;
}

export function mapInsert<K, V>(map: ReadonlyMap<K, V>, key: K, value: V, keys?: Hashable<K>): ReadonlyMap<K, V> {
  return asNative(versioned(map).inserted(key, value, keys));
}

export function mapRemove<K, V>(map: ReadonlyMap<K, V>, key: K, keys?: Hashable<K>): ReadonlyMap<K, V> {
  return asNative(versioned(map).removed(key, keys));
}

export function mapFrom<K, V>(entries: Iterable<readonly [K, V]>, keys?: Hashable<K>): ReadonlyMap<K, V> {
  if (!isOwn(keys)) return new Map(entries);
  let map = keyedOf<K, V>([], false);
  for (const [key, value] of entries) map = map.inserted(key, value, keys);
  return asNative(map);
}

/** The entries of `other` win. */
export function mapMerge<K, V>(
  map: ReadonlyMap<K, V>,
  other: Iterable<readonly [K, V]>,
  keys?: Hashable<K>,
): ReadonlyMap<K, V> {
  let merged = map;
  for (const [key, value] of other) merged = mapInsert(merged, key, value, keys);
  return merged;
}

export function setInsert<K>(set: ReadonlySet<K>, key: K, keys?: Hashable<K>): ReadonlySet<K> {
  return asNative(versioned(set).inserted(key, true, keys));
}

export function setRemove<K>(set: ReadonlySet<K>, key: K, keys?: Hashable<K>): ReadonlySet<K> {
  return asNative(versioned(set).removed(key, keys));
}

export function setFrom<K>(items: Iterable<K>, keys?: Hashable<K>): ReadonlySet<K> {
  if (!isOwn(keys)) return new Set(items);
  let set = keyedOf<K, true>([], true);
  for (const key of items) set = set.inserted(key, true, keys);
  return asNative(set);
}

/** An iterator's hold on a map or set. An `Iter` is a value, so its place is a number beside this. */
export function cursorOn(owner: unknown): unknown {
  return versioned(owner as Collection<unknown>).pinned();
}

/** The slot of the next entry, or -1. */
export function nextSlot(cursor: unknown, from: number | bigint): number {
  const keyed = cursor as Keyed<unknown, unknown>;
  const slot = keyed.nextSlot(Number(from));
  return slot < keyed.end ? slot : -1;
}

export function entryAt<Entry>(cursor: unknown, slot: number | bigint): Entry {
  return (cursor as Keyed<unknown, unknown>).entryAt(Number(slot)) as Entry;
}
