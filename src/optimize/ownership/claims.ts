/** What is known of a value that is a native array, a native map or set, or an object. */
import type { Path } from "./places.ts";

/**
 * With `isOwned`, the one way to reach the value is the place that has this claim. A part that is not listed is not
 * there, as with the items of `[]` or the `value` of an `Err`, so any claim holds of it. `undefined` says nothing.
 */
export type Claim = Readonly<{ isOwned: boolean; parts: ReadonlyMap<string, Claim> }> | undefined;

/** The claim on what has no parts, and on a value that is never made. */
export const FRESH: Claim = { isOwned: true, parts: new Map() };

/** A recursive type would otherwise get a longer claim at each round. */
const DEEPEST = 6;

export function owning(parts: Iterable<readonly [string, Claim]>): Claim {
  return { isOwned: true, parts: new Map(parts) };
}

export function shared(claim: Claim): Claim {
  return claim?.isOwned ? { isOwned: false, parts: claim.parts } : claim;
}

export function claimOnPart(claim: Claim, key: string): Claim {
  if (!claim?.parts.has(key)) return claim && FRESH;
  return claim.isOwned ? claim.parts.get(key) : shared(claim.parts.get(key));
}

export function claimAt(claim: Claim, path: Path): Claim {
  return path.reduce(claimOnPart, claim);
}

export function withPart(claim: NonNullable<Claim>, key: string, part: Claim): Claim {
  return { isOwned: claim.isOwned, parts: new Map(claim.parts).set(key, part) };
}

/** After something else has come to hold the part at this path. */
export function sharing(claim: Claim, path: Path, depth = 0): Claim {
  if (!claim?.isOwned || depth === path.length) return shared(claim);
  const part = claim.parts.get(path[depth]);
  const less = sharing(part, path, depth + 1);
  return less === part ? claim : withPart(claim, path[depth], less);
}

/** What holds of a value that is one or the other. It is `a` itself if `b` takes nothing from it. */
export function meet(a: Claim, b: Claim, depth = 0): Claim {
  if (!a || !b || depth > DEEPEST) return undefined;
  if (a === b) return a;
  const isOwned = a.isOwned && b.isOwned;
  let parts: Map<string, Claim> | undefined;
  for (const [key, other] of b.parts) {
    const isKnown = a.parts.has(key);
    const own = isKnown ? a.parts.get(key) : FRESH;
    const part = meet(own, other, depth + 1);
    if (isKnown && part === own) continue;
    parts ??= new Map(a.parts);
    parts.set(key, part);
  }
  return parts || isOwned !== a.isOwned ? { isOwned, parts: parts ?? a.parts } : a;
}
