/** What patterns compile to. */
import type { Variant } from "./definitions.ts";
import type { Local } from "./typed.ts";
import type { Type } from "./types.ts";
export type Scalar = bigint | number | string | boolean;

export type AccessStep =
  | Readonly<{ kind: "field"; name: string }>
  | Readonly<{ kind: "element"; index: number }>
  /** 1 is the last element. */
  | Readonly<{ kind: "fromEnd"; index: number }>
  | Readonly<{ kind: "slice"; start: number; dropped: number }>
  /** The inside of a newtype. */
  | Readonly<{ kind: "inner" }>;

/** A part of one of the values being matched. Equal keys mean the same part. */
export type Access = Readonly<{ key: string; type: Type } & ({ subject: number } | { of: Access; step: AccessStep })>;

export type Test =
  | Readonly<{ kind: "variant"; variant: Variant }>
  | Readonly<{ kind: "literal"; value: Scalar }>
  | Readonly<{ kind: "range"; low: bigint; high: bigint }>
  | Readonly<{ kind: "length"; length: number; orMore: boolean }>;

export type Bindings = readonly (readonly [Local, Access])[];
export type Case = Readonly<{ tests: readonly Test[]; next: Decision }>;

export type Decision =
  /** With `otherwise`, the arm has a guard. */
  | Readonly<{ kind: "arm"; index: number; bindings: Bindings; otherwise?: Decision }>
  /** The tests exclude each other and cover every value. The last case takes all that remain, and lists examples. */
  | Readonly<{ kind: "switch"; access: Access; cases: readonly Case[] }>
  | Readonly<{ kind: "missing" }>
  /** No value of the type exists. */
  | Readonly<{ kind: "impossible" }>;
