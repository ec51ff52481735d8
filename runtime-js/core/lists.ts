/**
 * A list is a native array, or a `Window` that stands in for one: it has `length` and can be iterated, and all else
 * goes through these functions. A short list is copied on update. No function changes a list, but the last few.
 */
import { panic } from "./panics.ts";
import { type Int, NONE, type Option, some } from "./values.ts";
import { CHEAP_COPY, FixedWindow, type Window, windowOn, windowOver, withCapacity } from "./windows.ts";

/** A fixed-capacity list keeps its limit when it is passed on as a `[T]`. */
export type List<T> = readonly T[] & { readonly $capacity?: Int };

type Either<T> = List<T> | Window<T>;

const SHORT = 16;

/** Up to this length, moving the items after an index is quicker than a rope. */
const CHEAP_SPLICE = 1024;

const isNative = Array.isArray as <T>(list: Either<T>) => list is List<T>;

function windowOf<T>(list: Either<T>): Window<T> {
  return isNative(list) ? windowOn(list) : list;
}

/** For an update, which would copy a borrowed array of this length anyway. */
function toUpdate<T>(list: Either<T>): Window<T> {
  return isNative(list) && list.length <= CHEAP_COPY ? windowOver(list.slice()) : windowOf(list);
}

function copyOf<T>(list: Either<T>, start?: number, end?: number): T[] {
  return isNative(list) ? list.slice(start, end) : list.copy(start, end);
}

function itemsIn<T>(list: Either<T>): readonly T[] {
  return isNative(list) ? list : list.copy();
}

/** Marks a new list, which nothing else holds yet. */
export function limited<T>(list: T[], capacity: Int | undefined): T[];
export function limited<T>(list: T[] | Window<T>, capacity: Int | undefined): List<T>;
export function limited<T>(list: T[] | Window<T>, capacity: Int | undefined): List<T> {
  if (capacity === undefined) return list as List<T>;
  if (list.length > capacity)
    panic(`fixed-capacity list is full: ${list.length} elements exceed the capacity of ${capacity}`);
  return (Array.isArray(list) ? withCapacity(list, capacity) : new FixedWindow(list, capacity)) as List<T>;
}

function unlimited<T>(list: Either<T>): T[] | Window<T> {
  return list.length <= SHORT ? copyOf(list) : windowOf(list).part(0, list.length);
}

export function toFixed<T>(list: List<T>, capacity: Int): List<T> {
  return limited(unlimited(list), capacity);
}

export function outOfBounds(index: Int, length: number): never {
  return panic(`index ${index} out of bounds for length ${length}`);
}

export function inBounds(index: Int, length: number): number {
  return index >= 0 && index < length ? (index as number) : outOfBounds(index, length);
}

/** The index must be in bounds. */
export function item<T>(list: List<T>, index: Int): T {
  return isNative(list) ? list[index as number] : (list as Window<T>).item(index as number);
}

export function at<T>(list: List<T>, index: Int): T {
  if (isNative(list))
    return index >= 0 && index < list.length ? list[index as number] : outOfBounds(index, list.length);
  const window: Window<T> = list;
  return window.item(inBounds(index, window.length));
}

/** `undefined` if the index is out of bounds. */
export function listFind<T>(list: List<T>, index: Int): T | undefined {
  return index >= 0 && index < list.length ? item(list, index) : undefined;
}

export function listGet<T>(list: List<T>, index: Int): Option<T> {
  return index >= 0 && index < list.length ? some(item(list, index)) : NONE;
}

export function listIncludes<T>(list: List<T>, value: T): boolean {
  if (isNative(list)) return list.includes(value);
  for (const one of list as Window<T>) if (one === value) return true;
  return false;
}

export function listSet<T>(list: List<T>, index: Int, value: T): List<T> {
  const position = inBounds(index, list.length);
  if (!isNative(list) || list.length > SHORT) return limited(toUpdate(list).updated(position, value), list.$capacity);
  const copy = list.slice();
  copy[position] = value;
  return limited(copy, list.$capacity);
}

