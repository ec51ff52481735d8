import type { Cell } from "../core.ts";

export function writeCell<T>(cell: Cell<T>, value: T): void {
  cell.value = value;
}
