/** A long list that has been updated or cut: a window on one version of an array, or on a rope. */
import { Handle, madeFrom } from "./native.ts";
import { itemOf, itemsOf, joined, type Rope, repeated, spliced } from "./rope.ts";
import type { Int } from "./values.ts";
import { Versions } from "./versions.ts";

/** To copy this many items costs no more than the books that would avoid it. */
export const CHEAP_COPY = 128;

export class Window<T> extends Handle {
  // The first three change when the window moves to other storage, which leaves its items as they are.
  declare versions: Versions<T>;
  declare version: number | Rope<T>;
  declare start: number;
  declare length: number;
  /** Only a `FixedWindow` has it. */
  declare readonly $capacity?: Int;

  constructor(versions: Versions<T>, version: number | Rope<T>, start: number, length: number) {
    super();
    this.versions = versions;
    this.version = version;
    this.start = start;
    this.length = length;
  }

  /** No index is checked here. */
  item(index: number): T {
    const { versions } = this;
    return versions.current === this.version ? versions.items[this.start + index] : this.distantItem(index);
  }

  updated(index: number, value: T): Window<T> {
    const { versions } = this;
    if (versions.current !== this.version || versions.log.length >= versions.budget) this.toWrite();
    return this.written(index, value, 0, this.length);
  }

  pushed(value: T): Window<T> {
    const { versions, start, length } = this;
    const { items } = versions;
    // No version has that cell, so all can share it.
    if (start + length === items.length && items.length < versions.limit) {
      items.push(value);
      return new Window(versions, this.version, start, length + 1);
    }
    const rope = this.toWrite();
    if (rope && this.start + length === rope.size) return this.splicedAt(length, 0, [value]);
    if (rope || this.start + length < this.versions.items.length) return this.written(length, value, 0, length + 1);
    if (this.versions.items.length >= this.versions.limit) this.move(0);
    return this.pushed(value);
  }

  prepended(value: T): Window<T> {
    if (!this.toWrite() && this.start === 0) this.move((this.length >>> 1) + 16);
    const { versions, version, start, length } = this;
    if (start === 0) return this.splicedAt(0, 0, [value]);
    if (typeof version !== "number" || start > versions.front) return this.written(-1, value, -1, length + 1);
    versions.items[--versions.front] = value;
    return new Window(versions, version, start - 1, length + 1);
  }

  /** An array would have to move all that follows, so this is done on a rope. */
  splicedAt(index: number, removed: 0 | 1, added: readonly T[]): Window<T> {
    const rope = spliced(this.freeze(), this.start + index, removed, added);
    return new Window(this.versions, rope, this.start, this.length - removed + added.length);
  }

  part(start: number, end: number): Window<T> {
    return new Window(this.versions, this.version, this.start + start, end - start);
  }

  /** Takes in the cells up to `length`. It is for windows that always end where the used cells do: the rest are blank. */
  widen(length: number, blank: T): void {
    const rope = this.toWrite();
    const end = this.start + length;
    if (!rope) for (const { items } = this.versions; items.length < end; ) items.push(blank);
    else if (rope.size < end) this.version = joined(rope, repeated(blank, end - rope.size));
    this.length = length;
  }

  copy(start = 0, end = this.length): T[] {
    const rope = this.toRead();
    const offset = this.start;
    return rope ? itemsOf(rope, offset + start, offset + end) : this.versions.items.slice(offset + start, offset + end);
  }

  /** The window then looks at the copy, so that asking again costs nothing. */
  native(): readonly T[] {
    const { items, budget } = this.versions;
    const { $capacity } = items as { $capacity?: Int };
    if (budget === 0 && items.length === this.length && $capacity === this.$capacity) return items;
    const copy = withCapacity(this.copy(), this.$capacity);
    this.lookAt(new Versions(copy, 0, false), 0, 0);
    return copy;
  }

  [Symbol.iterator](): Iterator<T> {
    return new Items(this);
  }

