/**
 * SHA-1 and SHA-2 by FIPS 180-4, and MD5 by RFC 1321, for hosts without `node:crypto`. A browser's own digests give
 * promises, which would make every function that hashes suspend.
 */

export type Algorithm = "sha256" | "sha512" | "sha1" | "md5";

export function blockSizeOf(algorithm: Algorithm): number {
  return algorithm === "sha512" ? 128 : 64;
}

/** The message, a one bit, zeros, and the message's length in bits, in whole blocks. */
function padded(message: Uint8Array, blockSize: number, isLittleEndian = false): DataView {
  const bytes = new Uint8Array(Math.ceil((message.length + 1 + blockSize / 8) / blockSize) * blockSize);
  bytes.set(message);
  bytes[message.length] = 0x80;
  const view = new DataView(bytes.buffer);
  view.setBigUint64(bytes.length - 8, BigInt(message.length) * 8n, isLittleEndian);
  return view;
}

function bytesOfWords(words: Int32Array, isLittleEndian = false): Uint8Array {
  const view = new DataView(new ArrayBuffer(words.length * 4));
  for (const [at, word] of words.entries()) view.setInt32(at * 4, word, isLittleEndian);
  return new Uint8Array(view.buffer);
}

function addTo(state: Int32Array, words: readonly number[]): void {
  for (const [at, word] of words.entries()) state[at] += word;
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** The first 64 bits of the fraction of each of the first primes' square or cube roots. */
function rootFractions(count: number, degree: bigint): bigint[] {
  const primes: bigint[] = [];
  for (let next = 2n; primes.length < count; next++) if (primes.every((prime) => next % prime)) primes.push(next);
  return primes.map((prime) => {
    let root = 0n;
    for (let bit = 1n << 67n; bit > 0n; bit >>= 1n) if ((root | bit) ** degree <= prime << (64n * degree)) root |= bit;
    return BigInt.asUintN(64, root);
  });
}

type Constants = Readonly<{ initial: readonly bigint[]; rounds: readonly bigint[] }>;
let sha2: Constants | undefined;

function sha2Constants(): Constants {
  sha2 ??= { initial: rootFractions(8, 2n), rounds: rootFractions(80, 3n) };
  return sha2;
}

function sha256(message: Uint8Array): Uint8Array {
  const { initial, rounds } = sha2Constants();
  const [state, constants] = [initial, rounds].map((words) => Int32Array.from(words, (word) => Number(word >> 32n)));
  const turn = (word: number, bits: number): number => rotateLeft(word, 32 - bits);
  const blocks = padded(message, 64);
  const schedule = new Int32Array(64);
  for (let start = 0; start < blocks.byteLength; start += 64) {
    let [a, b, c, d, e, f, g, h] = state;
    for (let round = 0; round < 64; round++) {
      if (round < 16) schedule[round] = blocks.getInt32(start + round * 4);
      else {
        const [early, late] = [schedule[round - 15], schedule[round - 2]];
        const mixed =
          (turn(early, 7) ^ turn(early, 18) ^ (early >>> 3)) + (turn(late, 17) ^ turn(late, 19) ^ (late >>> 10));
        schedule[round] = schedule[round - 16] + schedule[round - 7] + mixed;
      }
      const first =
        h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + ((e & f) ^ (~e & g)) + constants[round] + schedule[round];
      const second = (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    }
    addTo(state, [a, b, c, d, e, f, g, h]);
  }
  return bytesOfWords(state);
}

function sha512(message: Uint8Array): Uint8Array {
  const { initial, rounds } = sha2Constants();
  const state = BigUint64Array.from(initial);
  const wrap = (word: bigint): bigint => BigInt.asUintN(64, word);
  const turn = (word: bigint, bits: bigint): bigint => (word >> bits) | wrap(word << (64n - bits));
  const blocks = padded(message, 128);
  const schedule = new BigUint64Array(80);
  for (let start = 0; start < blocks.byteLength; start += 128) {
    let [a, b, c, d, e, f, g, h] = state;
    for (let round = 0; round < 80; round++) {
      if (round < 16) schedule[round] = blocks.getBigUint64(start + round * 8);
      else {
        const [early, late] = [schedule[round - 15], schedule[round - 2]];
        const mixed =
          (turn(early, 1n) ^ turn(early, 8n) ^ (early >> 7n)) + (turn(late, 19n) ^ turn(late, 61n) ^ (late >> 6n));
        schedule[round] = schedule[round - 16] + schedule[round - 7] + mixed;
      }
      const first =
        h + (turn(e, 14n) ^ turn(e, 18n) ^ turn(e, 41n)) + ((e & f) ^ (~e & g)) + rounds[round] + schedule[round];
      const second = (turn(a, 28n) ^ turn(a, 34n) ^ turn(a, 39n)) + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [wrap(first + second), a, b, c, wrap(d + first), e, f, g];
    }
    for (const [at, word] of [a, b, c, d, e, f, g, h].entries()) state[at] += word;
  }
  return bytesOfWords(Int32Array.from([...state].flatMap((word) => [Number(word >> 32n), Number(word & 0xffffffffn)])));
}

/** MD5 starts from the first four. */
const SHA1_START = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];
const SHA1_CONSTANTS = [0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6];

function sha1(message: Uint8Array): Uint8Array {
  const state = Int32Array.from(SHA1_START);
  const blocks = padded(message, 64);
  const schedule = new Int32Array(80);
  for (let start = 0; start < blocks.byteLength; start += 64) {
    let [a, b, c, d, e] = state;
    for (let round = 0; round < 80; round++) {
      schedule[round] =
        round < 16
          ? blocks.getInt32(start + round * 4)
          : rotateLeft(schedule[round - 3] ^ schedule[round - 8] ^ schedule[round - 14] ^ schedule[round - 16], 1);
      const stage = Math.floor(round / 20);
      const mixed = stage === 0 ? (b & c) ^ (~b & d) : stage === 2 ? (b & c) ^ (b & d) ^ (c & d) : b ^ c ^ d;
      const next = (rotateLeft(a, 5) + mixed + e + SHA1_CONSTANTS[stage] + schedule[round]) | 0;
      [a, b, c, d, e] = [next, a, rotateLeft(b, 30), c, d];
    }
    addTo(state, [a, b, c, d, e]);
  }
  return bytesOfWords(state);
}

const MD5_SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];

function md5(message: Uint8Array): Uint8Array {
  const state = Int32Array.from(SHA1_START.slice(0, 4));
  const sines = Int32Array.from({ length: 64 }, (_, round) => Math.floor(Math.abs(Math.sin(round + 1)) * 2 ** 32));
  const blocks = padded(message, 64, true);
  for (let start = 0; start < blocks.byteLength; start += 64) {
    let [a, b, c, d] = state;
    for (let round = 0; round < 64; round++) {
      const stage = round >> 4;
      const mixed = [(b & c) | (~b & d), (b & d) | (c & ~d), b ^ c ^ d, c ^ (b | ~d)][stage];
      const place = [round, 5 * round + 1, 3 * round + 5, 7 * round][stage] % 16;
      const sum = (a + mixed + sines[round] + blocks.getInt32(start + place * 4, true)) | 0;
      [a, b, c, d] = [d, (b + rotateLeft(sum, MD5_SHIFTS[stage * 4 + (round % 4)])) | 0, b, c];
    }
    addTo(state, [a, b, c, d]);
  }
  return bytesOfWords(state, true);
}

export function portableDigest(algorithm: Algorithm, message: Uint8Array): Uint8Array {
  return { sha256, sha512, sha1, md5 }[algorithm](message);
}
