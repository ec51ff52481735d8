/** Reading text piece by piece. Indexes count code points. */
import { canonical, fitsInt } from "./ints.ts";
import { panic } from "./panics.ts";
import { charAt, charCount, substring } from "./strings.ts";
import { layoutOf, pointIndex, unitOffset } from "./text-layouts.ts";
import { type Int, NONE, type Option, some } from "./values.ts";

export function textGet(text: string, index: Int): Option<string> {
  return index >= 0 && index < charCount(text) ? some(charAt(text, index)) : NONE;
}

export function indexOfFrom(text: string, part: string, from: Int): Option<number> {
  if (from > charCount(text)) return NONE;
  const layout = layoutOf(text);
  const found = text.indexOf(part, unitOffset(layout, Math.max(0, Number(from))));
  return found < 0 ? NONE : some(pointIndex(layout, found));
}

export function startsWithAt(text: string, part: string, from: Int): boolean {
  return from >= 0 && from <= charCount(text) && text.startsWith(part, unitOffset(layoutOf(text), Number(from)));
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

/** Through `substring`, so that a scanner need not measure what is left. */
function withoutPrefix(text: string, prefix: string): string {
  return substring(text, pointIndex(layoutOf(text), prefix.length), text.length);
}

export function stripPrefix(text: string, prefix: string): Option<string> {
  return text.startsWith(prefix) ? some(withoutPrefix(text, prefix)) : NONE;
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