  /** After `toWrite`. `offset` and `length` say where the new window lies. */
  private written(index: number, value: T, offset: number, length: number): Window<T> {
    const { versions, version, start } = this;
    const next =
      typeof version === "number" ? versions.write(start + index, value) : spliced(version, start + index, 1, [value]);
    return new Window(versions, next, start + offset, length);
  }

  private distantItem(index: number): T {
    const rope = this.toRead();
    return rope ? itemOf(rope, this.start + index) : this.versions.items[this.start + index];
  }

  /** Gives the window's rope, or else makes its array hold its version. */
  private toRead(): Rope<T> | undefined {
    const { versions, version } = this;
    if (versions.current === version) return undefined;
    if (typeof version === "number" && !versions.ropes) {
      versions.reroot(version);
      // Two versions that are read in turn would walk back and forth for ever.
      return versions.work > versions.budget ? this.move(0) : undefined;
    }
    const rope = this.freeze();
    // So many operations have paid for an array, which is faster if the sharing has passed.
    if (++versions.work <= this.length + CHEAP_COPY) return rope;
    versions.work = 0;
    this.lookAt(new Versions(itemsOf(rope, this.start, this.start + this.length), 0, true), 0, 0);
    return undefined;
  }

  /** The same, and the array can take a write. */
  private toWrite(): Rope<T> | undefined {
    const rope = this.toRead();
    const { versions } = this;
    if (rope || versions.log.length < versions.budget) return rope;
    if (versions.budget > 0 || versions.items.length <= CHEAP_COPY) return this.move(0);
    const whole = madeFrom(versions, ({ items }) => windowOver(items.slice()));
    whole.toWrite();
    this.lookAt(whole.versions, whole.version, whole.start + this.start);
    return typeof this.version === "number" ? undefined : this.version;
  }

  /** From the current version to an array of its own, with `room` before it. If too many have done that, to a rope. */
  private move(room: number): Rope<T> | undefined {
    const { versions, start } = this;
    if (versions.items.length > CHEAP_COPY && versions.moves-- <= 0) return this.freeze();
    const items = versions.items.slice(start, start + this.length);
    this.lookAt(new Versions(room > 0 ? new Array<T>(room).fill(items[0]).concat(items) : items, room, true), 0, room);
    return undefined;
  }

  private freeze(): Rope<T> {
    if (typeof this.version === "number") this.version = this.versions.ropeFor(this.version);
    return this.version;
  }

  private lookAt(versions: Versions<T>, version: number | Rope<T>, start: number): void {
    this.versions = versions;
    this.version = version;
    this.start = start;
  }
}

export class FixedWindow<T> extends Window<T> {
  declare readonly $capacity: Int;

  constructor({ versions, version, start, length }: Window<T>, capacity: Int) {
    super(versions, version, start, length);
    this.$capacity = capacity;
  }
}

class Items<T> implements Iterator<T> {
  declare window: Window<T>;
  declare index: number;

  constructor(window: Window<T>) {
    this.window = window;
    this.index = 0;
  }

  // V8 makes no object for the result if just one literal gives it.
  next(): IteratorResult<T> {
    const done = this.index >= this.window.length;
    return { done, value: done ? undefined : this.window.item(this.index++) } as IteratorResult<T>;
  }
}

/** Marks a new array, which nothing else holds yet. The property is not enumerable. */
export function withCapacity<T>(items: T[], capacity: Int | undefined): T[] {
  return capacity === undefined ? items : Object.defineProperty(items, "$capacity", { value: capacity });
}

/** Takes over an array that nothing else can see. */
export function windowOver<T>(items: T[]): Window<T> {
  return new Window(new Versions(items, 0, true), 0, 0, items.length);
}

/** A window on an array that others can see. All windows on one array share the one copy that updates go to. */
export function windowOn<T>(items: readonly T[]): Window<T> {
  const borrow = (): Versions<T> => new Versions(items as T[], 0, false);
  return new Window(items.length <= CHEAP_COPY ? borrow() : madeFrom(items, borrow), 0, 0, items.length);
}
