/** V8 aborts the process, past any `catch`, when an array grows a little beyond this. */
const LONGEST_LIST = 100_000_000;

export function listOf(bytes: Uint8Array): number[] {
  if (bytes.length > LONGEST_LIST) throw new RangeError(`${bytes.length} bytes are more than a list can hold`);
  return Array.from(bytes);
}
