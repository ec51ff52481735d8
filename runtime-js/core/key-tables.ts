/** Numbers the keys of a family of maps. It only ever grows, so all their versions can share it. */
import type { Hashable, Int } from "./values.ts";

export function hashPrimitive(value: Int | string | boolean): Int {
  if (typeof value === "boolean") return Number(value);
  if (typeof value === "number" && Number.isSafeInteger(value)) return value + 0;
  const text = String(value);
  // A `char` hashes to its code point.
  const point = text.codePointAt(0) ?? 0;
  if (text.length === (point > 0xffff ? 2 : 1)) return point;
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/** Whether the keys have an equality of their own, and not JavaScript's. */
export function isOwn<K>(keys: Hashable<K> | undefined): keys is Hashable<K> {
  return keys !== undefined && keys.hash !== hashPrimitive;
}

/** Equality of plain data, under which a NaN equals itself. */
function isSameData(left: unknown, right: unknown): boolean {
  if (typeof left !== "object" || typeof right !== "object" || !left || !right)
    return left === right || Object.is(left, right);
  const parts = (value: object): unknown[] =>
    Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.values(value);
  const [own, others] = [parts(left), parts(right)];
  return own.length === others.length && own.every((part, at) => isSameData(part, others[at]));
}

export const ABSENT = -1;

/** Spreads a hash over 31 bits, since a program's own may differ only in its high ones. */
function scrambled(hash: Int): number {
  const folded =
    typeof hash === "number" ? hash ^ (hash / 4294967296) : Number(BigInt.asIntN(32, hash ^ (hash >> 32n)));
  const mixed = Math.imul(folded, 0x9e3779b1);
  return (mixed ^ (mixed >>> 16)) & 0x3fffffff;
}

/** Open addressing, with a hash and an id in each bucket, so that a miss looks at no key. */
function enter(buckets: number[], hash: number, id: number): void {
  const mask = buckets.length - 2;
  let at = (hash << 1) & mask;
  while (buckets[at] !== ABSENT) at = (at + 2) & mask;
  buckets[at] = hash;
  buckets[at + 1] = id;
}

function bucketsFor(count: number): number[] {
  return new Array<number>(Math.max(16, 8 << (31 - Math.clz32(count | 1)))).fill(ABSENT);
}

/** No key is this. */
const UNASKED = {};

/** Each insertion takes the next slot. The first slot that a key took is its id. */
export class KeyTable<K> {
  /** By slot. Equal keys may differ, as "a" and "A" do in a map that ignores case, so each slot has its own. */
  declare keys: K[];
  /** By slot. */
  declare ids: number[];
  /** The index under JavaScript's equality, or else that under the keys' own. It is made on the first search. */
  declare byKey: Map<K, number> | undefined;
  declare buckets: number[] | undefined;
  /** The last search. An update nearly always follows a lookup of the same key. */
  declare lastKey: unknown;
  declare lastId: number;
  declare lastHash: number;

  /** No two of the keys are equal. */
  constructor(keys: K[]) {
    this.keys = keys;
    this.ids = keys.map((_, slot) => slot);
    this.byKey = undefined;
    this.buckets = undefined;
    this.lastKey = UNASKED;
    this.lastId = ABSENT;
    this.lastHash = 0;
  }

  find(key: K, keys: Hashable<K> | undefined): number {
    return isOwn(keys) ? this.findByHash(key, keys) : this.findByKey(key);
  }

  /** Gives the key a new slot. `id` is what `find` has just given for it. */
  add(key: K, id: number): number {
    const slot = this.ids.length;
    // A native `Map` reads `-0` back as `0` too.
    this.keys.push(key === 0 ? (0 as K) : key);
    this.ids.push(id === ABSENT ? slot : id);
    if (id !== ABSENT) return slot;
    this.lastId = slot;
    this.byKey?.set(key, slot);
    if (this.buckets)
      enter(4 * slot < this.buckets.length ? this.buckets : this.grown(this.buckets), this.lastHash, slot);
    return slot;
  }

  private findByKey(key: K): number {
    if (!this.byKey) {
      this.byKey = new Map();
      this.buckets = undefined;
      for (const [slot, id] of this.ids.entries()) if (id === slot) this.byKey.set(this.keys[slot], slot);
    } else if (key === this.lastKey) return this.lastId;
    this.lastKey = key;
    this.lastId = this.byKey.get(key) ?? ABSENT;
    return this.lastId;
  }

  private findByHash(key: K, keys: Hashable<K>): number {
    // `===` takes 0 for -0, which a program's own equality need not.
    if (this.buckets && key === this.lastKey && key !== 0) return this.lastId;
    const buckets = this.buckets ?? this.hashed(keys);
    const hash = scrambled(keys.hash(key));
    const mask = buckets.length - 2;
    let at = (hash << 1) & mask;
    while (buckets[at] !== ABSENT && !(buckets[at] === hash && this.holds(buckets[at + 1], key, keys)))
      at = (at + 2) & mask;
    this.lastKey = key;
    this.lastHash = hash;
    this.lastId = buckets[at + 1];
    return this.lastId;
  }

  /** A key that holds a NaN does not equal itself, and could never be found again. */
  private holds(id: number, key: K, keys: Hashable<K>): boolean {
    return keys.equals(this.keys[id], key) || (!keys.equals(key, key) && isSameData(this.keys[id], key));
  }

  /** A hash may panic, so the table changes only once all are known. */
  private hashed(keys: Hashable<K>): number[] {
    const buckets = bucketsFor(this.ids.length);
    for (const [slot, id] of this.ids.entries())
      if (id === slot) enter(buckets, scrambled(keys.hash(this.keys[slot])), slot);
    this.byKey = undefined;
    this.buckets = buckets;
    return buckets;
  }

  private grown(old: readonly number[]): number[] {
    const buckets = bucketsFor(this.ids.length);
    for (let at = 0; at < old.length; at += 2) if (old[at] !== ABSENT) enter(buckets, old[at], old[at + 1]);
    this.buckets = buckets;
    return buckets;
  }
}
