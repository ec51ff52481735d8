/** Ori measures a string in UTF-8 bytes and indexes it by code point. JavaScript does both in UTF-16 units. */
import { panic } from "./panics.ts";
import { EQUAL, GREATER, type Int, LESS, NONE, type Option, type Ordering, some } from "./values.ts";

interface Layout {
  readonly text: string;
  readonly bytes: number;
  readonly hasPairs: boolean;
  points?: readonly string[];
}

/** Below this length, measuring again costs less than remembering. */
const SHORT = 24;
/** Below this length, comparing with the string used last costs less than looking it up. */
const LONG = 256;
const MOST_STRINGS = 256;
const MOST_UNITS = 4_000_000;

let last: Layout | undefined;
/**
 * The long strings used lately, so that `s[i]` and `s.len()` in a loop do not scan `s` each time. They are keys of
 * an object since the engine then makes equal strings one, where `===` and `Map` would compare their text every time.
 */
let recent: Record<string, Layout | undefined> | undefined;
/** The long string cut last from another, so that a loop that keeps dropping a prefix need not measure the rest. */
let remainder: Layout | undefined;
let strings = 0;
let units = 0;

function utf8Length(text: string): number {
  let bytes = text.length;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x80) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

function measure(text: string): Layout {
  const bytes = utf8Length(text);
  return { text, bytes, hasPairs: bytes > text.length && /[\ud800-\udbff]/.test(text), points: undefined };
}

function layoutOf(text: string): Layout {
  if (text.length < LONG) {
    if (last?.text !== text) last = measure(text);
    return last;
  }
  if (remainder?.text === text) return remainder;
  const known = recent?.[text];
  if (known) return known;
  // However long they are, a few strings are kept.
  if (!recent || strings >= MOST_STRINGS || (strings >= 16 && units > MOST_UNITS))
    [recent, strings, units] = [Object.create(null) as Record<string, Layout>, 0, 0];
  strings++;
  units += text.length;
  recent[text] = measure(text);
  return recent[text];
}

/** Something that JavaScript indexes by code point. */
function pointsOf(text: string): string | readonly string[] {
  const layout = layoutOf(text);
  if (!layout.hasPairs) return text;
  layout.points ??= [...text];
  return layout.points;
}

/** For a loop to index. It is the string itself, if each of its characters is one UTF-16 unit. */
export function codePoints(text: string): readonly string[] {
  return pointsOf(text) as readonly string[];
}

export function byteLength(text: string): number {
  return text.length < SHORT ? utf8Length(text) : layoutOf(text).bytes;
}

export function charCount(text: string): number {
  return pointsOf(text).length;
}

export function charAt(text: string, index: Int): string {
  const points = pointsOf(text);
  return points[Number(index)] ?? panic(`index ${index} out of bounds for length ${points.length}`);
}

/** Bounds past either end are moved to it. */
export function substring(text: string, start: Int, end: Int): string {
  const [from, to] = [Math.max(0, Number(start)), Math.max(0, Number(end))];
  const part = pointsOf(text).slice(from, to);
  if (typeof part !== "string") return part.join("");
  if (part.length >= LONG && part.length > text.length / 2) {
    const bytes = layoutOf(text).bytes - utf8Length(text.slice(0, from)) - utf8Length(text.slice(to));
    remainder = { text: part, bytes, hasPairs: false, points: undefined };
  }
  return part;
}

function found(text: string, offset: number): Option<number> {
  return offset < 0 ? NONE : some(layoutOf(text).hasPairs ? [...text.slice(0, offset)].length : offset);
}

export function indexOf(text: string, part: string): Option<number> {
  return found(text, text.indexOf(part));
}

export function lastIndexOf(text: string, part: string): Option<number> {
  return found(text, text.lastIndexOf(part));
}

export function compareStrings(left: string, right: string): Ordering {
  if (left === right) return EQUAL;
  let at = 0;
  while (left.charCodeAt(at) === right.charCodeAt(at)) at++;
  // By UTF-16 units, U+FF5E would come after an emoji.
  return (left.codePointAt(at) ?? -1) < (right.codePointAt(at) ?? -1) ? LESS : GREATER;
}

export function split(text: string, separator: string): readonly string[] {
  return separator === "" ? [...text] : text.split(separator);
}

export function lines(text: string): readonly string[] {
  return text === "" ? [] : text.replace(/\r?\n$/, "").split(/\r?\n/);
}

export function replace(text: string, pattern: string, replacement: string): string {
  return (pattern === "" ? ["", ...text, ""] : text.split(pattern)).join(replacement);
}

export function repeatText(text: string, count: Int): string {
  return count < 0 ? panic(`cannot repeat a string ${count} times`) : text.repeat(Number(count));
}

/** What must be added to `text` to make it `width` characters long. */
export function padding(text: string, width: Int, fill: string): string {
  const missing = Math.max(0, Number(width) - charCount(text));
  return fill === "" ? "" : substring(fill.repeat(missing), 0, missing);
}

export function encodeUtf8(text: string): readonly number[] {
  // An encoder takes long to call, and its array long to spread.
  const encoded = utf8Length(text) === text.length ? undefined : new TextEncoder().encode(text);
  const bytes = new Array<number>((encoded ?? text).length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = encoded ? encoded[at] : text.charCodeAt(at);
  return bytes;
}

export function decodeUtf8(bytes: readonly number[], strict: boolean): Option<string> {
  try {
    return some(new TextDecoder("utf-8", { fatal: strict, ignoreBOM: true }).decode(Uint8Array.from(bytes)));
  } catch {
    return NONE;
  }
}

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\0": "\\0", "\\": "\\\\" };

export function escapeText(text: string, quote: string): string {
  return text.replace(/[\\"'\p{Cc}]/gu, (char) => {
    if (char === '"' || char === "'") return char === quote ? `\\${char}` : char;
    return ESCAPES[char] ?? `\\u{${char.charCodeAt(0).toString(16)}}`;
  });
}

export function codePoint(char: string): number {
  return char.codePointAt(0) ?? 0;
}

export function charFrom(point: Int): Option<string> {
  return point >= 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)
    ? some(String.fromCodePoint(Number(point)))
    : NONE;
}

const CLASSES = {
  alphabetic: /\p{Alphabetic}/u,
  digit: /\p{Nd}/u,
  whitespace: /\p{White_Space}/u,
  uppercase: /\p{Uppercase}/u,
  lowercase: /\p{Lowercase}/u,
  control: /\p{Cc}/u,
};

export function isInClass(char: string, name: keyof typeof CLASSES): boolean {
  return CLASSES[name].test(char);
}
