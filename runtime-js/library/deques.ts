/**
 * A persistent deque. Items have fixed positions, and lie in chunks: one at each end, and between them a deque of full
 * chunks. Each level so has a chunk's size fewer items than the last, and an operation seldom goes beyond the first.
 *
 * A cell is written once. A push takes the next cell if no other version has, and else copies the chunk.
 */

const BITS = 4;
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

function single<T>(item: T): Deque<T> {
  const chunk = chunkWith(SIZE / 2, item);
  return { start: SIZE / 2, length: 1, spine: { front: chunk, middle: undefined, back: chunk } };
}

/** A chunk of its own for a version that has the cells from `low` to `high`, of which `cell` is new. */
function copied<T>({ cells }: Chunk<T>, low: number, high: number, cell: number, item: T): Chunk<T> {
  const own = cells.slice();
  own[cell] = item;
  return { cells: own, low, high };
}

export function pushBack<T>(deque: Deque<T>, item: T): Deque<T> {
  const { start, length, spine } = deque;
  const cell = (start + length) & MASK;
  if (spine === undefined || cell === 0 || spine.back.high !== cell) return pushBackSlowly(deque, item);
  spine.back.cells[spine.back.high++] = item;
  return { start, length: length + 1, spine };
}

function pushBackSlowly<T>({ start, length, spine }: Deque<T>, item: T): Deque<T> {
  if (spine === undefined) return single(item);
  const cell = (start + length) & MASK;
  const isAlone = start + length <= SIZE;
  let { front, middle, back } = spine;
  if (cell === 0) {
    if (!isAlone) middle = pushBack(middle ?? emptyDeque(), back);
    back = chunkWith(0, item);
  } else {
    back = copied(back, isAlone ? start : 0, cell + 1, cell, item);
    if (isAlone) front = back;
  }
  return { start, length: length + 1, spine: { front, middle, back } };
}

export function pushFront<T>(deque: Deque<T>, item: T): Deque<T> {
  const { start, length, spine } = deque;
  if (spine === undefined || start === 0 || spine.front.low !== start) return pushFrontSlowly(deque, item);
  spine.front.cells[--spine.front.low] = item;
  return { start: start - 1, length: length + 1, spine };
}

function pushFrontSlowly<T>({ start, length, spine }: Deque<T>, item: T): Deque<T> {
  if (spine === undefined) return single(item);
  const isAlone = start + length <= SIZE;
  let { front, middle, back } = spine;
  if (start === 0) {
    if (!isAlone) middle = pushFront(middle ?? emptyDeque(), front);
    front = chunkWith(MASK, item);
  } else {
    front = copied(front, start - 1, isAlone ? start + length : SIZE, start - 1, item);
    if (isAlone) back = front;
  }
  return { start: (start - 1) & MASK, length: length + 1, spine: { front, middle, back } };
}

/** The deque is not empty, here and below. */
export function frontOf<T>({ start, spine }: Deque<T>): T {
  return (spine as Spine<T>).front.cells[start];
}

export function backOf<T>({ start, length, spine }: Deque<T>): T {
  return (spine as Spine<T>).back.cells[(start + length - 1) & MASK];
}

export function withoutFront<T>({ start, length, spine }: Deque<T>): Deque<T> {
  const rest = length === 1 ? undefined : start === MASK ? withoutFrontChunk(spine as Spine<T>) : spine;
  return { start: (start + 1) & MASK, length: length - 1, spine: rest };
}

function withoutFrontChunk<T>({ middle, back }: Spine<T>): Spine<T> {
  return middle?.spine ? { front: frontOf(middle), middle: withoutFront(middle), back } : { front: back, middle, back };
}

export function withoutBack<T>({ start, length, spine }: Deque<T>): Deque<T> {
  const rest = length === 1 ? undefined : ((start + length) & MASK) === 1 ? withoutBackChunk(spine as Spine<T>) : spine;
  return { start, length: length - 1, spine: rest };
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
