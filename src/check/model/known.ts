/**
 * The items of the prelude that the compiler knows by name. The `Checker`'s lookups take only these, and the build fails if
 * one is missing. Whatever else is special about a standard item is said by an attribute on it.
 */
import type { FunctionDef, TraitDef, TypeDef } from "./definitions.ts";

/** Each with the variants or fields that the compiler builds or tests. */
export const KNOWN_TYPES = {
  Option: ["Some", "None"],
  Result: ["Ok", "Err"],
  Error: ["source"],
  Ordering: ["Less", "Equal", "Greater"],
  Range: [],
  Iter: [],
  BothEnds: [],
  ForwardOnly: [],
  FormatSpec: ["fill", "align", "sign", "width", "precision", "format_type", "__alternate", "__zero_pad"],
  Alignment: ["Left", "Center", "Right"],
  Sign: ["Plus", "Minus", "Space"],
  FormatType: ["Binary", "Octal", "Hex", "HexUpper", "Exp", "ExpUpper", "Fixed", "Percent"],
  CancellationError: [],
  Nursery: [],
  NurseryErrorMode: ["CollectAll"],
  Producer: [],
  Consumer: [],
  JsValue: [],
} as const;

/** Each with the methods that the compiler calls. */
export const KNOWN_TRAITS = {
  Eq: ["equals"],
  Comparable: ["compare"],
  Hashable: ["hash"],
  Clone: ["clone"],
  Default: ["default"],
  Debug: ["debug"],
  Printable: ["to_str"],
  Formattable: ["format"],
  Len: ["len"],
  Index: ["index"],
  IndexSet: ["updated"],
  Iterable: ["iter"],
  Iterator: ["next"],
  DoubleEndedIterator: [],
  Collect: ["from_iter"],
  Into: [],
  As: ["as"],
  TryAs: ["try_as"],
  Sendable: [],
  Traceable: [],
  Add: ["add"],
  Sub: ["subtract"],
  Mul: ["multiply"],
  Div: ["divide"],
  FloorDiv: ["floor_divide"],
  Rem: ["remainder"],
  Pow: ["power"],
  MatMul: ["matrix_multiply"],
  BitAnd: ["bit_and"],
  BitOr: ["bit_or"],
  BitXor: ["bit_xor"],
  Shl: ["shift_left"],
  Shr: ["shift_right"],
  Neg: ["negate"],
  Not: ["not"],
  BitNot: ["bit_not"],
} as const;

/** Their last parameter receives the place of the call, such as "main.ori:12". */
export const GIVEN_THEIR_PLACE = ["todo", "unreachable", "dbg"] as const;

export const KNOWN_FUNCTIONS = [
  ...GIVEN_THEIR_PLACE,
  "panic",
  "print",
  "enforce",
  "is_ok",
  "char_count",
  "fixed_list",
  "range_between",
  "range_from",
  "erase",
  "erase_both_ends",
  "convert_error",
  "trace_error",
  "new_cell",
  "read_cell",
  "enter_memo",
  "pass_memo",
  "cache_named",
  "recall",
  "remember",
  "run_parallel",
  "run_spawn",
  "run_timeout",
  "run_nursery",
  "time_limit",
  "cancellation_itself",
  "cancellation_into",
] as const;

export type KnownType = keyof typeof KNOWN_TYPES;
export type KnownTrait = keyof typeof KNOWN_TRAITS;
/** `name`, or `Trait.method`. */
export type KnownFunction =
  | (typeof KNOWN_FUNCTIONS)[number]
  | { [Trait in KnownTrait]: `${Trait}.${(typeof KNOWN_TRAITS)[Trait][number]}` }[KnownTrait];

/** A name that is spelt out must be in the table. One that is only a `string`, from an attribute say, is not held to it. */
export type Listed<Name extends string, Table> = string extends Name ? Name : Name & Table;

/** Whether a definition is that item of the prelude, and not a namesake. */
export function isKnown(
  def: TypeDef | TraitDef | FunctionDef,
  name: KnownType | KnownTrait | (typeof KNOWN_FUNCTIONS)[number],
): boolean {
  const module = "module" in def ? (def.owner ? undefined : def.module) : def.symbol?.module;
  return def.name === name && module !== undefined && module.prelude === undefined;
}
