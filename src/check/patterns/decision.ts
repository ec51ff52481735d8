/**
 * Compiles rows of patterns to a decision tree, which tests each part of a value at most once. The one tree
 * gives the code, the missing cases and the unreachable rows. The method is Jules Jacobs's, from
 * "How to compile pattern matching" (2021).
 */

import { INT_MAX, INT_MIN } from "../model/const-arithmetic.ts";
import type { Access, AccessStep, Bindings, Decision, Scalar, Test } from "../model/decisions.ts";
import type { Variant } from "../model/definitions.ts";
import type { Local } from "../model/typed.ts";
import { BOOL, BYTE, CHAR, isType, pairUp, resolved, SIZE, substitute, type Type } from "../model/types.ts";

export type Part = Readonly<{ step: AccessStep; type: Type; pattern: Pattern }>;

export type Pattern =
  | Readonly<{ kind: "any" }>
  | Readonly<{ kind: "bind"; local: Local; pattern: Pattern }>
  | Readonly<{ kind: "or"; alternatives: readonly Pattern[] }>
  | Readonly<{ kind: "record"; parts: readonly Part[] }>
  | Readonly<{ kind: "variant"; variant: Variant; parts: readonly Part[] }>
  | Readonly<{ kind: "list"; length: number; orMore: boolean; parts: readonly Part[] }>
  | Readonly<{ kind: "literal"; value: Scalar }>
  /** Inclusive. A `char` counts as its code point. */
  | Readonly<{ kind: "range"; low: bigint; high: bigint }>;

type Check = readonly [Access, Pattern];
type Row = Readonly<{ index: number; guarded: boolean; checks: readonly Check[]; bindings: Bindings }>;

export class TooComplex {}

const MOST_UNWRITTEN = 8;
const MOST_WORK = 500_000;

export function accessOf(of: Access, step: AccessStep, type: Type): Access {
  return { key: `${of.key}/${Object.values(step).join(":")}`, type, of, step };
}

