/** Reading text piece by piece. Indexes count code points. */
import { canonical, fitsInt } from "./ints.ts";
import { panic } from "./panics.ts";
import { codePoints } from "./strings.ts";
import { type Int, NONE, type Option, some } from "./values.ts";

export function textGet(text: string, index: Int): Option<string> {
  const found = codePoints(text)[Number(index)];
  return found === undefined ? NONE : some(found);
}

/** Whether `part` stands at this index of a text that was taken apart. */
function standsAt(points: readonly string[], part: string, index: number): boolean {
  let at = index;
  for (const point of part) if (points[at++] !== point) return false;
  return true;
}

export function indexOfFrom(text: string, part: string, from: Int): Option<number> {
  const points: string | readonly string[] = codePoints(text);
  const start = Math.max(0, Number(from));
  if (start > points.length) return NONE;
  if (typeof points === "string") {
    const found = text.indexOf(part, start);
    return found < 0 ? NONE : some(found);
  }
  // To turn the index into UTF-16 units would cost the whole prefix at each call, and a scan would be quadratic.
  for (let at = start; at <= points.length; at++) if (standsAt(points, part, at)) return some(at);
  return NONE;
}

export function startsWithAt(text: string, part: string, from: Int): boolean {
  const points = codePoints(text);
  return from >= 0 && from <= points.length && standsAt(points, part, Number(from));
}

function around(text: string, offset: number, length: number): Option<readonly [string, string]> {
  return offset < 0 ? NONE : some([text.slice(0, offset), text.slice(offset + length)]);
}

export function splitOnce(text: string, separator: string): Option<readonly [string, string]> {
  return around(text, text.indexOf(separator), separator.length);
}

export function splitAtLast(text: string, separator: string): Option<readonly [string, string]> {
  return around(text, text.lastIndexOf(separator), separator.length);
}

export function stripPrefix(text: string, prefix: string): Option<string> {
  return text.startsWith(prefix) ? some(text.slice(prefix.length)) : NONE;
}

export function stripSuffix(text: string, suffix: string): Option<string> {
  return text.endsWith(suffix) ? some(text.slice(0, text.length - suffix.length)) : NONE;
}

export function splitWhitespace(text: string): readonly string[] {
  return text.match(/\P{White_Space}+/gu) ?? [];
}

function checkedRadix(radix: Int): number {
  return radix >= 2 && radix <= 36 ? Number(radix) : panic(`the radix ${radix} is outside the range 2-36`);
}

export function parseInRadix(text: string, radix: Int): Option<Int> {
  const base = checkedRadix(radix);
  const [, sign, digits] = /^([+-]?)([0-9a-z]+)$/i.exec(text.trim()) ?? [];
  if (!digits) return NONE;
  let value = 0n;
  for (const digit of digits) {
    const worth = Number.parseInt(digit, base);
    if (Number.isNaN(worth)) return NONE;
    value = value * BigInt(base) + BigInt(sign === "-" ? -worth : worth);
    if (!fitsInt(value)) return NONE;
  }
  return some(canonical(value));
}

export function showInRadix(value: Int, radix: Int): string {
  return BigInt(value).toString(checkedRadix(radix));
}
