/** A shape before it is known which of its parts have anything to do. Drafts form a graph, since types recurse. */

export type Part = Readonly<{ name?: string; draft: Draft }>;

export interface Draft {
  /** A word and an opening bracket, or either alone. */
  readonly opening: string;
  readonly parts: readonly Part[];
  /** Set if it has work of its own. Otherwise it is needed only if one of its parts is. */
  readonly hasWork?: boolean;
  /** Set for a collection that comes in. The runtime has to hear of that, but need not find it. */
  readonly isCollection?: boolean;
  /** Set if its parts cross later, each by itself, as a function's arguments do. */
  readonly isCalled?: boolean;
  /** Set if the parts that need nothing are named too. */
  readonly namesAll?: boolean;
  /** Set for a type with the values of another, as a newtype has. */
  readonly sameAs?: Draft;
}

export const NOTHING: Draft = { opening: "_", parts: [] };

const CLOSING: Readonly<Record<string, string>> = { "[": "]", "(": ")", "{": "}", "<": ">" };

export function leaf(opening: string): Draft {
  return { opening, parts: [], hasWork: true };
}

function real(draft: Draft): Draft {
  const seen = new Set<Draft>();
  let current = draft;
  while (current.sameAs && !seen.has(current) && seen.add(current)) current = current.sameAs;
  return current;
}

/** The text of a shape, or undefined if nothing in it has work. */
export function written(draft: Draft): string | undefined {
  const root = real(draft);
  const partsOf = (one: Draft): Draft[] => one.parts.map((part) => real(part.draft));
  const holders = new Map<Draft, Draft[]>([[root, []]]);
  for (const [one] of holders)
    for (const part of partsOf(one)) if (!holders.get(part)?.push(one)) holders.set(part, [one]);
  const all = [...holders.keys()];
  const collections = new Set(all.filter(({ isCollection }) => isCollection));
  const needed = new Set(all.filter(({ hasWork }) => hasWork));
  for (const one of collections)
    for (const holder of holders.get(one) ?? []) (holder.isCalled ? needed : collections).add(holder);
  for (const one of needed) for (const holder of holders.get(one) ?? []) needed.add(holder);

  // What is held twice gets a label where it is first written, unless it is as short as one.
  const isShort = (one: Draft): boolean =>
    partsOf(one).every((part) => part.parts.length === 0) && one.parts.length < 3;
  const isShared = (one: Draft): boolean => (holders.get(one) ?? []).length > (one === root ? 0 : 1) && !isShort(one);
  const labels = new Map<Draft, string>();
  const write = (one: Draft, crossesAlone?: boolean): string => {
    if (!needed.has(one)) return crossesAlone && collections.has(one) ? "any" : "_";
    const known = labels.get(one);
    if (known) return known;
    if (isShared(one)) labels.set(one, `#${labels.size + 1}`);
    const label = labels.has(one) ? `${labels.get(one)}=` : "";
    const items = one.parts.flatMap(({ name, draft: part }) => {
      const text = write(real(part), one.isCalled);
      if (name === undefined) return [text];
      return text !== "_" ? [`${name}:${text}`] : one.namesAll ? [name] : [];
    });
    return `${label}${one.opening}${items.join(",")}${CLOSING[one.opening.slice(-1)] ?? ""}`;
  };
  const text = write(root, true);
  return text === "_" ? undefined : text;
}
