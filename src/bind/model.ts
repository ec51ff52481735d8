/** The bindings before they are written out. Types are Ori's own text. */

/** What a value looks like at its top. The members of a union can be told apart only if they differ in this. */
export type Look = "string" | "number" | "boolean" | "array" | "bytes" | "record" | "object" | "function" | "other";

/** `takesNone` is set for a type parameter whose bound has `Option`s too. */
export type Mapped = Readonly<{ text: string; look: Look; takesNone?: boolean }>;

export interface Generic {
  readonly name: string;
  readonly bound?: string;
  readonly fallback?: string;
}

export interface Parameter {
  readonly name: string;
  readonly type: string;
  /** The source of its default. */
  readonly fallback?: string;
}

export interface Documented {
  readonly doc: readonly string[];
  /** TypeScript's text of each type that became a `JsValue`. */
  readonly untyped: Set<string>;
}

export interface Extern extends Documented {
  readonly name: string;
  readonly generics: readonly Generic[];
  readonly hasSelf: boolean;
  readonly params: readonly Parameter[];
  readonly result: string;
  /** What follows `as`. */
  readonly foreign: string;
  readonly isOverload?: boolean;
  /** Set for a cast, which is kept only if something else mentions this type. */
  readonly needs?: string;
}

interface Named extends Documented {
  readonly name: string;
  readonly generics: readonly string[];
}

export interface ExternType extends Named {
  readonly kind: "extern";
  /** The path of its class. */
  foreign?: string;
  /** Set if that starts at `globalThis`, and not at the module. */
  isGlobal?: boolean;
  readonly members: Extern[];
}

export type Field = Readonly<{ name: string; foreign: string; type: string; doc: readonly string[] }>;
export type Variant = Readonly<{ name: string; foreign?: string; payload?: string }>;

export type Declared =
  | ExternType
  | (Named & Readonly<{ kind: "struct"; fields: Field[] }>)
  | (Named & Readonly<{ kind: "sum"; variants: Variant[] }>)
  /** The types that a parameter takes, as a trait with no methods. */
  | (Named & Readonly<{ kind: "choice"; types: readonly string[] }>);

/** One value that the module exports. */
export interface Export {
  readonly name: string;
  readonly functions: readonly Extern[];
  /** Set for a class, or for a type that `--only` names. */
  readonly type?: string;
}

export interface Bindings {
  readonly from: string;
  readonly exports: readonly Export[];
  readonly declared: ReadonlyMap<string, Declared>;
}

/** Something that the user can mend. */
export type Refusal = Readonly<{ refusal: string; isUsage?: boolean }>;
