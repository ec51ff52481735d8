// The generators of std.math.rand.
import { canonical, type Int, panic } from "./core.ts";

/** Gives 32 random bits, unsigned. */
type Source = () => number;

const WORD = 2 ** 32;
const pool = new Uint32Array(256);
let unread = 0;

function system(): number {
  if (unread === 0) unread = crypto.getRandomValues(pool).length;
  return pool[--unread];
}

export function systemSource(): Source {
  return system;
}

/** xoshiro128**, whose state comes from two steps of SplitMix64. Programs rely on the sequence: it never changes. */
export function seededSource(seed: Int): Source {
  let [a, b, c, d] = [1n, 2n].flatMap((step) => {
    let mixed = BigInt.asUintN(64, BigInt(seed) + step * 0x9e3779b97f4a7c15n);
    mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 30n)) * 0xbf58476d1ce4e5b9n);
    mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
    mixed ^= mixed >> 31n;
    return [mixed, mixed >> 32n].map((half) => Number(BigInt.asIntN(32, half)));
  });
  const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
  return () => {
    const result = Math.imul(rotated(Math.imul(b, 5), 7), 9) >>> 0;
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotated(d, 11);
    return result;
  };
}

export function nextFloat(source: Source): number {
  return ((source() >>> 11) * WORD + source()) / 2 ** 53;
}

/** Draws again rather than use the last, incomplete run of values, which would favour the low ones. */
export function nextInt(source: Source, min: Int, max: Int): Int {
  if (min > max) panic(`there is no int from ${min} to ${max}`);
  if (typeof min === "number" && typeof max === "number" && max - min < WORD) {
    const count = max - min + 1;
    let drawn = source();
    while (drawn >= WORD - (WORD % count)) drawn = source();
    return min + (drawn % count);
  }
  const count = BigInt(max) - BigInt(min) + 1n;
  for (;;) {
    const drawn = (BigInt(source()) << 32n) | BigInt(source());
    if (drawn < 2n ** 64n - (2n ** 64n % count)) return canonical(BigInt(min) + (drawn % count));
  }
}
