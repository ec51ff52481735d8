/** A sequence as a balanced tree that never changes. Each operation takes logarithmic time, however it is shared. */

interface Leaf<T> {
  readonly size: number;
  readonly height: 0;
  readonly items: readonly T[];
}

interface Branch<T> {
  readonly size: number;
  readonly height: number;
  readonly items: undefined;
  readonly left: Rope<T>;
  readonly right: Rope<T>;
}

export type Rope<T> = Leaf<T> | Branch<T>;

const WIDEST_LEAF = 32;

function branch<T>(left: Rope<T>, right: Rope<T>): Rope<T> {
  const height = Math.max(left.height, right.height) + 1;
  return { size: left.size + right.size, height, items: undefined, left, right };
}

export function ropeOf<T>(items: readonly T[], start = 0, end = items.length): Rope<T> {
  if (end - start <= WIDEST_LEAF) return { size: end - start, height: 0, items: items.slice(start, end) };
  const middle = (start + end) >>> 1;
  return branch(ropeOf(items, start, middle), ropeOf(items, middle, end));
}

/** The two sides' heights may differ by two, which one or two rotations mend. */
function balanced<T>(left: Rope<T>, right: Rope<T>): Rope<T> {
  if (!left.items && left.height > right.height + 1) {
    const inner = left.right;
    return inner.items || left.left.height >= inner.height
      ? branch(left.left, branch(inner, right))
      : branch(branch(left.left, inner.left), branch(inner.right, right));
  }
  if (right.items || right.height <= left.height + 1) return branch(left, right);
  const inner = right.left;
  return inner.items || right.right.height >= inner.height
    ? branch(branch(left, inner), right.right)
    : branch(branch(left, inner.left), branch(inner.right, right.right));
}

export function joined<T>(left: Rope<T>, right: Rope<T>): Rope<T> {
  if (left.size === 0 || right.size === 0) return left.size === 0 ? right : left;
  if (!left.items && left.height > right.height + 1) return balanced(left.left, joined(left.right, right));
  if (!right.items && right.height > left.height + 1) return balanced(joined(left, right.left), right.right);
  return branch(left, right);
}

/** At least `count` times the value. Its halves are one tree, so it takes logarithmic time. */
export function repeated<T>(value: T, count: number): Rope<T> {
  let rope = ropeOf(new Array<T>(WIDEST_LEAF).fill(value));
  while (rope.size < count) rope = branch(rope, rope);
  return rope;
}

export function itemOf<T>(whole: Rope<T>, index: number): T {
  let rope = whole;
  let at = index;
  while (!rope.items) {
    const { left } = rope;
    rope = at < left.size ? left : rope.right;
    if (at >= left.size) at -= left.size;
  }
  return rope.items[at];
}

/** Takes out the item at `index` if `removed` is 1, and puts `added` there. */
export function spliced<T>(rope: Rope<T>, index: number, removed: 0 | 1, added: readonly T[]): Rope<T> {
  if (rope.items) {
    const items = rope.items.toSpliced(index, removed, ...added);
    return items.length > WIDEST_LEAF ? ropeOf(items) : { size: items.length, height: 0, items };
  }
  const { left, right } = rope;
  return index < left.size
    ? joined(spliced(left, index, removed, added), right)
    : joined(left, spliced(right, index - left.size, removed, added));
}

export function itemsOf<T>(rope: Rope<T>, start: number, end: number, out: T[] = []): T[] {
  if (rope.items) for (let at = Math.max(0, start); at < Math.min(end, rope.size); at++) out.push(rope.items[at]);
  else {
    const middle = rope.left.size;
    if (start < middle) itemsOf(rope.left, start, end, out);
    if (end > middle) itemsOf(rope.right, start - middle, end - middle, out);
  }
  return out;
}
