// The primitives of std.crypto.
import { type Int, NONE, type Option, panic, some } from "./core.ts";
import { builtin, NEEDS_NODE } from "./library/builtins.ts";
import { type Bytes, bytesOf, listOfBytes } from "./library/bytes.ts";
import { type Algorithm, blockSizeOf, portableDigest } from "./library/digests.ts";

type HashAlgorithm = Readonly<{ $tag: "Sha256" | "Sha512" | "Sha1" | "Md5" }>;

function nameOf({ $tag }: HashAlgorithm): Algorithm {
  return $tag.toLowerCase() as Algorithm;
}

function digestOf(algorithm: Algorithm, message: Uint8Array): Uint8Array {
  return builtin("crypto")?.createHash(algorithm).update(message).digest() ?? portableDigest(algorithm, message);
}

export function digest(data: Bytes, algorithm: HashAlgorithm): readonly number[] {
  return listOfBytes(digestOf(nameOf(algorithm), bytesOf(data)));
}

/** RFC 2104. */
export function authenticate(key: Bytes, data: Bytes, algorithm: HashAlgorithm): readonly number[] {
  const name = nameOf(algorithm);
  const size = blockSizeOf(name);
  const given = bytesOf(key);
  const short = given.length > size ? digestOf(name, given) : given;
  const keyed = (pad: number, message: Uint8Array): Uint8Array => {
    const whole = new Uint8Array(size + message.length);
    for (let at = 0; at < size; at++) whole[at] = (short[at] ?? 0) ^ pad;
    whole.set(message, size);
    return digestOf(name, whole);
  };
  return listOfBytes(keyed(0x5c, keyed(0x36, bytesOf(data))));
}

export function isSameSecret(left: Bytes, right: Bytes): boolean {
  const [first, second] = [bytesOf(left), bytesOf(right)];
  if (first.length !== second.length) return false;
  const host = builtin("crypto");
  if (host) return host.timingSafeEqual(first, second);
  return first.reduce((difference, byte, at) => difference | (byte ^ second[at]), 0) === 0;
}

/** `getRandomValues` refuses to fill more at once. */
const LONGEST_DRAW = 65536;

export function secureBytes(count: Int): readonly number[] {
  const bytes = new Uint8Array(count < 0 ? panic(`cannot draw ${count} random bytes`) : Number(count));
  for (let at = 0; at < bytes.length; at += LONGEST_DRAW) crypto.getRandomValues(bytes.subarray(at, at + LONGEST_DRAW));
  return listOfBytes(bytes);
}

/** A stored hash names its own costs, so a forged one must not be able to ask for all the memory. */
const MOST_MEMORY = 2 ** 30;

/** RFC 7914. `None` if the costs are out of range. */
export function scrypt(
  password: string,
  salt: Bytes,
  length: Int,
  [logN, r, p]: readonly [Int, Int, Int],
): Option<readonly number[]> {
  const { scryptSync } = builtin("crypto") ?? panic(`deriving a key from a password ${NEEDS_NODE}`);
  const costs = { N: 2 ** Number(logN), r: Number(r), p: Number(p), maxmem: MOST_MEMORY };
  const seasoning = bytesOf(salt);
  try {
    return some(listOfBytes(scryptSync(password, seasoning, Number(length), costs)));
  } catch (error) {
    if (error instanceof RangeError) return NONE;
    throw error;
  }
}
