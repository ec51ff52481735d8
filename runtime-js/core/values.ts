/** The shapes of Ori's values, and of the dictionaries that stand for trait bounds. */

/** A `number` while it is a safe integer, and a `bigint` beyond. Never `-0`. */
export type Int = number | bigint;
export type Option<T> = { readonly $tag: "Some"; readonly value: T } | { readonly $tag: "None" };
export type Result<T, E> = { readonly $tag: "Ok"; readonly value: T } | { readonly $tag: "Err"; readonly error: E };
export type Ordering = { readonly $tag: "Less" | "Equal" | "Greater" };

export interface Hashable<T> {
  hash(value: T): Int;
  equals(left: T, right: T): boolean;
}

export const NONE: Option<never> = { $tag: "None" };
export const LESS: Ordering = { $tag: "Less" };
export const EQUAL: Ordering = { $tag: "Equal" };
export const GREATER: Ordering = { $tag: "Greater" };

export function some<T>(value: T): Option<T> {
  return { $tag: "Some", value };
}

/**
 * V8 inlines a method only if it knows it from the object's hidden class, which is so for a prototype's. Plain
 * dictionaries of one trait would all share a class, and calls through them would take several times as long.
 */
export function dictionary<Methods extends object>(methods: Methods): Methods {
  return Object.assign(Object.create(methods), { $methods: methods });
}

export function comparePrimitives<T extends Int | boolean | string>(left: T, right: T): Ordering {
  return left < right ? LESS : left > right ? GREATER : EQUAL;
}
