/** What the page and its two workers say to each other. */

export const FILE = "main.ori";
export const FILE_URI = `file:///${FILE}`;

export type Language = "js" | "ts" | "declarations";

/** Lines and columns count from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

export interface Generated {
  readonly code: string;
  /** For each line of the code, the lines of the source that it comes from. */
  readonly origins: readonly (readonly number[])[];
}

export interface Fault {
  readonly text: string;
  readonly place?: Place;
}

export interface Test {
  readonly name: string;
  readonly place: Place;
  /** Known without running it. */
  readonly verdict?: Verdict;
}

export interface Verdict {
  readonly status: "passed" | "failed" | "skipped";
  readonly message?: string;
  /** Innermost first. */
  readonly frames?: readonly Place[];
}

export interface Prepared {
  readonly faults: readonly Fault[];
  readonly program?: Readonly<{ code: string; main?: string; tests: readonly Test[] }>;
}

export type Outcome =
  | Readonly<{ kind: "returned"; status: number; isErr: boolean }>
  | Readonly<{ kind: "threw"; name: string; message: string; stack: string }>;

/** The compiler's requests beyond the Language Server Protocol, with their parameters and results. */
export interface Requests {
  /** Null if there are errors. */
  "ori/generate": [Readonly<{ text: string; language: Language }>, Generated | null];
  "ori/prepare": [Readonly<{ text: string; testing: boolean }>, Prepared];
  /** Of the program last prepared, or of one of its tests. */
  "ori/judge": [Readonly<{ outcome: Outcome; test?: number }>, Verdict];
}

/** The runner loads the code once, and calls `main` or a test. */
export type Call = Readonly<{ code: string; main?: string; test?: number }>;

export type Line = readonly [descriptor: 1 | 2, text: string];
export type Report = Readonly<{ lines: readonly Line[]; dropped: number; outcome?: Outcome }>;
