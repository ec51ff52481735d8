/**
 * A persistent B+ tree. An update copies the nodes on one path and shares the rest, so every version is plain data with
 * the same costs. Leaves hold the entries. The key between two children is at least all of the left one's, and less
 * than all of the right one's.
 */
import { NONE, type Option, type Ordering, some } from "../core.ts";

export interface Order<T> {
  compare(left: T, right: T): Ordering;
}

/** A leaf's parts are its values, or none in a set. Another node's are its children, one more than its keys. */
interface Node<K> {
  readonly keys: readonly K[];
  readonly parts: readonly unknown[];
}

export interface Tree<K> {
  readonly root: Node<K>;
  readonly height: number;
  readonly size: number;
  readonly hasValues: boolean;
}

const MOST_KEYS = 24;
const FEWEST_KEYS = 6;

export function emptyTree<K>(hasValues: boolean): Tree<K> {
  return { root: { keys: [], parts: [] }, height: 0, size: 0, hasValues };
}

/** The index of the first key that is not less than this one. */
function placeOf<K>(keys: readonly K[], key: K, order: Order<K>): number {
  let low = 0;
  for (let high = keys.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (order.compare(keys[middle], key).$tag === "Less") low = middle + 1;
    else high = middle;
  }
  return low;
}

function holds<K>(keys: readonly K[], place: number, key: K, order: Order<K>): boolean {
  return place < keys.length && order.compare(keys[place], key).$tag === "Equal";
}

function childOf<K>({ parts }: Node<K>, place: number): Node<K> {
  return parts[place] as Node<K>;
}

function replaced<T>(items: readonly T[], place: number, item: T): T[] {
  const copy = items.slice();
  copy[place] = item;
  return copy;
}

export function treeGet<K, V>({ root, height }: Tree<K>, key: K, order: Order<K>): Option<V> {
  let node = root;
  for (let level = height; level > 0; level--) node = childOf(node, placeOf(node.keys, key, order));
  const place = placeOf(node.keys, key, order);
  return holds(node.keys, place, key, order) ? some(node.parts[place] as V) : NONE;
}

/** A node as the children of a new parent: itself if it fits, and else its halves. */
function divided<K>(node: Node<K>, height: number): Node<K> {
  const { keys, parts } = node;
  if (keys.length <= MOST_KEYS) return { keys: [], parts: [node] };
  const half = keys.length >> 1;
  const left = { keys: keys.slice(0, height === 0 ? half : half - 1), parts: parts.slice(0, half) };
  return { keys: [keys[half - 1]], parts: [left, { keys: keys.slice(half), parts: parts.slice(half) }] };
}

/** The parent with a new child at `place`, which is split if it is too large, or joins a neighbour if too small. */
function withChild<K>(parent: Node<K>, height: number, place: number, child: Node<K>): Node<K> {
  const { keys, parts } = parent;
  const { length } = child.keys;
  if (length >= FEWEST_KEYS && length <= MOST_KEYS) return { keys, parts: replaced(parts, place, child) };
  let [first, count, whole] = [place, 1, child];
  if (length < FEWEST_KEYS) {
    [first, count] = [Math.max(0, place - 1), 2];
    const [left, right] = place === 0 ? [child, childOf(parent, 1)] : [childOf(parent, first), child];
    const between = height === 1 ? [] : [keys[first]];
    whole = { keys: [...left.keys, ...between, ...right.keys], parts: left.parts.concat(right.parts) };
  }
  const pieces = divided(whole, height - 1);
  return {
    keys: keys.toSpliced(first, count - 1, ...pieces.keys),
    parts: parts.toSpliced(first, count, ...pieces.parts),
  };
}

function withRoot<K>({ height, hasValues }: Tree<K>, root: Node<K>, size: number): Tree<K> {
  if (root.keys.length > MOST_KEYS) return { root: divided(root, height), height: height + 1, size, hasValues };
  if (root.keys.length === 0 && height > 0) return { root: childOf(root, 0), height: height - 1, size, hasValues };
  return { root, height, size, hasValues };
}

/** Where an update leaves the value that the key had. */
interface Found<V> {
  value: Option<V>;
}

function inserted<K, V>(
  node: Node<K>,
  height: number,
  key: K,
  value: V,
  tree: Tree<K>,
  found: Found<V>,
  order: Order<K>,
): Node<K> {
  const { keys, parts } = node;
  const place = placeOf(keys, key, order);
  if (height > 0) {
    const child = inserted(childOf(node, place), height - 1, key, value, tree, found, order);
    return child === parts[place] ? node : withChild(node, height, place, child);
  }
  if (!holds(keys, place, key, order))
    return { keys: keys.toSpliced(place, 0, key), parts: tree.hasValues ? parts.toSpliced(place, 0, value) : parts };
  found.value = some(parts[place] as V);
  return tree.hasValues ? { keys, parts: replaced(parts, place, value) } : node;
}

