// Modules that scripts/build.js supplies while bundling.

declare module "#grammar" {
  const source: string;
  export default source;
}

declare module "#matcher" {
  export interface MatchResult {
    /** Undefined when the rule did not match. */
    readonly value: unknown;
    readonly start: number;
    readonly end: number;
    /** The start of the last token reached. */
    readonly farthest: number;
    /** Where the rule that only guesses matched, in abandoned attempts too. */
    readonly guesses: readonly number[];
  }
  export function createMatcher(
    actions: object,
  ): (
    text: string,
    rule: string,
    start: number,
    spanOf?: (start: number, end: number) => unknown,
    vetoes?: readonly number[],
  ) => MatchResult;
}

/** The same matcher, whose value is a concrete tree. */
declare module "#concrete-matcher" {
  export function createMatcher(): ReturnType<typeof import("#matcher").createMatcher>;
}

/** The functions of src/syntax/reference.ts, behind wrappers that start Ohm on the first call. */
declare module "#explain" {
  export const parseWithOhm: typeof import("./syntax/reference.ts").parseWithOhm;
  export function explainFailure(
    text: string,
  ): { readonly offset: number; readonly expected: readonly string[] } | undefined;
}

/** The formatter, which is loaded on the first call. */
declare module "#format" {
  export const format: typeof import("./format/index.ts").format;
  export const unifiedDiff: typeof import("./format/index.ts").unifiedDiff;
}

/** Node's own rules for `import`, which Node 20 applies only on behalf of the running module. Loaded on the first call. */
declare module "#resolve-module" {
  export const moduleResolve: typeof import("import-meta-resolve").moduleResolve;
}

/** Loaded on the first call. */
declare module "#bind" {
  export const bind: typeof import("./bind/index.ts").bind;
}

/** Loaded on the first call. */
declare module "#language-server" {
  export const serveOnStdio: typeof import("./cli/lsp-stdio.ts").serveOnStdio;
}

/** The text of each standard module, by name: "std.prelude", "std.math". */
declare module "#std" {
  const sources: Readonly<Record<string, string>>;
  export default sources;
}

/** What src/browser/texts.ts unpacks, in Base64. */
declare module "#packed-texts" {
  const packed: string;
  export default packed;
}

declare module "#version" {
  const version: string;
  export default version;
}
