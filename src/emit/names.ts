/** Picks every JavaScript name. */

const RESERVED: ReadonlySet<string> = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield async of undefined NaN Infinity globalThis
  require module exports __proto__`.split(/\s+/),
);

/** The names in use at one place in the code. */
export class Names {
  private readonly taken = new Set<string>();
  private readonly suffixes = new Map<string, number>();

  constructor(private readonly parent?: Names) {}

  reserve(name: string): void {
    this.taken.add(name);
  }

  /** A free name, as near to the wish as may be. */
  claim(wish: string): string {
    const base = RESERVED.has(wish) ? `${wish}$` : wish;
    let name = base;
    for (let suffix = this.suffixes.get(base) ?? 2; this.has(name); suffix++) {
      name = /\d$/.test(base) ? `${base}_${suffix}` : `${base}${suffix}`;
      this.suffixes.set(base, suffix);
    }
    this.taken.add(name);
    return name;
  }

  private has(name: string): boolean {
    return this.taken.has(name) || this.parent?.has(name) === true;
  }
}
