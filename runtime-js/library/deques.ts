/**
 * A persistent deque. Items have fixed positions, and lie in chunks: one at each end, and between them a deque of full
 * chunks. Each level so has a chunk's size fewer items than the last, and an operation seldom goes beyond the first.
 *
 * A cell is written once. A push takes the next cell if no other version has, and else copies the chunk.
 */

const BITS = 5;
const SIZE = 1 << BITS;
const MASK = SIZE - 1;

interface Chunk<T> {
  readonly cells: T[];
  /** The cells that some version has taken. */
  low: number;
  high: number;
}

/** If all the items are in one chunk, that is both ends. */
interface Spine<T> {
  readonly front: Chunk<T>;
  readonly middle: Deque<Chunk<T>> | undefined;
  readonly back: Chunk<T>;
}

export interface Deque<T> {
  /** The first item's cell in the front chunk. */
  readonly start: number;
  readonly length: number;
  readonly spine: Spine<T> | undefined;
}

export function emptyDeque<T>(): Deque<T> {
  return { start: 0, length: 0, spine: undefined };
}

function chunkWith<T>(cell: number, item: T): Chunk<T> {
  const cells = new Array<T>(SIZE);
  cells[cell] = item;
  return { cells, low: cell, high: cell + 1 };
}

function spineOf<T>(cell: number, item: T): Spine<T> {
  const chunk = chunkWith(cell, item);
  return { front: chunk, middle: undefined, back: chunk };
}

/** A chunk of its own for a version that has the cells from `low` to `high`, of which `cell` is new. */
function copied<T>({ cells }: Chunk<T>, low: number, high: number, cell: number, item: T): Chunk<T> {
  const own = cells.slice();
  own[cell] = item;
  return { cells: own, low, high };
}

// Each operation makes its result in one place, and passes no deque on, so that V8 need not allocate one in between.

export function pushBack<T>({ start, length, spine }: Deque<T>, item: T): Deque<T> {
  const cell = (start + length) & MASK;
  let next = spine;
  if (spine !== undefined && spine.back.high === cell) spine.back.cells[spine.back.high++] = item;
  else next = spine ? withNewBack(start, length, spine, item) : spineOf(cell, item);
  return { start, length: length + 1, spine: next };
}

function withNewBack<T>(start: number, length: number, { front, middle, back }: Spine<T>, item: T): Spine<T> {
  const cell = (start + length) & MASK;
  const isAlone = start + length <= SIZE;
  if (cell === 0)
    return { front, middle: isAlone ? middle : pushBack(middle ?? emptyDeque(), back), back: chunkWith(0, item) };
  const own = copied(back, isAlone ? start : 0, cell + 1, cell, item);
  return { front: isAlone ? own : front, middle, back: own };
}

export function pushFront<T>({ start, length, spine }: Deque<T>, item: T): Deque<T> {
  const cell = (start - 1) & MASK;
  let next = spine;
  if (spine !== undefined && spine.front.low === cell + 1) spine.front.cells[--spine.front.low] = item;
  else next = spine ? withNewFront(start, length, spine, item) : spineOf(cell, item);
  return { start: cell, length: length + 1, spine: next };
}

function withNewFront<T>(start: number, length: number, { front, middle, back }: Spine<T>, item: T): Spine<T> {
  const isAlone = start + length <= SIZE;
  if (start === 0)
    return { front: chunkWith(MASK, item), middle: isAlone ? middle : pushFront(middle ?? emptyDeque(), front), back };
  const own = copied(front, start - 1, isAlone ? start + length : SIZE, start - 1, item);
  return { front: own, middle, back: isAlone ? own : back };
}

/** The deque is not empty, here and in `backOf`. */
export function frontOf<T>({ start, spine }: Deque<T>): T {
  return (spine as Spine<T>).front.cells[start];
}

export function backOf<T>({ start, length, spine }: Deque<T>): T {
  return (spine as Spine<T>).back.cells[(start + length - 1) & MASK];
}

export function withoutFront<T>({ start, length, spine }: Deque<T>): Deque<T> {
  const rest = length <= 1 ? undefined : start === MASK ? withoutFrontChunk(spine as Spine<T>) : spine;
  return { start: (start + 1) & MASK, length: length > 0 ? length - 1 : 0, spine: rest };
}

function withoutFrontChunk<T>({ middle, back }: Spine<T>): Spine<T> {
  return middle?.spine ? { front: frontOf(middle), middle: withoutFront(middle), back } : { front: back, middle, back };
}

export function withoutBack<T>({ start, length, spine }: Deque<T>): Deque<T> {
  const rest = length <= 1 ? undefined : ((start + length) & MASK) === 1 ? withoutBackChunk(spine as Spine<T>) : spine;
  return { start, length: length > 0 ? length - 1 : 0, spine: rest };
}

function withoutBackChunk<T>({ front, middle }: Spine<T>): Spine<T> {
  return middle?.spine ? { front, middle: withoutBack(middle), back: backOf(middle) } : { front, middle, back: front };
}

/** The index is in bounds. */
export function dequeItem<T>({ start, length, spine }: Deque<T>, index: number): T {
  const { front, middle, back } = spine as Spine<T>;
  const number = (start + index) >>> BITS;
  const isLast = number === (start + length - 1) >>> BITS;
  const chunk = number === 0 ? front : isLast ? back : dequeItem(middle as Deque<Chunk<T>>, number - 1);
  return chunk.cells[(start + index) & MASK];
}

export function dequeItems<T>({ start, length, spine }: Deque<T>): readonly T[] {
  if (spine === undefined) return [];
  const chunks = [spine.front, ...(spine.middle ? dequeItems(spine.middle) : []), spine.back];
  const items: T[] = [];
  for (let at = start; at < start + length; at++) items.push(chunks[at >>> BITS].cells[at & MASK]);
  return items;
}
