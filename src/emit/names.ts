/** Picks every JavaScript name. */

const RESERVED: ReadonlySet<string> = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield async of undefined NaN Infinity globalThis
  require module exports __proto__`.split(/\s+/),
);

/** Good names for a value, which TypeScript refuses or misreads as the name of a type. */
export const TYPE_KEYWORDS: ReadonlySet<string> = new Set(
  "any unknown never number bigint boolean string symbol object keyof readonly infer unique asserts abstract intrinsic out type as".split(
    " ",
  ),
);

/** The names in use at one place in the code. */
export class Names {
  private readonly taken = new Set<string>();
  /** The last suffix given to each name, so that the search for a free one does not start again. */
  private readonly suffixes = new Map<string, number>();
  private readonly claims: (readonly [name: string, base: string, suffix: number])[] = [];

  has(name: string): boolean {
    return this.taken.has(name);
  }

  reserve(name: string): void {
    this.taken.add(name);
  }

  /** A free name, as near to the wish as may be. */
  claim(wish: string): string {
    const base = RESERVED.has(wish) ? `${wish}$` : wish;
    const before = this.suffixes.get(base) ?? 1;
    let name = base;
    let suffix = before;
    while (this.taken.has(name)) name = `${base}${/\d$/.test(base) ? "_" : ""}${++suffix}`;
    this.taken.add(name);
    this.suffixes.set(base, suffix);
    this.claims.push([name, base, before]);
    return name;
  }

  /** Gives what `leave` takes to free the names that are claimed from here on. */
  enter(): number {
    return this.claims.length;
  }

  leave(mark: number): void {
    if (mark === this.claims.length) return;
    for (const [name, base, suffix] of this.claims.splice(mark).reverse()) {
      this.taken.delete(name);
      this.suffixes.set(base, suffix);
    }
  }
}
