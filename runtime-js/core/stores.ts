/** The state that `handler(state:)`, `recurse(memo:)` and `cache` keep. Programs never hold these values. */
import { ABSENT, KeyTable } from "./key-tables.ts";
import { type Hashable, type Int, NONE, type Option, some } from "./values.ts";

/** A class, so that a task that captures one is not copied to another thread. */
export class Cell<T> {
  value: T;

  constructor(value: T) {
    this.value = value;
  }
}

export function newCell<T>(value: T): Cell<T> {
  return new Cell(value);
}

export function readCell<T>(cell: Cell<T>): T {
  return cell.value;
}

/** A method that gives back the state that it was given leaves alone whatever its callbacks have changed meanwhile. */
export function advanceCell<T, Result>(cell: Cell<T>, [state, result]: readonly [T, Result], before: T): Result {
  if (!Object.is(state, before)) cell.value = state;
  return result;
}

export class Store<K, V> {
  table = new KeyTable<K>([]);
  /** By the key's id. */
  entries: { readonly value: V; readonly until: number }[] = [];
  readonly name: string;
  sweepAt = 1024;

  constructor(name: string) {
    this.name = name;
  }
}

let passed: Store<unknown, unknown> | undefined;

/** A recursive call leaves its store here for the callee, so that the function keeps its signature. */
export function passMemo<K, V>(store: Store<K, V>): void {
  passed = store;
}

export function enterMemo<K, V>(name: string): Store<K, V> {
  if (passed?.name !== name) return new Store(name);
  const store = passed as Store<K, V>;
  passed = undefined;
  return store;
}

let caches: Map<string, Store<unknown, unknown>> | undefined;

/** `name` stands for the types of the keys and the values. */
export function cacheNamed<K, V>(name: string): Store<K, V> {
  caches ??= new Map();
  if (!caches.has(name)) caches.set(name, new Store(name));
  return caches.get(name) as Store<K, V>;
}

export function recall<K, V>({ table, entries }: Store<K, V>, key: K, keys?: Hashable<K>): Option<V> {
  const id = table.find(key, keys);
  const entry = id === ABSENT ? undefined : entries[id];
  const isFresh = entry && (entry.until === Infinity || entry.until > performance.now());
  return isFresh ? some(entry.value) : NONE;
}

/** `ttl` is in nanoseconds. */
export function remember<K, V>(store: Store<K, V>, key: K, value: V, ttl: Option<Int>, keys?: Hashable<K>): void {
  const { table, entries } = store;
  const until = ttl.$tag === "Some" ? performance.now() + Number(ttl.value) / 1e6 : Infinity;
  const id = table.find(key, keys);
  entries[id === ABSENT ? table.add(key, id) : id] = { value, until };
  if (entries.length < store.sweepAt) return;
  const now = performance.now();
  store.entries = entries.filter((entry) => entry.until > now);
  if (store.entries.length < entries.length)
    store.table = new KeyTable(table.keys.filter((_, at) => entries[at].until > now));
  store.sweepAt = Math.max(1024, 2 * store.entries.length);
}
