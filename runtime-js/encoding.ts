// The codecs of std.encoding. The host's own decoders skip what is malformed, so they are not used.
import type { Result } from "./core.ts";
import { type Bytes, bytesOf } from "./library/bytes.ts";
import { err, ok } from "./library/results.ts";

type EncodingError = Readonly<
  { $tag: "InvalidCharacter"; char: string; position: number } | { $tag: "InvalidLength" | "InvalidPadding" }
>;

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const BASE64_URL = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const HEX = "0123456789abcdef";

function invalidAt(text: string, offset: number): Result<never, EncodingError> {
  const [char] = text.slice(offset, offset + 2);
  return err({ $tag: "InvalidCharacter", char, position: [...text.slice(0, offset)].length });
}

/** Spells each `width` bits as a digit. The last digit is filled up with zeros. */
function toDigits(bytes: Uint8Array, alphabet: string, width: number): string {
  const codes = new Uint8Array(Math.ceil((bytes.length * 8) / width));
  const mask = alphabet.length - 1;
  let [buffer, bits, count] = [0, 0, 0];
  for (let at = 0; at < bytes.length; at++) {
    buffer = (buffer << 8) | bytes[at];
    for (bits += 8; bits >= width; bits -= width)
      codes[count++] = alphabet.charCodeAt((buffer >> (bits - width)) & mask);
  }
  if (bits > 0) codes[count] = alphabet.charCodeAt((buffer << (width - bits)) & mask);
  return new TextDecoder().decode(codes);
}

/** The bytes that valid digits spell. Bits that are left over must be zeros. */
function fromDigits(digits: string, alphabet: string, width: number): Result<readonly number[], EncodingError> {
  const worths = new Uint8Array(128);
  for (let at = 0; at < alphabet.length; at++) worths[alphabet.charCodeAt(at)] = at;
  const bytes = new Array<number>(Math.floor((digits.length * width) / 8));
  let [buffer, bits, count] = [0, 0, 0];
  for (let at = 0; at < digits.length; at++) {
    buffer = (buffer << width) | worths[digits.charCodeAt(at)];
    bits += width;
    if (bits < 8) continue;
    bits -= 8;
    bytes[count++] = (buffer >> bits) & 255;
  }
  if (bits >= width) return err({ $tag: "InvalidLength" });
  return (buffer & ((1 << bits) - 1)) === 0 ? ok(bytes) : err({ $tag: "InvalidPadding" });
}

export function encodeBase64(data: Bytes, isForUrl: boolean, pads: boolean): string {
  const digits = toDigits(bytesOf(data), isForUrl ? BASE64_URL : BASE64, 6);
  return pads ? digits + "=".repeat(-digits.length & 3) : digits;
}

export function decodeBase64(text: string, isForUrl: boolean): Result<readonly number[], EncodingError> {
  const stray = text.search(isForUrl ? /[^\w=-]/ : /[^A-Za-z\d+/=]/);
  if (stray >= 0) return invalidAt(text, stray);
  const end = text.includes("=") ? text.indexOf("=") : text.length;
  const padding = text.slice(end);
  if (padding === "" && !isForUrl && end % 4 !== 0) return err({ $tag: "InvalidLength" });
  if (padding !== "" && (end % 4 < 2 || padding !== "=".repeat(-end & 3))) return err({ $tag: "InvalidPadding" });
  return fromDigits(text.slice(0, end), isForUrl ? BASE64_URL : BASE64, 6);
}

export function encodeHex(data: Bytes): string {
  return toDigits(bytesOf(data), HEX, 4);
}

export function decodeHex(text: string): Result<readonly number[], EncodingError> {
  const stray = text.search(/[^\da-fA-F]/);
  return stray >= 0 ? invalidAt(text, stray) : fromDigits(text.toLowerCase(), HEX, 4);
}

/** Half a surrogate pair, which only JavaScript can hand in, becomes U+FFFD as it does in `bytes()`. */
export function encodePercent(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd"));
}

export function encodeComponent(text: string): string {
  return encodePercent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

function unescaped(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

export function decodePercent(text: string): Result<string, EncodingError> {
  const decoded = unescaped(text);
  if (decoded !== undefined) return ok(decoded);
  const broken = /%(?![\da-f]{2})[\da-f]?/i.exec(text);
  if (broken) {
    const after = broken.index + broken[0].length;
    return after < text.length ? invalidAt(text, after) : err({ $tag: "InvalidLength" });
  }
  // A lead byte with as many continuation bytes as it announces, or any other byte alone.
  const sequences = text.matchAll(/%[cd].%[89ab].|%e.(?:%[89ab].){2}|%f.(?:%[89ab].){3}|%../gi);
  return invalidAt(text, [...sequences].find(([sequence]) => unescaped(sequence) === undefined)?.index ?? 0);
}