export function decide(
  types: readonly Type[],
  arms: readonly Readonly<{ patterns: readonly Pattern[]; guarded: boolean }>[],
): Decision {
  const subjects = types.map((type, subject): Access => ({ key: `${subject}`, type, subject }));
  let work = 0;

  /** Takes bindings, records and alternatives apart, until every check of a row is a real test. */
  const open = (row: Row, pending: readonly Check[]): Row[] => {
    if (++work > MOST_WORK) throw new TooComplex();
    if (pending.length === 0) return [row];
    const [checks, bindings, queue] = [[] as Check[], [...row.bindings], pending.toReversed()];
    for (let next = queue.pop(); next; next = queue.pop()) {
      const [access, pattern] = next;
      if (pattern.kind === "bind") {
        bindings.push([pattern.local, access]);
        queue.push([access, pattern.pattern]);
      } else if (pattern.kind === "record" || (pattern.kind === "list" && pattern.orMore && pattern.length === 0)) {
        queue.push(...partsOf(access, pattern).reverse());
      } else if (pattern.kind !== "any") checks.push(next);
    }
    return [{ ...row, checks: [...checks, ...row.checks], bindings }];
  };

  /** Alternatives are split only in the column being tested, so that several in one row do not multiply early. */
  const split = (row: Row, key: string): Row[] => {
    // Alternatives of the whole hold tests of the part, which must not be put off until after the part is tested.
    const check = row.checks.find(
      ([access, pattern]) => pattern.kind === "or" && (access.key === key || key.startsWith(`${access.key}/`)),
    );
    if (check?.[1].kind !== "or") return [row];
    const rest = { ...row, checks: row.checks.filter((other) => other !== check) };
    return check[1].alternatives
      .flatMap((alternative) => open(rest, [[check[0], alternative]]))
      .flatMap((one) => split(one, key));
  };

  const compile = (all: readonly Row[]): Decision => {
    const [first] = all;
    if (!first) return { kind: "missing" };
    if (first.checks.length === 0) {
      const otherwise = first.guarded
        ? compile(all.slice(1).filter((row) => row.index !== first.index || first.bindings.length > 0))
        : undefined;
      return { kind: "arm", index: first.index, bindings: first.bindings, otherwise };
    }
    const [access] = first.checks[0];
    const rows = all.flatMap((row) => split(row, access.key));
    const column = rows.map((row) => row.checks.find(([other]) => other.key === access.key)?.[1]);
    if (!column[0]) return compile(rows);
    const { tests, matching } = partition(
      access.type,
      column.filter((pattern) => pattern !== undefined),
    );
    work += rows.length * first.checks.length;
    const groups: Row[][] = tests.map(() => []);
    const members: number[][] = tests.map(() => []);
    for (const [at, row] of rows.entries()) {
      const pattern = column[at];
      const bare = pattern ? { ...row, checks: row.checks.filter(([other]) => other.key !== access.key) } : row;
      const usual = pattern ? open(bare, partsOf(access, pattern)) : [row];
      for (const group of pattern ? matching(pattern) : tests.keys()) {
        const last = groups[group].at(-1);
        if (last && last.checks.length === 0 && !last.guarded) continue;
        if (++work > MOST_WORK) throw new TooComplex();
        const test = tests[group];
        const isPinned = pattern && test.kind === "length" && !test.orMore && countOf(pattern, "fromEnd") > 0;
        const rest = isPinned ? open(bare, partsOf(access, pattern, test.length)) : usual;
        groups[group].push(...rest);
        if (isPinned) members[group].push(-1 - arms.length - group);
        // Rows that differ only in an alternative with no parts lead to the same code.
        members[group].push(rest[0].checks.length === 0 && rest[0].bindings.length === 0 ? -1 - row.index : at);
      }
    }
    const cases = new Map<string, { tests: Test[]; next: Decision }>();
    for (const [group, test] of tests.entries()) {
      const key = members[group].join();
      const found = cases.get(key) ?? { tests: [], next: compile(groups[group]) };
      found.tests.push(test);
      // The last test stands for every other value, so its case has to stay last.
      if (group === tests.length - 1) cases.delete(key);
      cases.set(key, found);
    }
    return cases.size === 0 ? { kind: "impossible" } : { kind: "switch", access, cases: [...cases.values()] };
  };

  if (arms.length === 0 && types.some(isEmptyType)) return { kind: "impossible" };
  const rows = arms.flatMap(({ patterns, guarded }, index) =>
    open(
      { index, guarded, checks: [], bindings: [] },
      patterns.map((pattern, at) => [subjects[at], pattern]),
    ),
  );
  return compile(rows);
}

/** In a list of known `length`, the last item is also the nth, and both ways to it must have one key. */
function partsOf(access: Access, pattern: Pattern, length?: number): Check[] {
  const pinned = (step: AccessStep): AccessStep =>
    step.kind === "fromEnd" && length !== undefined ? { kind: "element", index: length - step.index } : step;
  return "parts" in pattern
    ? pattern.parts.map(({ step, type, pattern: part }) => [accessOf(access, pinned(step), type), part])
    : [];
}

function countOf(pattern: Pattern, kind: AccessStep["kind"]): number {
  return "parts" in pattern ? pattern.parts.filter(({ step }) => step.kind === kind).length : 0;
}

function isEmptyType(type: Type): boolean {
  const head = resolved(type);
  return head.kind === "never" && !head.open;
}

interface Partition {
  readonly tests: readonly Test[];
  /** The positions of the tests whose values a pattern accepts. */
  matching(pattern: Pattern): readonly number[];
}

