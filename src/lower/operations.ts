/**
 * The operations on ints, lists, maps and text that the IR knows as nodes, and what each may do. The standard library
 * binds one with `#js("name")`, and each is the runtime's function of that name unless optimize/select.ts has a shorter form.
 */
import type { Type } from "../check/index.ts";
import type { Span } from "../diagnostics/index.ts";
import type { Value } from "./ir.ts";

interface Effects {
  readonly panics?: true;
  /** How many arguments come before the keys' dictionary, if it takes one. Its methods may do anything. */
  readonly keysAt?: number;
  /** It writes to its first argument, a native collection that nothing else can see. */
  readonly writes?: true;
  /** What the result may hold of the arguments: nothing, an item of the first, or any of them, whole or in part. */
  readonly shares?: "item" | "all";
}

const TOTAL: Effects = {};
const PARTIAL: Effects = { panics: true };
const LIST_UPDATE: Effects = { panics: true, shares: "all" };

const OPERATIONS = {
  add: PARTIAL,
  subtract: PARTIAL,
  multiply: PARTIAL,
  divide: PARTIAL,
  floorDivide: PARTIAL,
  remainder: PARTIAL,
  negate: PARTIAL,
  bitAnd: TOTAL,
  bitOr: TOTAL,
  bitXor: TOTAL,
  shiftLeft: PARTIAL,
  shiftRight: PARTIAL,
  advance: TOTAL,
  checkStep: PARTIAL,
  toByte: PARTIAL,
  toNumber: TOTAL,
  comparePrimitives: TOTAL,

  listLength: TOTAL,
  at: { panics: true, shares: "item" },
  /** `at` on a list that is known to be a native array. */
  nativeAt: { panics: true, shares: "item" },
  /** `at` with an index that is known to be in bounds. */
  item: { shares: "item" },
  inBounds: PARTIAL,
  listGet: { shares: "item" },
  listFind: { shares: "item" },
  /** By JavaScript's equality. */
  listIncludes: TOTAL,
  listSet: LIST_UPDATE,
  listPush: LIST_UPDATE,
  listInsert: LIST_UPDATE,
  listRemove: LIST_UPDATE,
  listConcat: { shares: "all" },
  listSlice: { shares: "all" },
  toFixed: LIST_UPDATE,
  /** A new array of the items of a map or set. */
  listOf: { shares: "item" },
  /** A new array of a length and a value. */
  listFilled: { shares: "all" },
  append: { writes: true, shares: "all" },

  keyCount: TOTAL,
  hasKey: { keysAt: 2 },
  mapGet: { keysAt: 2, shares: "item" },
  mapFind: { keysAt: 2, shares: "item" },
  mapInsert: { keysAt: 3, shares: "all" },
  mapRemove: { keysAt: 2, shares: "all" },
  mapFrom: { keysAt: 1, shares: "all" },
  mapMerge: { keysAt: 2, shares: "all" },
  setInsert: { keysAt: 2, shares: "all" },
  setRemove: { keysAt: 2, shares: "all" },
  setFrom: { keysAt: 1, shares: "all" },
  emptySet: { keysAt: 0 },
  cursorOn: { shares: "all" },

  concat: TOTAL,
  byteLength: TOTAL,
  charAt: PARTIAL,
  charsOf: TOTAL,
  codePoint: TOTAL,

  /** An `Err` with one more place in its trace. */
  traced: { shares: "all" },
  /** Marks its operand, an update, as one that may write to what it updates. Only optimize/ownership sees it. */
  inPlace: { writes: true, shares: "all" },
} as const satisfies Record<string, Effects>;

export type Operator = keyof typeof OPERATIONS;

export function isOperator(name: string): name is Operator {
  return Object.hasOwn(OPERATIONS, name);
}

export function effectsOf(operator: Operator): Effects {
  return OPERATIONS[operator];
}

/** Whether the operation itself, apart from its arguments, can neither fail nor be noticed. */
export function isSilent(operator: Operator, args: readonly Value[]): boolean {
  const { panics, writes, keysAt = args.length } = effectsOf(operator);
  return !panics && !writes && args.length <= keysAt;
}

export function operation(operator: Operator, args: readonly Value[], span?: Span, type?: Type): Value {
  return { kind: "operation", operator, args, span, type };
}

/** Undefined unless the value is this operation. */
export function argumentsFor(value: Value, operator: Operator): readonly Value[] | undefined {
  return value.kind === "operation" && value.operator === operator ? value.args : undefined;
}
