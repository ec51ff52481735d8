/** What compiled code calls where a value crosses. `shape` is described in shapes.ts, and `what` names the value. */
import { forgetOrigins } from "../core.ts";
import { anything, entries, fields, host, items, members, option, variant } from "./data.ts";
import { callable, methods, promise } from "./functions.ts";
import { safeWhole, whole } from "./integers.ts";
import { channel, iterator, range } from "./iterators.ts";
import { type Rules, type Shape, shapeOf } from "./shapes.ts";
import { cross } from "./walk.ts";

export const RULES: Rules = {
  int: whole,
  byte: whole,
  Duration: whole,
  Size: whole,
  number: safeWhole,
  "[": items,
  "(": items,
  map: entries,
  set: members,
  "{": fields,
  host,
  "<": variant,
  option,
  any: anything,
  fn: callable,
  callback: callable,
  async: callable,
  methods,
  promise,
  iter: iterator,
  ends: iterator,
  range,
  channel,
};

const admitted = new Map<string, Shape>();
const given = new Map<string, Shape>();

/** A value from JavaScript, as Ori wants it. */
export function admit<T>(value: T, shape: string, what: string): T {
  return cross(value, shapeOf(shape, admitted, RULES), true, what) as T;
}

/** A value from Ori, as JavaScript wants it. */
export function give<T>(value: T, shape: string, what = "a value"): T {
  return cross(value, shapeOf(shape, given, RULES), false, what) as T;
}

/** `admit`, for a collection in which there is nothing to check. */
export function receive<T>(value: T): T {
  forgetOrigins();
  return value;
}
