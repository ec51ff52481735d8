import type { Int } from "./values.ts";

/** One that JavaScript or another package made may have no depth. */
type Layered = Readonly<{ __depth?: Int }>;

/** So many adapters take little of the stack, and only a loop makes more. */
const DEEPEST = 48;

export function isDeep(iter: Layered): boolean {
  return (iter.__depth ?? 0) > DEEPEST;
}

export function depthOver(iter: Layered, other: Layered): number {
  return Math.max(Number(iter.__depth ?? 0), Number(other.__depth ?? 0)) + 1;
}
