/** What the plugins and `compile` all take. */
export interface Options {
  /** `false` turns the optimisations off. Default: `true`. */
  readonly optimize?: boolean;
  /** Compile `#cfg(release)` items instead of `#cfg(debug)` ones. Default: `false`, except when Vite builds for production. */
  readonly release?: boolean;
  /** The features that `#cfg(feature:)` sees. */
  readonly features?: readonly string[];
  /** The system that `#target(os:)` sees. Default: this one. */
  readonly os?: string;
  /** The processor that `#target(arch:)` sees. Default: this one. */
  readonly arch?: string;
  /**
   * With `"number"`, exports take and give each `int` as a `number`, and panic beyond 2^53. With `"exact"` it is a
   * `number | bigint`. Default: what `"ori": { "int" }` says in each file's package.json, or else `"exact"`.
   */
  readonly int?: "exact" | "number";
  /**
   * Make TypeScript declarations. A plugin writes `NAME.d.ori.ts` beside each `NAME.ori`, which `tsc` reads under
   * `allowArbitraryExtensions`. Default: `false` in a plugin, `true` in `compile`.
   */
  readonly declarations?: boolean;
}
