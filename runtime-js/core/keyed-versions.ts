/**
 * A map or set that has been updated, or whose keys have their own hash. A `KeyTable` numbers the keys, and a `Window`
 * holds what differs between versions. It has the members of a `Map` or `Set` that compiled code reads.
 */
import { ABSENT, KeyTable } from "./key-tables.ts";
import { Handle } from "./native.ts";
import type { Hashable } from "./values.ts";
import { type Window, windowOver } from "./windows.ts";

/** Stands in a cell for the value `undefined`, which there means that the key is absent. */
const VOID = {};

/** What the versions that come from one map share. */
class Family<K> extends KeyTable<K> {
  declare isSet: boolean;
  declare updates: number;
  /** The number of updates at which a version may next leave: for being far behind the rest, and for its holes. */
  declare leaving: [behind: number, sparse: number];

  constructor(keys: K[], isSet: boolean) {
    super(keys);
    this.isSet = isSet;
    this.updates = 0;
    this.leaving = [0, 0];
  }
}

export class Keyed<K, V> extends Handle {
  declare family: Family<K>;
  /** Two for each id: the value, and the key's slot if it was removed and inserted again. */
  declare cells: Window<unknown>;
  /** The slots between which this version's keys lie, in the order of their insertion. */
  declare first: number;
  declare end: number;
  declare size: number;

  constructor(family: Family<K>, cells: Window<unknown>, first: number, end: number, size: number) {
    super();
    this.family = family;
    this.cells = cells;
    this.first = first;
    this.end = end;
    this.size = size;
  }

  get(key: K, keys?: Hashable<K>): V | undefined {
    const cell = this.cellOf(this.family.find(key, keys));
    return cell === VOID ? undefined : (cell as V);
  }

  has(key: K, keys?: Hashable<K>): boolean {
    return this.cellOf(this.family.find(key, keys)) !== undefined;
  }

  inserted(key: K, value: V, keys: Hashable<K> | undefined): Keyed<K, V> {
    const cell = value === undefined ? VOID : value;
    const { family, first, size } = this;
    const known = family.find(key, keys);
    if (this.cellOf(known) !== undefined)
      return family.isSet ? this : new Keyed(family, this.cells.updated(2 * known, cell), first, this.end, size);
    if (this.leaves()) return this.inserted(key, value, keys);
    const slot = family.add(key, known);
    const id = family.ids[slot];
    if (this.cells.length <= 2 * id) this.cells.widen(2 * id + 2, undefined);
    const cells = this.cells.updated(2 * id, cell);
    return new Keyed(family, id === slot ? cells : cells.updated(2 * id + 1, slot), first, slot + 1, size + 1);
  }

  removed(key: K, keys: Hashable<K> | undefined): Keyed<K, V> {
    this.leaves();
    const id = this.family.find(key, keys);
    if (this.cellOf(id) === undefined) return this;
    return new Keyed(this.family, this.cells.updated(2 * id, undefined), this.first, this.end, this.size - 1);
  }

  /** The first slot from this one on that holds a key, or `end`. */
  nextSlot(from: number): number {
    const { ids } = this.family;
    let slot = Math.max(from, this.first);
    for (; slot < this.end; slot++) {
      const id = ids[slot];
      if (this.cellOf(id) !== undefined && (this.cells.item(2 * id + 1) ?? id) === slot) break;
    }
    // A cache that evicts its oldest key would otherwise scan the same holes each time.
    if (from <= this.first) this.first = slot;
    return slot;
  }

  /** A set's key, or a map's pair. */
  entryAt(slot: number): unknown {
    const { keys, ids, isSet } = this.family;
    if (isSet) return keys[slot];
    const cell = this.cells.item(2 * ids[slot]);
    return [keys[slot], cell === VOID ? undefined : cell];
  }

  /** A copy that is never updated, and so never leaves its family: its slots keep their meaning. */
  pinned(): Keyed<K, V> {
    return new Keyed(this.family, this.cells, this.nextSlot(0), this.end, this.size);
  }

  [Symbol.iterator](): Iterator<never> {
    return new Entries(this.pinned());
  }

  native(): ReadonlyMap<K, V> | ReadonlySet<K> {
    return this.family.isSet ? new Set<K>(this) : new Map<K, V>(this);
  }

  private cellOf(id: number): unknown {
    return id === ABSENT || 2 * id >= this.cells.length ? undefined : this.cells.item(2 * id);
  }

  /**
   * Starts a family of its own if most slots are not this version's. Each such copy is paid for by as many updates.
   * The reasons count apart, or trial updates that are thrown away could use up what their base needs to leave.
   */
  private leaves(): boolean {
    const { family, size } = this;
    const slots = family.ids.length;
    family.updates++;
    const reason = slots - this.end > size + 32 ? 0 : 1;
    if ((reason === 1 && slots < 3 * size + 32) || family.updates < family.leaving[reason]) return false;
    family.leaving[reason] = family.updates + size;
    const own = keyedOf<K, V>(this, family.isSet);
    this.family = own.family;
    this.cells = own.cells;
    this.first = 0;
    this.end = size;
    return true;
  }
}

class Entries<K, V> implements Iterator<never> {
  declare keyed: Keyed<K, V>;
  declare slot: number;

  constructor(keyed: Keyed<K, V>) {
    this.keyed = keyed;
    this.slot = 0;
  }

  next(): IteratorResult<never> {
    const slot = this.keyed.nextSlot(this.slot);
    const done = slot >= this.keyed.end;
    this.slot = slot + 1;
    return { done, value: done ? undefined : this.keyed.entryAt(slot) } as IteratorResult<never>;
  }
}

/** From a set's keys or a map's pairs, of which no two have equal keys. */
export function keyedOf<K, V>(entries: Iterable<unknown>, isSet: boolean): Keyed<K, V> {
  const keys: K[] = [];
  const cells: unknown[] = [];
  for (const entry of entries) {
    const value = isSet || (entry as [K, V])[1];
    keys.push(isSet ? (entry as K) : (entry as [K, V])[0]);
    cells.push(value === undefined ? VOID : value, undefined);
  }
  return new Keyed(new Family(keys, isSet), windowOver(cells), 0, keys.length, keys.length);
}
