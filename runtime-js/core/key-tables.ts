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

/** Each insertion takes the next slot. The first slot that a key took is its id. */
export class KeyTable<K> {
  /** By slot. Equal keys may differ, as "a" and "A" do in a map that ignores case, so each slot has its own. */
  declare keys: K[];
  /** By slot. */
  declare ids: number[];
  /** From a key, or from its hash, to its id. */
  declare index: Map<K | Int, number> | undefined;
  /** By id, the id that had the same hash before it. Undefined while the index is by key. */
  declare chain: number[] | undefined;
  /** That of the key last looked for, which `add` needs again. */
  declare hash: Int;

  /** No two of the keys are equal. */
  constructor(keys: K[]) {
    this.keys = keys;
    this.ids = keys.map((_, slot) => slot);
    this.index = undefined;
    this.chain = undefined;
    this.hash = 0;
  }

  find(key: K, keys: Hashable<K> | undefined): number {
    if (!isOwn(keys)) return (this.index && !this.chain ? this.index : this.indexed(undefined)).get(key) ?? ABSENT;
    const index = this.index && this.chain ? this.index : this.indexed(keys);
    const hash = keys.hash(key);
    let id = index.get(hash) ?? ABSENT;
    while (id !== ABSENT && !this.holds(id, key, keys)) id = (this.chain as number[])[id];
    this.hash = hash;
    return id;
  }

  /** Gives the key a new slot. `id` is what `find` has just given for it. */
  add(key: K, id: number): number {
    const slot = this.ids.length;
    // A native `Map` reads `-0` back as `0` too.
    this.keys.push(key === 0 ? (0 as K) : key);
    this.ids.push(id === ABSENT ? slot : id);
    this.enter(slot, this.chain ? this.hash : key);
    return slot;
  }

  /** A key that holds a NaN does not equal itself, and could never be found again. */
  private holds(id: number, key: K, keys: Hashable<K>): boolean {
    return keys.equals(this.keys[id], key) || (!keys.equals(key, key) && isSameData(this.keys[id], key));
  }

  private enter(slot: number, by: K | Int): void {
    const index = this.index as Map<K | Int, number>;
    this.chain?.push(index.get(by) ?? ABSENT);
    if (this.ids[slot] === slot) index.set(by, slot);
  }

  private indexed(keys: Hashable<K> | undefined): Map<K | Int, number> {
    // A hash may panic, so the table changes only once all are known.
    const marks = keys ? this.keys.map((key) => keys.hash(key)) : this.keys;
    this.index = new Map();
    this.chain = keys && [];
    for (let slot = 0; slot < marks.length; slot++) this.enter(slot, marks[slot]);
    return this.index;
  }
}
