/**
 * Many versions of an array in one native array (Baker's rerooting). The array holds one version, and a log has the one
 * cell by which each version differs from its parent. So a program that goes on with the newest version pays a write and
 * a line of the log for each update, and one that goes back pays for the steps in between.
 */
import { type Rope, ropeOf, spliced } from "./rope.ts";

/** A version is the length that the log had when it was made. Its line is its parent, an index and a value. */
const LINE = 3;

const FROZEN = -1;

export class Versions<T> {
  // `declare` keeps the fields from starting as `undefined`, after which V8 would not store them as small integers.
  declare items: T[];
  /** The version that `items` holds. */
  declare current: number;
  /** A line's value is that of the side on which `items` is not. */
  declare log: unknown[];
  /** How long the log may get. That bounds what an old version keeps alive, and pays for the copy that follows. */
  declare budget: number;
  /** How long `items` may get, for the same reasons. */
  declare limit: number;
  /** The cells before this one are room for prepending, and are in no version. */
  declare front: number;
  /** The steps walked between versions, or once frozen, the operations on ropes. */
  declare work: number;
  /** How many times a version may yet move to an array of its own. */
  declare moves: number;
  /** How many items slices may yet copy out. */
  declare allowance: number;
  /** Each version as a rope, once the array has been given up. */
  declare ropes: Map<number, Rope<T>> | undefined;

  /** With `isOwn` false, others can see the array. It then has no budget, and is never written to. */
  constructor(items: T[], front: number, isOwn: boolean) {
    this.items = items;
    this.current = 0;
    this.log = [];
    this.budget = isOwn ? LINE * ((items.length >>> 1) + 64) : 0;
    this.limit = isOwn ? 4 * items.length + 256 : 0;
    this.front = front;
    this.work = 0;
    this.moves = 4;
    this.allowance = 2 * items.length;
    this.ropes = undefined;
  }

  /** Makes a child of the current version, which becomes the current one. */
  write(index: number, value: T): number {
    const { items } = this;
    const version = this.log.push(this.current, index, items[index]);
    items[index] = value;
    this.current = version;
    return version;
  }

  /** Makes `items` hold this version. A child's number is above its parent's, which is how the two paths meet. */
  reroot(version: number): void {
    let pending: number[] | undefined;
    for (let from = this.current, to = version; from !== to; ) {
      if (from > to) from = this.exchange(from);
      else {
        pending ??= [];
        pending.push(to);
        to = this.log[to - LINE] as number;
      }
    }
    while (pending?.length) this.exchange(pending.pop() as number);
    this.current = version;
  }

  /** Steps between a version and its parent, in either direction, and gives the parent. */
  private exchange(version: number): number {
    const { items, log } = this;
    const index = log[version - 2] as number;
    const value = items[index];
    items[index] = log[version - 1] as T;
    log[version - 1] = value;
    this.work++;
    return log[version - LINE] as number;
  }

  /**
   * The version as a rope. The first call gives up the array for good: it is for versions that are used in such an
   * order that walking and copying would take more than logarithmic time.
   */
  ropeFor(version: number): Rope<T> {
    if (!this.ropes) {
      this.reroot(0);
      this.ropes = new Map([[0, ropeOf(this.items)]]);
      this.items = [];
      this.current = FROZEN;
      this.work = 0;
    }
    const { log, ropes } = this;
    const pending: number[] = [];
    let known = version;
    for (; !ropes.has(known); known = log[known - LINE] as number) pending.push(known);
    let rope = ropes.get(known) as Rope<T>;
    for (const next of pending.reverse()) {
      rope = spliced(rope, log[next - 2] as number, 1, [log[next - 1] as T]);
      ropes.set(next, rope);
    }
    return rope;
  }
}
