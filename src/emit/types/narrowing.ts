/**
 * Follows how TypeScript narrows, closely enough to know when it needs help. It has to have narrowed `shape` before
 * `shape.radius` is read; and where it has, it refuses a second test such as `shape.$tag === "Square"` as pointless.
 */
import type { Global, Variable } from "../../lower/index.ts";

export type Root = Variable | Global;

/** A variable or constant, or a chain of fields from one. */
export type Path = Readonly<{ root: Root; key: string }>;

/** For a value that is no variant, that there is a fact at all means that it may have been narrowed to a literal. */
export interface Fact {
  readonly root: Root;
  /** TypeScript rules out every other variant. Undefined if it may rule out none. */
  readonly atMost?: readonly string[];
  /** TypeScript still allows for each of these. */
  readonly atLeast: readonly string[];
}

/** By the key of a path. Undefined where control never arrives. */
export type Facts = ReadonlyMap<string, Fact> | undefined;

export const NO_FACTS: Facts = new Map();

export function pinned(facts: Facts, path: Path | undefined): Facts {
  return facts && path ? new Map(facts).set(path.key, { root: path.root, atLeast: [] }) : facts;
}

/** Keeps the variants in `chosen`, or with `isAmong` false the others. */
export function narrowed(
  facts: Facts,
  path: Path | undefined,
  all: readonly string[],
  chosen: readonly string[],
  isAmong: boolean,
): Facts {
  if (!facts || !path) return facts;
  const known = facts.get(path.key);
  const set = new Set(isAmong ? [] : chosen);
  // A test narrows only if it names variants that are still allowed for, so `chosen` is within both bounds.
  const keep = (tags: readonly string[]): readonly string[] => (isAmong ? chosen : tags.filter((tag) => !set.has(tag)));
  return new Map(facts).set(path.key, {
    root: path.root,
    atMost: keep(known?.atMost ?? all),
    atLeast: keep(known?.atLeast ?? all),
  });
}

/** Where several ways meet. */
export function joined(...ways: readonly Facts[]): Facts {
  const live = [...new Set(ways)].filter((way) => way !== undefined);
  if (live.length <= 1) return live[0];
  const result = new Map<string, Fact>();
  for (const [key, first] of live[0]) {
    const facts = live.flatMap((way) => way.get(key) ?? []);
    if (facts.length < live.length) continue;
    const union = (parts: readonly (readonly string[])[]): string[] => [...new Set(parts.flat())];
    const atMost = facts.every((fact) => fact.atMost) ? union(facts.map((fact) => fact.atMost ?? [])) : undefined;
    const isSame = facts.every((fact) => fact === first);
    result.set(key, isSame ? first : { root: first.root, atMost, atLeast: union(facts.map((fact) => fact.atLeast)) });
  }
  return result;
}

/** After the variable is given a value of its whole type. */
export function reassigned(facts: Facts, variable: Variable): Facts {
  const kept = facts && [...facts].filter(([, { root }]) => root !== variable);
  return kept?.length === facts?.size ? facts : new Map(kept);
}

/** Where TypeScript may or may not have forgotten: in a loop that assigns the variable, or inside a closure. */
export function doubted(facts: Facts, isDoubted: (root: Root) => boolean): Facts {
  if (!facts?.size) return facts;
  return new Map([...facts].map(([key, fact]) => [key, isDoubted(fact.root) ? { ...fact, atMost: undefined } : fact]));
}
