/**
 * A persistent binary heap. The newest version owns an array and changes it in place, and a log has one entry for each
 * operation. An older version is remade from the log when it is used, as a tree, where the same steps take several times
 * as long. No entry is replayed twice, so every operation stays amortised O(log n).
 */
import { Handle, NONE, type Option, some } from "../core.ts";
import {
  addInPlace,
  dropTopInPlace,
  type HeapTree,
  heapArrayOf,
  heapTreeOf,
  type Rank,
  withAdded,
  withoutTop,
} from "./heap-forms.ts";
import type { Order } from "./trees.ts";

const POP = Symbol();
type Step<T> = T | typeof POP;

/** A heap as plain data, which is also how one crosses threads. */
interface Settled<T> {
  readonly length: number;
  readonly tree: HeapTree<T>;
  readonly rank: Rank;
  /** Counts the operations on trees, which pay for the array that starts a history. Heaps with a common past share it. */
  readonly account: { paid: number };
}

function settledAfter<T>({ length, tree, rank, account }: Settled<T>, step: Step<T>, order: Order<T>): Settled<T> {
  if (step === POP) return { length: length - 1, tree: withoutTop(tree, length, rank, order), rank, account };
  return { length: length + 1, tree: withAdded(tree, length, step, rank, order), rank, account };
}

const FEWEST_STEPS = 256;

/** A run of versions, each made from the one before. */
class History<T> {
  /** The newest version. */
  readonly items: T[];
  readonly log: Step<T>[] = [];
  /** How long the log may get. That bounds what a version keeps alive, and pays for the next history's copy. */
  readonly budget: number;
  hasSuccessor = false;
  /** The first versions, as far as they have been asked for. */
  private readonly replayed: Settled<T>[] = [];

  constructor(
    private readonly base: readonly T[],
    readonly rank: Rank,
    private readonly order: Order<T>,
  ) {
    this.items = base.slice();
    this.budget = base.length + FEWEST_STEPS;
  }

  advance(step: Step<T>): Version<T> {
    const { items, rank, order } = this;
    // The log comes first, so that if a comparison panics, the version before is remade and not read from the array.
    const number = this.log.push(step);
    if (step === POP) dropTopInPlace(items, rank, order);
    else addInPlace(items, step, rank, order);
    return new Version(items.length, this, number);
  }

  settledAt(number: number): Settled<T> {
    const { replayed, base, rank } = this;
    replayed[0] ??= { length: base.length, tree: heapTreeOf(base), rank, account: { paid: 0 } };
    for (let at = replayed.length - 1; at < number; at++)
      replayed.push(settledAfter(replayed[at], this.log[at], this.order));
    return replayed[number];
  }
}

class Version<T> extends Handle {
  declare readonly length: number;
  declare readonly history: History<T>;
  declare readonly number: number;

  constructor(length: number, history: History<T>, number: number) {
    super();
    this.length = length;
    this.history = history;
    this.number = number;
  }

  get isNewest(): boolean {
    return this.number === this.history.log.length;
  }

  native(): Settled<T> {
    const { length, history } = this;
    if (!this.isNewest) return history.settledAt(this.number);
    return { length, tree: heapTreeOf(history.items), rank: history.rank, account: { paid: 0 } };
  }
}

export type Heap<T> = Settled<T> | Version<T>;

export function emptyHeap<T>(isMin: boolean): Heap<T> {
  return { length: 0, tree: undefined, rank: isMin ? "Less" : "Greater", account: { paid: 0 } };
}

export function isMinHeap<T>(heap: Heap<T>): boolean {
  return (heap instanceof Version ? heap.history : heap).rank === "Less";
}

function stepped<T>(heap: Heap<T>, step: Step<T>, order: Order<T>): Heap<T> {
  const goesOn = heap instanceof Version && heap.isNewest && heap.number < heap.history.budget;
  return goesOn ? heap.history.advance(step) : branched(heap, step, order);
}

function branched<T>(heap: Heap<T>, step: Step<T>, order: Order<T>): Heap<T> {
  if (heap instanceof Version && heap.isNewest && !heap.history.hasSuccessor) {
    heap.history.hasSuccessor = true;
    return new History(heap.history.items, heap.history.rank, order).advance(step);
  }
  const settled = heap instanceof Version ? heap.history.settledAt(heap.number) : heap;
  if (++settled.account.paid <= settled.length) return settledAfter(settled, step, order);
  settled.account.paid = 0;
  return new History(heapArrayOf(settled.tree), settled.rank, order).advance(step);
}

export function heapPush<T>(heap: Heap<T>, value: T, order: Order<T>): Heap<T> {
  return stepped(heap, value, order);
}

export function heapPop<T>(heap: Heap<T>, order: Order<T>): Heap<T> {
  return heap.length === 0 ? heap : stepped(heap, POP, order);
}

export function heapTop<T>(heap: Heap<T>): Option<T> {
  if (heap instanceof Version && heap.isNewest) return heap.length === 0 ? NONE : some(heap.history.items[0]);
  const { tree } = heap instanceof Version ? heap.history.settledAt(heap.number) : heap;
  return tree ? some(tree.value) : NONE;
}
