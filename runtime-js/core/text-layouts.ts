/**
 * What has been measured of the strings used lately, so that `s[i]` and `s.len()` in a loop do not scan `s` each time.
 * A string that is joined to or cut from a measured one gets its measures from that, without being read.
 */

export interface Layout {
  text: string;
  readonly bytes: number;
  /** How many characters take two UTF-16 units. */
  readonly pairCount: number;
  /** Where they are, by code point, made on demand. A part shares its whole's, in which it starts at `base`. */
  pairs: readonly number[] | undefined;
  base: number;
  /** What was joined to its end last, if that has no pairs. */
  readonly tail: string;
  /** How often it may yet be found by `===`, which reads the whole of an equal string that is not the same one. */
  matches: number;
}

/** Below this length, measuring again costs less than keeping books. */
const LONG = 256;
const MOST_DERIVED = 16;
const MOST_STRINGS = 256;
const MOST_UNITS = 4_000_000;

let current: Layout | undefined;
let previous: Layout | undefined;
/** The long strings that were measured, joined or cut last, with the newest first. */
let derived: Layout[] | undefined;
/** They are keys of an object since the engine then makes equal strings one, which `===` compares at once. */
let interned: Record<string, Layout | undefined> | undefined;
let strings = 0;
let units = 0;

export function utf8Length(text: string): number {
  let bytes = text.length;
  if (bytes > LONG && !/[^\0-\x7f]/.test(text)) return bytes;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x80) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

function pairsIn(text: string): number[] {
  const pairs: number[] = [];
  for (const { index } of text.matchAll(/[\ud800-\udbff][\udc00-\udfff]/g)) pairs.push(index - pairs.length);
  return pairs;
}

function layout(text: string, bytes: number, pairCount: number, tail = ""): Layout {
  return { text, bytes, pairCount, pairs: undefined, base: 0, tail, matches: 1021 };
}

function measure(text: string): Layout {
  const bytes = utf8Length(text);
  const pairs = bytes > text.length && /[\ud800-\udbff]/.test(text) ? pairsIn(text) : undefined;
  const measured = layout(text, bytes, pairs?.length ?? 0);
  measured.pairs = pairs;
  return measured;
}

function noted(known: Layout): Layout {
  derived ??= [];
  let at = derived.indexOf(known);
  if (at < 0) at = Math.min(derived.length, MOST_DERIVED - 1);
  for (; at > 0; at--) derived[at] = derived[at - 1];
  derived[0] = known;
  return known;
}

function recalled(text: string): Layout | undefined {
  for (const known of derived ?? []) if (known.text.length === text.length && known.text === text) return noted(known);
  return undefined;
}

function intern(text: string, known: Layout | undefined): Layout {
  // However long they are, a few strings are kept.
  if (!interned || strings >= MOST_STRINGS || (strings >= 16 && units > MOST_UNITS))
    [interned, strings, units] = [Object.create(null) as Record<string, Layout>, 0, 0];
  let found = interned[text];
  if (!found) {
    strings++;
    units += text.length;
    found = known ?? measure(text);
    interned[text] = found;
  }
  if (known) known.matches = 61;
  found.matches = 61;
  return known ?? noted(found);
}

export function layoutOf(text: string): Layout {
  return current !== undefined && current.text === text && --current.matches > 0 ? current : otherLayoutOf(text);
}

function otherLayoutOf(text: string): Layout {
  let found: Layout | undefined;
  if (text.length < LONG) {
    found = previous?.text === text ? previous : measure(text);
    found.matches = 1021;
  } else {
    found = recalled(text);
    if (!found || --found.matches <= 0) found = intern(text, found);
  }
  previous = current;
  current = found;
  return found;
}

/** `left + right`. JavaScript joins long strings without copying them, which measuring the result would undo. */
export function concat(left: string, right: string): string {
  const text = left + right;
  if (derived !== undefined && text.length > LONG) noteJoined(text, left, right);
  return text;
}

function noteJoined(text: string, left: string, right: string): void {
  const isAppended = left.length >= right.length;
  const longer = recalled(isAppended ? left : right);
  if (!longer) return;
  const added = isAppended ? right : left;
  const shorter = (added.length >= LONG && recalled(added)) || measure(added);
  const tail = !isAppended ? longer.tail : shorter.pairCount === 0 ? right || longer.tail : "";
  noted(layout(text, longer.bytes + shorter.bytes, longer.pairCount + shorter.pairCount, tail));
}

/** How many of the ascending numbers are below the limit. `step` is added to the second, twice to the third, and so on. */
function countBelow(numbers: readonly number[], limit: number, step: 0 | 1): number {
  let low = 0;
  for (let high = numbers.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] + step * middle < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function pairsOf(known: Layout): readonly number[] {
  known.pairs ??= pairsIn(known.text);
  return known.pairs;
}

/** From a count of characters to one of UTF-16 units. */
export function unitOffset(known: Layout, index: number): number {
  if (known.pairCount === 0) return index;
  const pairs = pairsOf(known);
  return index + countBelow(pairs, known.base + index, 0) - (known.base && countBelow(pairs, known.base, 0));
}

/** From a count of UTF-16 units to one of characters. */
export function pointIndex(known: Layout, offset: number): number {
  if (known.pairCount === 0) return offset;
  const pairs = pairsOf(known);
  const before = countBelow(pairs, known.base, 0);
  return offset - countBelow(pairs, known.base + before + offset, 1) + before;
}

/** The characters from `start` to `end`, which are in bounds. */
export function partOf(whole: Layout, start: number, end: number): string {
  const { text } = whole;
  const from = unitOffset(whole, start);
  const to = unitOffset(whole, end);
  const part = text.slice(from, to);
  if (part.length < LONG || 2 * part.length < text.length) return part;
  const dropped = whole.bytes === text.length ? text.length - part.length : droppedBytes(text, from, to);
  const cut = layout(part, whole.bytes - dropped, part.length - (end - start));
  cut.pairs = whole.pairs;
  cut.base = whole.pairs ? whole.base + start : 0;
  noted(cut);
  return part;
}

function droppedBytes(text: string, from: number, to: number): number {
  return utf8Length(text.slice(0, from)) + utf8Length(text.slice(to));
}
