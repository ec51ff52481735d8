/** Sorting. The lists here are native arrays, and are not changed. */
import { compareStrings } from "./strings.ts";
import { comparePrimitives, type Ordering } from "./values.ts";

/** Stable. */
export function listSort<T>(list: readonly T[], compare: (left: T, right: T) => Ordering): readonly T[] {
  return list.toSorted((left, right) => {
    const { $tag } = compare(left, right);
    return $tag === "Less" ? -1 : $tag === "Greater" ? 1 : 0;
  });
}

/** Whether JavaScript's `<` gives their order, so that they can be sorted with no `Ordering`. */
export function isPlainlyOrdered<T>(list: readonly T[], order: { compare(left: T, right: T): Ordering }): boolean {
  const compare: unknown = order.compare;
  if (compare === compareStrings) return list.every((item) => !/[\ud800-\udbff]/.test(item as string));
  return compare === comparePrimitives;
}

function byOperators<T>(left: T, right: T): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

export function sortPlainly<T>(list: readonly T[]): readonly T[] {
  if (typeof list[0] === "string") return list.toSorted();
  if (list.length < 100 || !list.every((item) => typeof item === "number" && (item | 0) === item))
    return list.toSorted(byOperators);
  const sorted = new Int32Array(list as readonly number[]).sort();
  return list.map((_, at) => sorted[at] as T);
}

/** Stable. */
export function sortPlainlyBy<T, K>(list: readonly T[], keys: readonly K[]): readonly T[] {
  const order = list.map((_, at) => at).sort((left, right) => byOperators(keys[left], keys[right]));
  return order.map((at) => list[at]);
}