export function treeInsert<K, V>(tree: Tree<K>, key: K, value: V, order: Order<K>): readonly [Option<V>, Tree<K>] {
  const found: Found<V> = { value: NONE };
  const root = inserted(tree.root, tree.height, key, value, tree, found, order);
  return [found.value, withRoot(tree, root, found.value === NONE ? tree.size + 1 : tree.size)];
}

function removed<K, V>(node: Node<K>, height: number, key: K, found: Found<V>, order: Order<K>): Node<K> {
  const { keys, parts } = node;
  const place = placeOf(keys, key, order);
  if (height > 0) {
    const child = removed(childOf(node, place), height - 1, key, found, order);
    return child === parts[place] ? node : withChild(node, height, place, child);
  }
  if (!holds(keys, place, key, order)) return node;
  found.value = some(parts[place] as V);
  return { keys: keys.toSpliced(place, 1), parts: parts.length > 0 ? parts.toSpliced(place, 1) : parts };
}

export function treeRemove<K, V>(tree: Tree<K>, key: K, order: Order<K>): readonly [Option<V>, Tree<K>] {
  const found: Found<V> = { value: NONE };
  const root = removed(tree.root, tree.height, key, found, order);
  return [found.value, root === tree.root ? tree : withRoot(tree, root, tree.size - 1)];
}

type Entry<K, V> = readonly [K, V];

function entryAt<K, V>({ keys, parts }: Node<K>, place: number): Entry<K, V> {
  return [keys[place], parts[place] as V];
}

/** A place in a leaf, or above one, with the way back to the root. */
export interface Cursor<K> {
  readonly node: Node<K>;
  readonly height: number;
  readonly place: number;
  readonly above: Cursor<K> | undefined;
}

/** At the first or the last entry below a node. */
function descended<K>(node: Node<K>, height: number, isLast: boolean, above?: Cursor<K>): Cursor<K> {
  const place = !isLast ? 0 : height > 0 ? node.keys.length : node.keys.length - 1;
  const cursor = { node, height, place, above };
  return height > 0 ? descended(childOf(node, place), height - 1, isLast, cursor) : cursor;
}

/** In an empty tree, it is at no entry. */
export function cursorAtEnd<K>({ root, height }: Tree<K>, isLast: boolean): Cursor<K> {
  return descended(root, height, isLast);
}

/** A step past either end leaves it at no entry. */
export function cursorMoved<K>(cursor: Cursor<K>, isBack: boolean): Cursor<K> {
  const step = isBack ? -1 : 1;
  for (let at: Cursor<K> | undefined = cursor; at; at = at.above) {
    const { node, height, above } = at;
    const place = at.place + step;
    if (place < 0 || place >= (height > 0 ? node.parts : node.keys).length) continue;
    const moved = { node, height, place, above };
    return height > 0 ? descended(childOf(node, place), height - 1, isBack, moved) : moved;
  }
  return { ...cursor, place: cursor.place + step };
}

export function cursorEntry<K, V>({ node, place }: Cursor<K>): Option<Entry<K, V>> {
  return place >= 0 && place < node.keys.length ? some(entryAt(node, place)) : NONE;
}

/** The key's own entry, or else the nearest on one side of it. */
export function treeNeighbour<K, V>(tree: Tree<K>, key: K, isAfter: boolean, order: Order<K>): Option<Entry<K, V>> {
  const seek = (node: Node<K>, height: number, above?: Cursor<K>): Cursor<K> => {
    const cursor = { node, height, place: placeOf(node.keys, key, order), above };
    return height > 0 ? seek(childOf(node, cursor.place), height - 1, cursor) : cursor;
  };
  const cursor = seek(tree.root, tree.height);
  const { node, place } = cursor;
  const isThere = isAfter ? place < node.keys.length : holds(node.keys, place, key, order);
  return cursorEntry(isThere ? cursor : cursorMoved(cursor, !isAfter));
}

/** In order. With `bounds`, the entries from the first up to, but not including, the second. */
export function treeEntries<K, V>(
  tree: Tree<K>,
  bounds: Option<readonly [K, K]>,
  order: Order<K>,
): readonly Entry<K, V>[] {
  const entries: Entry<K, V>[] = [];
  const visit = (node: Node<K>, height: number): void => {
    const { keys } = node;
    const [first, end] =
      bounds.$tag === "Some" ? bounds.value.map((bound) => placeOf(keys, bound, order)) : [0, keys.length];
    if (height === 0) for (let place = first; place < end; place++) entries.push(entryAt(node, place));
    else for (let place = first; place <= end; place++) visit(childOf(node, place), height - 1);
  };
  visit(tree.root, tree.height);
  return entries;
}
