/** No function here changes the list that it is given. */
import { panic } from "./panics.ts";
import { type Int, NONE, type Option, type Ordering, some } from "./values.ts";

/** A fixed-capacity list keeps its limit when it is passed on as a `[T]`. The property is not enumerable. */
export type List<T> = readonly T[] & { readonly $capacity?: Int };

export function outOfBounds(index: Int, length: number): never {
  return panic(`index ${index} out of bounds for length ${length}`);
}

export function at<T>(list: List<T>, index: Int): T {
  return index >= 0 && index < list.length ? list[index as number] : outOfBounds(index, list.length);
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

export function listConcat<T>(list: List<T>, other: List<T>): List<T> {
  return list.concat(other);
}

export function listSet<T>(list: List<T>, index: Int, value: T): List<T> {
  at(list, index);
  return limited(list.with(Number(index), value), list.$capacity);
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
