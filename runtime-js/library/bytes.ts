import { type Int, native, toByte } from "../core.ts";

/** A value of a type with the prelude's `Bytes`. */
export type Bytes = string | readonly Int[];

export function bytesOf(data: Bytes): Uint8Array {
  if (typeof data === "string") return new TextEncoder().encode(data);
  const items = native(data);
  const bytes = new Uint8Array(items.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = toByte(items[at]);
  return bytes;
}

/** Several times as fast as `Array.from`, which goes through an iterator. */
export function listOfBytes(bytes: Uint8Array): readonly number[] {
  const list = new Array<number>(bytes.length);
  for (let at = 0; at < bytes.length; at++) list[at] = bytes[at];
  return list;
}
