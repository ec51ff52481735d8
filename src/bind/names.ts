/** JavaScript's names as Ori's. */

/** Ori's keywords, and the words that mean something at the start of a parameter or an expression. */
const RESERVED: ReadonlySet<string> = new Set(
  `as break continue div do else false for if impl in let loop match pub then trait true type uses use where with yield
  self mut sink while unsafe void`.split(/\s+/),
);

/** What a call of a function with one of these names would be taken for. */
const FORMS: ReadonlySet<string> = new Set(
  "main panic run try catch recurse parallel spawn timeout cache nursery handler str int float byte".split(" "),
);

/** What the bindings and their users need from the prelude. */
const PRELUDE_TYPES: readonly string[] =
  "Self Option Result Error Set Map List Iterator Never JsValue JsPromise Duration Size Async".split(" ");

const PRELUDE_VARIANTS: readonly string[] = ["None", "Some", "Ok", "Err", "Self"];

/** `parseHTTPUrl` is "parse", "HTTP" and "Url". Digits stay with the word before them, as in `sha256`. */
function wordsOf(name: string): string[] {
  return name.match(/[A-Z]+\d*s?(?![a-z])|[A-Z]?[a-z][a-z\d]*|\d[a-z\d]*/g) ?? [];
}

export function snake(name: string): string {
  const text = wordsOf(name).join("_").toLowerCase();
  return /^[a-z]/.test(text) ? text : `value_${text}`.replace(/_$/, "");
}

export function pascal(name: string): string {
  const isShouted = !/[a-z]/.test(name) && /[^A-Z\d]/.test(name);
  const text = wordsOf(isShouted ? name.toLowerCase() : name)
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join("");
  return /^[A-Z]/.test(text) ? text : `Value${text}`;
}

export function variableName(name: string): string {
  return RESERVED.has(snake(name)) ? `${snake(name)}_` : snake(name);
}

export function functionName(name: string): string {
  const text = variableName(name);
  // With nothing to take or give, `test_x` would be run as a test.
  return FORMS.has(text) ? `${text}_` : text.replace(/^test_/, "js_test_");
}

/** The names in use in one scope. */
export class Names {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  /** The first wish that is free, or else the first with a number. */
  claim(...wishes: readonly string[]): string {
    const [first] = wishes;
    let name = wishes.find((wish) => !this.taken.has(wish));
    for (let count = 2; name === undefined || this.taken.has(name); count++)
      name = /^[A-Z]/.test(first) ? `${first}${count}` : `${first.replace(/_$/, "")}_${count}`;
    this.taken.add(name);
    return name;
  }
}

/** `T`, `T2` and so on are kept for type parameters. */
export function isGenericName(name: string): boolean {
  return /^[A-Z]\d*$/.test(name);
}

export function typeNames(): Names {
  return new Names(PRELUDE_TYPES);
}

export function variantNames(): Names {
  return new Names(PRELUDE_VARIANTS);
}

/** A string literal of Ori. */
export function quoted(text: string): string {
  const escaped = text
    .replace(/["\\]/g, "\\$&")
    .replace(/\p{C}/gu, (unit) => `\\u{${unit.codePointAt(0)?.toString(16)}}`);
  return `"${escaped}"`;
}

export function isJsName(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}
