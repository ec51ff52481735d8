/**
 * A binary heap in two forms: an array that changes in place, and a tree that is copied along a path. Both put each item
 * in the same position, so which of two equal items comes first does not depend on the form.
 */
import type { Order } from "./trees.ts";

/** The result of a comparison that puts its left side nearer the top. */
export type Rank = "Less" | "Greater";

function rise<T>(items: T[], start: number, value: T, rank: Rank, order: Order<T>): void {
  let hole = start;
  while (hole > 0) {
    const above = items[(hole - 1) >> 1];
    if (order.compare(value, above).$tag !== rank) break;
    items[hole] = above;
    hole = (hole - 1) >> 1;
  }
  items[hole] = value;
}

export function addInPlace<T>(items: T[], value: T, rank: Rank, order: Order<T>): void {
  rise(items, items.push(value) - 1, value, rank, order);
}

/** The last item belongs near the bottom, so it is quicker to sink the hole all the way and let that item rise (Floyd). */
export function dropTopInPlace<T>(items: T[], rank: Rank, order: Order<T>): void {
  const last = items.pop() as T;
  const end = items.length;
  if (end === 0) return;
  let hole = 0;
  for (let child = 1; child < end; child = 2 * hole + 1) {
    if (child + 1 < end && order.compare(items[child + 1], items[child]).$tag === rank) child++;
    items[hole] = items[child];
    hole = child;
  }
  rise(items, hole, last, rank, order);
}

export type HeapTree<T> = Readonly<{ value: T; left: HeapTree<T>; right: HeapTree<T> }> | undefined;
type Branch<T> = NonNullable<HeapTree<T>>;

export function heapTreeOf<T>(items: readonly T[], index = 0): HeapTree<T> {
  if (index >= items.length) return undefined;
  return { value: items[index], left: heapTreeOf(items, 2 * index + 1), right: heapTreeOf(items, 2 * index + 2) };
}

export function heapArrayOf<T>(tree: HeapTree<T>): T[] {
  const nodes = tree ? [tree] : [];
  for (const { left, right } of nodes) for (const child of [left, right]) if (child) nodes.push(child);
  return nodes.map(({ value }) => value);
}

function withChild<T>(node: Branch<T>, value: T, isRight: boolean, child: HeapTree<T>): Branch<T> {
  return isRight ? { value, left: node.left, right: child } : { value, left: child, right: node.right };
}

/** As `withChild`, but the child's item changes places with `value` if it comes first. */
function mended<T>(
  node: Branch<T>,
  value: T,
  isRight: boolean,
  child: Branch<T>,
  rank: Rank,
  order: Order<T>,
): Branch<T> {
  if (order.compare(child.value, value).$tag !== rank) return withChild(node, value, isRight, child);
  return withChild(node, child.value, isRight, { value, left: child.left, right: child.right });
}

/** Counted from 1, a position's bits after the highest spell the way to it. This is the mask of the first. */
function firstTurn(position: number): number {
  return (2 ** (31 - Math.clz32(position))) >> 1;
}

export function withAdded<T>(tree: HeapTree<T>, length: number, value: T, rank: Rank, order: Order<T>): HeapTree<T> {
  const add = (node: HeapTree<T>, turn: number): Branch<T> => {
    if (!node) return { value, left: undefined, right: undefined };
    const isRight = ((length + 1) & turn) !== 0;
    return mended(node, node.value, isRight, add(isRight ? node.right : node.left, turn >> 1), rank, order);
  };
  return add(tree, firstTurn(length + 1));
}

export function withoutTop<T>(tree: HeapTree<T>, length: number, rank: Rank, order: Order<T>): HeapTree<T> {
  let last: T;
  const cut = (node: Branch<T>, turn: number): HeapTree<T> => {
    last = node.value;
    const isRight = (length & turn) !== 0;
    const child = isRight ? node.right : node.left;
    return child && withChild(node, node.value, isRight, cut(child, turn >> 1));
  };
  const sink = (node: Branch<T>): Branch<T> => {
    const { left, right } = node;
    if (!left) return { value: last, left, right };
    const child = right && order.compare(right.value, left.value).$tag === rank ? right : left;
    return mended(node, child.value, child === right, sink(child), rank, order);
  };
  const rest = tree && cut(tree, firstTurn(length));
  return rest && sink(rest);
}
