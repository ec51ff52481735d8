// The engine of std.text.regex. A `Regex` holds only its pattern, so that it can cross threads.
import { NONE, type Option, panic, type Result, some } from "./core.ts";
import { compilePattern, type PatternFault } from "./library/patterns.ts";
import { err, ok } from "./library/results.ts";

type Regex = Readonly<{ __pattern: string }>;
type Captures = Readonly<{ full: string; groups: readonly Option<string>[]; named: ReadonlyMap<string, string> }>;

const MOST_PATTERNS = 256;
/** Serves a loop that makes the same `Regex` again and again. */
const byPattern = /* @__PURE__ */ new Map<string, RegExp>();
/** Serves a program with more live patterns than that holds. */
const byValue = /* @__PURE__ */ new WeakMap<Regex, RegExp>();

function compiled(pattern: string): RegExp | PatternFault {
  const made = byPattern.get(pattern) ?? compilePattern(pattern);
  if (byPattern.size >= MOST_PATTERNS) byPattern.clear();
  if (made instanceof RegExp) byPattern.set(pattern, made);
  return made;
}

/** Ready to search from the start. */
function engineOf(regex: Regex): RegExp {
  let engine = byValue.get(regex);
  if (!engine) {
    const made = compiled(regex.__pattern);
    engine = made instanceof RegExp ? made : panic(made.message);
    byValue.set(regex, engine);
  }
  engine.lastIndex = 0;
  return engine;
}

export function newRegex(pattern: string): Result<Regex, PatternFault> {
  const made = compiled(pattern);
  return made instanceof RegExp ? ok({ __pattern: pattern }) : err(made);
}

/** The next match. V8 lets an assertion such as `\B` match between the halves of a surrogate pair, which is skipped. */
function search(engine: RegExp, text: string): RegExpExecArray | null {
  for (;;) {
    const match = engine.exec(text);
    if (match?.[0] !== "") return match;
    engine.lastIndex = match.index + ((text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1);
    if ((text.codePointAt(match.index - 1) ?? 0) <= 0xffff) return match;
  }
}

function matchesOf(regex: Regex, text: string, all = true): RegExpExecArray[] {
  const engine = engineOf(regex);
  const matches: RegExpExecArray[] = [];
  for (let match = search(engine, text); match; match = all ? search(engine, text) : null) matches.push(match);
  return matches;
}

function capturesOf(match: RegExpExecArray): Captures {
  const groups = match.slice(1).map((group: string | undefined) => (group === undefined ? NONE : some(group)));
  const named = new Map<string, string>();
  for (const name in match.groups) if (match.groups[name] !== undefined) named.set(name, match.groups[name]);
  return { full: match[0], groups, named };
}

export function isMatch(regex: Regex, text: string): boolean {
  return search(engineOf(regex), text) !== null;
}

export function firstCaptures(regex: Regex, text: string): Option<Captures> {
  const match = search(engineOf(regex), text);
  return match ? some(capturesOf(match)) : NONE;
}

export function findAll(regex: Regex, text: string): readonly string[] {
  return matchesOf(regex, text).map(([full]) => full);
}

/** Each match with the text before it, and the text after the last. */
export function cutAtMatches(
  regex: Regex,
  text: string,
  all: boolean,
): readonly [readonly (readonly [string, Captures])[], string] {
  let end = 0;
  const pieces = matchesOf(regex, text, all).map((match) => {
    const before = text.slice(end, match.index);
    end = match.index + match[0].length;
    return [before, capturesOf(match)] as const;
  });
  return [pieces, text.slice(end)];
}

export function matchSpans(regex: Regex, text: string): readonly (readonly [number, number])[] {
  let [offset, count] = [0, 0];
  const countTo = (end: number): number => {
    for (; offset < end; count++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
    return count;
  };
  return matchesOf(regex, text).map((match) => [countTo(match.index), countTo(match.index + match[0].length)]);
}

export function splitAtMatches(regex: Regex, text: string): readonly string[] {
  const parts: string[] = [];
  let end = 0;
  for (const { 0: full, index } of matchesOf(regex, text)) {
    if (full === "" && (index === end || index === text.length)) continue;
    parts.push(text.slice(end, index));
    end = index + full.length;
  }
  parts.push(text.slice(end));
  return parts;
}

export function expand(template: string, { full, groups, named }: Captures, regex: Regex): string {
  if (!template.includes("$")) return template;
  return template.replace(/\$(?:\$|(\d+)|\{(\w+)\})/g, (written, digits?: string, braced?: string) => {
    const name = digits ?? braced;
    if (name === undefined) return "$";
    if (!/^\d+$/.test(name)) return named.get(name) ?? (engineOf(regex).source.includes(`(?<${name}>`) ? "" : written);
    const group = Number(name) === 0 ? some(full) : groups[Number(name) - 1];
    return group === undefined ? written : group.$tag === "Some" ? group.value : "";
  });
}

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|-]/g, "\\$&");
}