/** Cuts a type's values into classes that no pattern of the column tells apart. */
function partition(subject: Type, column: readonly Pattern[]): Partition {
  const type = resolved(subject);
  const [first] = column;
  const byKey = (tests: readonly Test[], keyOf: (one: Test | Pattern) => unknown): Partition => {
    const positions = new Map(tests.map((test, at) => [keyOf(test), [at]]));
    return { tests, matching: (pattern) => positions.get(keyOf(pattern)) ?? [] };
  };
  if (first.kind === "variant") {
    const { owner } = first.variant;
    const shape = owner.shape();
    const substitution = pairUp(owner.params, type.kind === "named" ? type.args : []);
    const written = new Set(column.flatMap((pattern) => (pattern.kind === "variant" ? [pattern.variant] : [])));
    const others = (shape.kind === "sum" ? shape.variants : []).filter(
      (one) => !written.has(one) && !one.fields.some((field) => isEmptyType(substitute(field.type, substitution))),
    );
    return byKey(
      // No pattern tells the other variants apart, and the last case takes all that remain, so a few stand for them.
      [...written, ...others.slice(0, MOST_UNWRITTEN)].map((variant) => ({ kind: "variant", variant })),
      (one) => "variant" in one && one.variant,
    );
  }
  if (first.kind === "list") {
    const most = (size: (one: Extract<Pattern, { kind: "list" }>) => number): number =>
      column.reduce((found, one) => (one.kind === "list" ? Math.max(found, size(one)) : found), 0);
    // From this length on, no item is both among the first that a pattern names and among the last.
    const apart = most((one) => (one.orMore ? countOf(one, "element") : 0)) + most((one) => countOf(one, "fromEnd"));
    const longest = Math.max(
      apart,
      most((one) => one.length + (one.orMore ? 0 : 1)),
    );
    const tests = Array.from(
      { length: longest + 1 },
      (_, length): Test => ({ kind: "length", length, orMore: length === longest }),
    );
    return {
      tests,
      matching: (one) => (one.kind !== "list" ? [] : one.orMore ? [...tests.keys()].slice(one.length) : [one.length]),
    };
  }
  if (isType(type, BYTE) || column.some(({ kind }) => kind === "range")) return intervals(type, column);
  const values = new Set(column.flatMap((pattern) => (pattern.kind === "literal" ? [pattern.value] : [])));
  if (isType(type, BOOL)) values.add(true).add(false);
  else values.add(unusedValue([...values][0], values, isType(type, CHAR)));
  return byKey(
    [...values].map((value) => ({ kind: "literal", value })),
    (one) => "value" in one && one.value,
  );
}

function unusedValue(sample: Scalar, used: ReadonlySet<Scalar>, isChar: boolean): Scalar {
  for (let step = 0; ; step++) {
    const text = isChar ? String.fromCodePoint(97 + step) : "a".repeat(step);
    const value = typeof sample === "bigint" ? BigInt(step) : typeof sample === "number" ? step : text;
    if (!used.has(value)) return value;
  }
}

function intervals(type: Type, column: readonly Pattern[]): Partition {
  const boundsOf = (pattern: Pattern): [bigint, bigint] => {
    if (pattern.kind === "range") return [pattern.low, pattern.high];
    const value = pattern.kind === "literal" ? pattern.value : 0;
    const point = BigInt(typeof value === "string" ? (value.codePointAt(0) ?? 0) : value);
    return [point, point];
  };
  const [lowest, highest] = isType(type, BYTE)
    ? [0n, 255n]
    : isType(type, CHAR)
      ? [0n, 0x10ffffn]
      : isType(type, SIZE)
        ? [0n, 2n * INT_MAX + 1n]
        : [INT_MIN, INT_MAX];
  const edges = column.map(boundsOf).flatMap(([low, high]) => (low <= high ? [low, high + 1n] : []));
  const cuts = [...new Set([lowest, highest + 1n, ...edges])].sort((a, b) => (a < b ? -1 : 1));
  const isSurrogates = (low: bigint, high: bigint): boolean => isType(type, CHAR) && low >= 0xd800n && high <= 0xdfffn;
  const tests = cuts
    .slice(1)
    .flatMap((end, at) =>
      isSurrogates(cuts[at], end - 1n) ? [] : [{ kind: "range", low: cuts[at], high: end - 1n } as const],
    );
  const starts = new Map(tests.map(({ low }, at) => [low, at]));
  const matching = (pattern: Pattern): number[] => {
    const [low, high] = boundsOf(pattern);
    const found: number[] = [];
    for (let at = starts.get(low) ?? tests.length; at < tests.length && tests[at].high <= high; at++) found.push(at);
    return found;
  };
  return { tests, matching };
}