/** `[...list, value]` would make an array with room to spare, and take several times as long. */
function pushed<T>(list: Either<T>, value: T): T[] | Window<T> {
  if (!isNative(list)) return list.pushed(value);
  const { length } = list;
  if (length === 0) return [value];
  if (length === 1) return [list[0], value];
  if (length === 2) return [list[0], list[1], value];
  if (length >= SHORT) return toUpdate(list).pushed(value);
  const copy = new Array<T>(length + 1);
  for (let at = 0; at < length; at++) copy[at] = list[at];
  copy[length] = value;
  return copy;
}

export function listPush<T>(list: List<T>, value: T): List<T> {
  return limited(pushed(list, value), list.$capacity);
}

/** It costs the length of the shorter. The result has no limit. */
export function listConcat<T>(list: List<T>, other: List<T>): List<T> {
  if (other.length === 1) return pushed(list, item(other, 0)) as List<T>;
  const [shorter, longer] = list.length < other.length ? [list, other] : [other, list];
  if (shorter.length === 0) return longer.$capacity === undefined ? longer : (unlimited(longer) as List<T>);
  if (longer.length < SHORT + 4 * shorter.length) return itemsIn(list).concat(itemsIn(other));
  // The two may be versions of one array, between which each read and write would walk.
  const added = copyOf(shorter);
  let window = toUpdate(longer);
  if (longer === list) for (const value of added) window = window.pushed(value);
  else for (const value of added.reverse()) window = window.prepended(value);
  return window as Either<T> as List<T>;
}

export function listInsert<T>(list: List<T>, index: Int, value: T): List<T> {
  const { length, $capacity } = list;
  if (index < 0 || index > length) outOfBounds(index, length);
  if (index === length) return listPush(list, value);
  if (index === 0 && length >= SHORT) return limited(toUpdate(list).prepended(value), $capacity);
  if (length > CHEAP_SPLICE) return limited(windowOf(list).splicedAt(index as number, 0, [value]), $capacity);
  return limited(itemsIn(list).toSpliced(index as number, 0, value), $capacity);
}

export function listRemove<T>(list: List<T>, index: Int): List<T> {
  const { length, $capacity } = list;
  const position = inBounds(index, length);
  if (position === 0) return limited(cut(list, 1, length), $capacity);
  if (position === length - 1) return limited(cut(list, 0, position), $capacity);
  if (length > CHEAP_SPLICE) return limited(windowOf(list).splicedAt(position, 1, []), $capacity);
  return limited(itemsIn(list).toSpliced(position, 1), $capacity);
}

/**
 * A part that is at most half of its array is copied, so that it does not keep the whole alive. Halving converges, so
 * taking tails one by one stays linear. The allowance does the same for many slices of one list.
 */
function cut<T>(list: Either<T>, start: number, end: number): T[] | Window<T> {
  const length = end - start;
  if (length <= 0) return [];
  if (length <= 2) return length === 1 ? [item(list as List<T>, start)] : pairAt(list as List<T>, start);
  if (length <= SHORT || (length <= CHEAP_COPY && 2 * length <= list.length + 1)) return copyOf(list, start, end);
  const window = windowOf(list);
  const { versions } = window;
  if (2 * length > versions.items.length + 1 || length > versions.allowance) return window.part(start, end);
  versions.allowance -= length;
  return window.copy(start, end);
}

function pairAt<T>(list: List<T>, start: number): T[] {
  return [item(list, start), item(list, start + 1)];
}

/** Bounds past either end are moved to it. The result has no limit. */
export function listSlice<T>(list: List<T>, start: Int, end: Int = list.length): List<T> {
  const { length } = list;
  return cut(list, start > 0 ? Number(start) : 0, end < length ? Number(end) : length) as List<T>;
}

// These change the list, which is a native array that nothing else can see.

export function insertAt<T>(list: List<T>, index: Int, value: T): void {
  if (index < 0 || index > list.length) outOfBounds(index, list.length);
  (list as T[]).splice(Number(index), 0, value);
}

/** `other` may be the list itself. */
export function pushAll<T>(list: List<T>, other: List<T>): void {
  for (let at = 0, end = other.length; at < end; at++) (list as T[]).push(item(other, at));
}

export function truncateList<T>(list: List<T>, end: Int): void {
  const items = list as T[];
  if (end === items.length - 1) items.pop();
  else if (end < items.length) items.length = end > 0 ? Number(end) : 0;
}
