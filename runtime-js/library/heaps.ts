/**
 * A persistent binary heap. The newest version owns an array and changes it in place, and a log has one entry for each
 * operation. An older version is remade from the log when it is used, in a persistent list, where the same steps cost
 * several times as much. No entry is replayed twice, so the costs stay amortised O(log n).
 */
import { Handle, item, type List, listPush, listSet, listSlice, NONE, type Option, some } from "../core.ts";
import type { Order } from "./trees.ts";

interface Cells<T> {
  get(index: number): T;
  set(index: number, value: T): void;
  /** Adds a cell or drops one, at the end. */
  grow(value: T): void;
  shrink(): void;
}

/** The result of a comparison that puts its left side nearer the top. */
type Rank = "Less" | "Greater";

function rise<T>(cells: Cells<T>, start: number, value: T, rank: Rank, order: Order<T>): void {
  let hole = start;
  while (hole > 0) {
    const above = cells.get((hole - 1) >> 1);
    if (order.compare(value, above).$tag !== rank) break;
    cells.set(hole, above);
    hole = (hole - 1) >> 1;
  }
  cells.set(hole, value);
}

function add<T>(cells: Cells<T>, length: number, value: T, rank: Rank, order: Order<T>): void {
  cells.grow(value);
  rise(cells, length, value, rank, order);
}

/** The last item belongs near the bottom, so it is quicker to sink the hole all the way and let that item rise (Floyd). */
function dropTop<T>(cells: Cells<T>, length: number, rank: Rank, order: Order<T>): void {
  const end = length - 1;
  const last = cells.get(end);
  cells.shrink();
  if (end === 0) return;
  let hole = 0;
  for (let child = 1; child < end; child = 2 * hole + 1) {
    if (child + 1 < end && order.compare(cells.get(child + 1), cells.get(child)).$tag === rank) child++;
    cells.set(hole, cells.get(child));
    hole = child;
  }
  rise(cells, hole, last, rank, order);
}

class ListCells<T> implements Cells<T> {
  constructor(public items: List<T>) {}
  get(index: number): T {
    return item(this.items, index);
  }
  set(index: number, value: T): void {
    this.items = listSet(this.items, index, value);
  }
  grow(value: T): void {
    this.items = listPush(this.items, value);
  }
  shrink(): void {
    this.items = listSlice(this.items, 0, this.items.length - 1);
  }
}

const POP = Symbol();
type Step<T> = T | typeof POP;

function perform<T>(cells: Cells<T>, length: number, step: Step<T>, rank: Rank, order: Order<T>): void {
  if (step === POP) dropTop(cells, length, rank, order);
  else add(cells, length, step, rank, order);
}

function performed<T>(items: List<T>, step: Step<T>, rank: Rank, order: Order<T>): List<T> {
  const cells = new ListCells(items);
  perform(cells, items.length, step, rank, order);
  return cells.items;
}

/** Counts the operations on lists, which pay for the copy that starts a history. Heaps with a common past share one. */
interface Account {
  paid: number;
}

const FEWEST_STEPS = 256;

/** A run of versions, each made from the one before. */
class History<T> implements Cells<T> {
  readonly items: T[];
  readonly log: Step<T>[] = [];
  /** How long the log may get. That bounds what a version keeps alive, and pays for the next history's copy. */
  budget: number;
  /** The first versions as lists, as far as they have been asked for. */
  readonly replayed: List<T>[];
  readonly account: Account = { paid: 0 };

  constructor(
    base: List<T>,
    readonly rank: Rank,
    readonly order: Order<T>,
  ) {
    this.items = Array.isArray(base) ? base.slice() : [...base];
    this.budget = base.length + FEWEST_STEPS;
    this.replayed = [base];
  }

  get(index: number): T {
    return this.items[index];
  }
  set(index: number, value: T): void {
    this.items[index] = value;
  }
  grow(value: T): void {
    this.items.push(value);
  }
  shrink(): void {
    this.items.pop();
  }

  /** The newest version's list is the array, which the caller must not keep while the history has a budget. */
  itemsAt(version: number): List<T> {
    const { replayed, log } = this;
    if (version === log.length) return this.items;
    for (let at = replayed.length - 1; at < version; at++)
      replayed.push(performed(replayed[at], log[at], this.rank, this.order));
    return replayed[version];
  }
}

/** The form that crosses threads. */
interface Settled<T> {
  readonly length: number;
  readonly items: List<T>;
  readonly rank: Rank;
  readonly account: Account;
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

  native(): Settled<T> {
    const { length, history } = this;
    return { length, items: [...history.itemsAt(this.number)], rank: history.rank, account: { paid: 0 } };
  }
}

export type Heap<T> = Settled<T> | Version<T>;

export function emptyHeap<T>(isMin: boolean): Heap<T> {
  return { length: 0, items: [], rank: isMin ? "Less" : "Greater", account: { paid: 0 } };
}

export function isMinHeap<T>(heap: Heap<T>): boolean {
  return (heap instanceof Version ? heap.history : heap).rank === "Less";
}

function advanced<T>(history: History<T>, length: number, step: Step<T>): Heap<T> {
  // The log comes first, so that if a comparison panics, the version before is remade and not read from the array.
  const number = history.log.push(step);
  perform(history, length, step, history.rank, history.order);
  return new Version(history.items.length, history, number);
}

function stepped<T>(heap: Heap<T>, step: Step<T>, order: Order<T>): Heap<T> {
  if (heap instanceof Version) {
    const { history, number } = heap;
    if (number === history.log.length && number < history.budget) return advanced(history, heap.length, step);
  }
  return branched(heap, step, order);
}

function branched<T>(heap: Heap<T>, step: Step<T>, order: Order<T>): Heap<T> {
  const { rank, account } = heap instanceof Version ? heap.history : heap;
  const items = heap instanceof Version ? heap.history.itemsAt(heap.number) : heap.items;
  if (heap instanceof Version && items === heap.history.items && heap.history.budget > 0) {
    account.paid = Number.POSITIVE_INFINITY;
    heap.history.budget = 0;
  }
  if (++account.paid > items.length) {
    account.paid = 0;
    return advanced(new History(items, rank, order), items.length, step);
  }
  const next = performed(items, step, rank, order);
  return { length: next.length, items: next, rank, account };
}

export function heapPush<T>(heap: Heap<T>, value: T, order: Order<T>): Heap<T> {
  return stepped(heap, value, order);
}

export function heapPop<T>(heap: Heap<T>, order: Order<T>): Heap<T> {
  return heap.length === 0 ? heap : stepped(heap, POP, order);
}

export function heapTop<T>(heap: Heap<T>): Option<T> {
  if (heap.length === 0) return NONE;
  return some(item(heap instanceof Version ? heap.history.itemsAt(heap.number) : heap.items, 0));
}
