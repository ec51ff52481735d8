/** Ori measures a string in UTF-8 bytes and indexes it by code point. JavaScript does both in UTF-16 units. */
import { panic } from "./panics.ts";
import { layoutOf, partOf, pointIndex, unitOffset, utf8Length } from "./text-layouts.ts";
import { EQUAL, GREATER, type Int, LESS, NONE, type Option, type Ordering, some } from "./values.ts";

export { concat } from "./text-layouts.ts";

/** Below this length, measuring again costs less than remembering. */
const SHORT = 24;

export function byteLength(text: string): number {
  return text.length < SHORT ? utf8Length(text) : layoutOf(text).bytes;
}

export function charCount(text: string): number {
  return text.length - layoutOf(text).pairCount;
}

/** For a loop to index before it asks `charAt`. It is empty unless each character is one UTF-16 unit. */
export function codePoints(text: string): string {
  return layoutOf(text).pairCount === 0 ? text : "";
}

export function charAt(text: string, index: Int): string {
  const layout = layoutOf(text);
  const count = text.length - layout.pairCount;
  if (!(index >= 0 && index < count)) return panic(`index ${index} out of bounds for length ${count}`);
  const at = index as number;
  const { tail } = layout;
  // To index a string that is still growing would make JavaScript copy the whole of it.
  if (tail && at >= count - tail.length) return tail[at - count + tail.length];
  return layout.pairCount === 0 ? text[at] : text.slice(unitOffset(layout, at), unitOffset(layout, at + 1));
}

/** Bounds past either end are moved to it. */
export function substring(text: string, start: Int, end: Int): string {
  const layout = layoutOf(text);
  const count = text.length - layout.pairCount;
  const from = start > 0 ? Number(start) : 0;
  const to = end < count ? Number(end) : count;
  return from < to ? partOf(layout, from, to) : "";
}

function found(text: string, offset: number): Option<number> {
  return offset < 0 ? NONE : some(pointIndex(layoutOf(text), offset));
}

export function indexOf(text: string, part: string): Option<number> {
  return found(text, text.indexOf(part));
}

export function lastIndexOf(text: string, part: string): Option<number> {
  return found(text, text.lastIndexOf(part));
}

export function compareStrings(left: string, right: string): Ordering {
  if (left === right) return EQUAL;
  const shorter = Math.min(left.length, right.length);
  let at = 0;
  while (at < shorter && left.charCodeAt(at) === right.charCodeAt(at)) at++;
  if (at === shorter) return left.length < right.length ? LESS : GREATER;
  // By UTF-16 units, U+FF5E would come after an emoji.
  return (left.codePointAt(at) as number) < (right.codePointAt(at) as number) ? LESS : GREATER;
}

/** Splitting is several times as fast as iterating, but would part a pair. */
export function charsOf(text: string): readonly string[] {
  checkParts(text, "");
  return /[\ud800-\udbff]/.test(text) ? [...text] : text.split("");
}

/** V8 aborts the process, past any `catch`, when an array grows a little beyond this. */
const MOST_PARTS = 100_000_000;

function checkParts(text: string, separator: string): void {
  if (text.length < MOST_PARTS) return;
  let parts = separator === "" ? text.length : 1;
  for (
    let at = text.indexOf(separator);
    at >= 0 && parts < MOST_PARTS;
    at = text.indexOf(separator, at + separator.length)
  )
    parts++;
  if (parts >= MOST_PARTS) panic("the text has more parts than a list can hold");
}

export function split(text: string, separator: string): readonly string[] {
  if (separator === "") return charsOf(text);
  checkParts(text, separator);
  return text.split(separator);
}

export function lines(text: string): readonly string[] {
  checkParts(text, "\n");
  return text === "" ? [] : text.replace(/\r?\n$/, "").split(/\r?\n/);
}

export function replace(text: string, pattern: string, replacement: string): string {
  checkParts(text, pattern);
  return (pattern === "" ? ["", ...text, ""] : text.split(pattern)).join(replacement);
}

/** Unicode's White_Space, as `is_whitespace` has it. JavaScript's `trim` also takes U+FEFF, and leaves U+0085. */
function isSpaceAt(text: string, at: number): boolean {
  const unit = text.charCodeAt(at);
  return unit < 128 ? unit === 32 || (unit >= 9 && unit <= 13) : /\p{White_Space}/u.test(text[at]);
}

export function trimStart(text: string): string {
  let start = 0;
  while (start < text.length && isSpaceAt(text, start)) start++;
  return text.slice(start);
}

export function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && isSpaceAt(text, end - 1)) end--;
  return text.slice(0, end);
}

export function trim(text: string): string {
  return trimEnd(trimStart(text));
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

// A scanner asks these of every character, and a regular expression takes ten times as long as the test for ASCII.

export function isAlphabetic(char: string): boolean {
  const code = char.charCodeAt(0);
  return code < 128 ? (code | 32) >= 97 && (code | 32) <= 122 : /\p{Alphabetic}/u.test(char);
}

export function isDigit(char: string): boolean {
  const code = char.charCodeAt(0);
  return code < 128 ? code >= 48 && code <= 57 : /\p{Nd}/u.test(char);
}

export function isWhitespace(char: string): boolean {
  const code = char.charCodeAt(0);
  return code < 128 ? code === 32 || (code >= 9 && code <= 13) : /\p{White_Space}/u.test(char);
}

export function isUppercase(char: string): boolean {
  const code = char.charCodeAt(0);
  return code < 128 ? code >= 65 && code <= 90 : /\p{Uppercase}/u.test(char);
}

export function isLowercase(char: string): boolean {
  const code = char.charCodeAt(0);
  return code < 128 ? code >= 97 && code <= 122 : /\p{Lowercase}/u.test(char);
}

export function isControl(char: string): boolean {
  const code = char.charCodeAt(0);
  return code < 32 || (code >= 127 && code < 160);
}
