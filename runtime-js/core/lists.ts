/** No function here changes a list, but those that say so. They get only lists that nothing else can see. */

import { panic } from "./panics.ts";
import { compareStrings } from "./strings.ts";
import { comparePrimitives, type Int, NONE, type Option, type Ordering, some } from "./values.ts";

/** A fixed-capacity list keeps its limit when it is passed on as a `[T]`. The property is not enumerable. */
export type List<T> = readonly T[] & { readonly $capacity?: Int };

export function outOfBounds(index: Int, length: number): never {
  return panic(`index ${index} out of bounds for length ${length}`);
}

export function at<T>(list: List<T>, index: Int): T {
  return index >= 0 && index < list.length ? list[index as number] : outOfBounds(index, list.length);
}

export function inBounds(index: Int, length: number): number {
  return index >= 0 && index < length ? (index as number) : outOfBounds(index, length);
}

export function listGet<T>(list: List<T>, index: Int): Option<T> {
  return index >= 0 && index < list.length ? some(list[index as number]) : NONE;
}

/** Marks a new array, which nothing else holds yet. */
export function limited<T>(items: T[], capacity: Int | undefined): T[] {
  if (capacity === undefined) return items;
  if (items.length > capacity)
    panic(`fixed-capacity list is full: ${items.length} elements exceed the capacity of ${capacity}`);
  return Object.defineProperty(items, "$capacity", { value: capacity });
}

export function toFixed<T>(list: List<T>, capacity: Int): List<T> {
  return limited(list.slice(), capacity);
}

export function listPush<T>(list: List<T>, value: T): List<T> {
  return limited([...list, value], list.$capacity);
}

/** For the lists that one loop has made for a map, and that nothing else can see until it ends. */
export function noLists(): Set<unknown> {
  return new Set();
}

/** `[...list, value]`, in place if the list is among `own`. */
export function appendOwn<T>(list: List<T>, value: T, own: Set<unknown>): List<T> {
  const grown = own.has(list) ? (list as T[]) : [...list];
  grown.push(value);
  if (grown !== list) own.add(grown);
  return grown;
}

export function pushOwn<T>(list: List<T>, value: T, own: Set<unknown>): List<T> {
  return list.$capacity === undefined ? appendOwn(list, value, own) : listPush(list, value);
}

export function listConcat<T>(list: List<T>, other: List<T>): List<T> {
  return list.concat(other);
}

/** With `inPlace`, it changes the list. */
export function listSet<T>(list: List<T>, index: Int, value: T, inPlace?: boolean): List<T> {
  const position = inBounds(index, list.length);
  const changed = inPlace ? (list as T[]) : limited(list.slice(), list.$capacity);
  changed[position] = value;
  return changed;
}

export function listInsert<T>(list: List<T>, index: Int, value: T): List<T> {
  if (index < 0 || index > list.length) outOfBounds(index, list.length);
  return limited(list.toSpliced(Number(index), 0, value), list.$capacity);
}

export function listRemove<T>(list: List<T>, index: Int): List<T> {
  at(list, index);
  return limited(list.toSpliced(Number(index), 1), list.$capacity);
}

/** Bounds past either end are moved to it. */
export function listSlice<T>(list: List<T>, start: Int, end: Int): List<T> {
  return list.slice(Math.max(0, Number(start)), Math.max(0, Number(end)));
}

/** Stable. */
export function listSort<T>(list: List<T>, compare: (left: T, right: T) => Ordering): List<T> {
  return list.toSorted((left, right) => {
    const { $tag } = compare(left, right);
    return $tag === "Less" ? -1 : $tag === "Greater" ? 1 : 0;
  });
}

/** Whether JavaScript's `<` gives their order, so that they can be sorted with no `Ordering`. */
export function isPlainlyOrdered<T>(list: List<T>, order: { compare(left: T, right: T): Ordering }): boolean {
  const compare: unknown = order.compare;
  if (compare === compareStrings) return list.every((item) => !/[\ud800-\udbff]/.test(item as string));
  return compare === comparePrimitives;
}

function byOperators<T>(left: T, right: T): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

export function sortPlainly<T>(list: List<T>): List<T> {
  if (typeof list[0] === "string") return list.toSorted();
  if (list.length < 100 || !list.every((item) => typeof item === "number" && (item | 0) === item))
    return list.toSorted(byOperators);
  const sorted = new Int32Array(list as List<number>).sort();
  return list.map((_, at) => sorted[at] as T);
}

/** Stable. */
export function sortPlainlyBy<T, K>(list: List<T>, keys: List<K>): List<T> {
  const order = list.map((_, at) => at).sort((left, right) => byOperators(keys[left], keys[right]));
  return order.map((at) => list[at]);
}

// These stand for `list.slice(start)` without making it.

export function suffix<T>(list: List<T>, start: Int): List<T> {
  return start === 0 ? list : list.slice(Number(start));
}

export function atFrom<T>(list: List<T>, start: Int, index: Int): T {
  return list[Number(start) + inBounds(index, Math.max(0, list.length - Number(start)))];
}

export function listGetFrom<T>(list: List<T>, start: Int, index: Int): Option<T> {
  return index < 0 ? NONE : listGet(list, Number(start) + Number(index));
}

/** Only such a list is changed in place, so that the code that does it need not look for a limit. */
export function isUnlimited(list: List<unknown>): boolean {
  return list.$capacity === undefined;
}

// These change the list.

export function insertAt<T>(list: List<T>, index: Int, value: T): void {
  if (index < 0 || index > list.length) outOfBounds(index, list.length);
  (list as T[]).splice(Number(index), 0, value);
}

export function removeAt<T>(list: List<T>, index: Int): void {
  const position = inBounds(index, list.length);
  if (position === list.length - 1) (list as T[]).pop();
  else if (position === 0) (list as T[]).shift();
  else (list as T[]).splice(position, 1);
}

/** `other` may be the list itself. */
export function pushAll<T>(list: List<T>, other: List<T>): void {
  for (let at = 0, end = other.length; at < end; at++) (list as T[]).push(other[at]);
}

export function keepSlice<T>(list: List<T>, start: Int, end: Int): void {
  const items = list as T[];
  if (end === items.length - 1) items.pop();
  else if (end < items.length) items.length = Math.max(0, Number(end));
  if (start === 1) items.shift();
  else if (start > 0) items.splice(0, Number(start));
}
