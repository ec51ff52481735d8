/** What the passes ask about values. */

import { type Field, outcomeOf, pairUp, resolved, substitute, type Type } from "../check/index.ts";
import {
  type Block,
  eachValueIn,
  effectsOf,
  type FunctionDeclaration,
  mapOperands,
  mapStatement,
  type Statement,
  type Value,
  type ValueOf,
  type Variable,
} from "../lower/index.ts";
import { isArithmetic } from "./integers/ranges.ts";

export const same = <Node>(node: Node): Node => node;

/** A call of a function by its name, with or without `await`. */
export function directCall(value: Value): DirectCall | undefined {
  const inner = value.kind === "unary" && value.operator === "await" ? value.operand : value;
  return isDirectCall(inner) ? inner : undefined;
}

type DirectCall = ValueOf<"call"> & { callee: ValueOf<"global"> };

function isDirectCall(value: Value): value is DirectCall {
  return value.kind === "call" && value.callee.kind === "global";
}

/** A struct's fields, at the type's arguments. */
export function fieldsOf(type: Type | undefined): readonly Pick<Field, "name" | "type">[] | undefined {
  const head = type && resolved(type);
  const shape = head?.kind === "named" ? head.def.shape() : undefined;
  if (head?.kind !== "named" || shape?.kind !== "struct") return undefined;
  const given = pairUp(head.def.params, head.args);
  return shape.fields.map(({ name, type: declared }) => ({ name, type: substitute(declared, given) }));
}

export function resultTypeOf({ origin }: FunctionDeclaration): Type | undefined {
  return origin && "clauses" in origin ? outcomeOf(origin) : undefined;
}

export function isLoop({ kind }: Statement): boolean {
  return kind === "while" || kind === "for" || kind === "forOf";
}

export function eachValueUnder(body: Block, visit: (value: Value) => void): void {
  eachValueIn({ params: [], body, async: false }, visit);
}

/** Whether two values without effects are written alike. */
export function isSame(a: Value, b: Value): boolean {
  if (a.kind === "variable") return b.kind === "variable" && a.variable === b.variable;
  if (a.kind === "literal") return b.kind === "literal" && Object.is(a.value, b.value);
  if (a.kind === "global") return b.kind === "global" && a.global === b.global;
  if (a.kind === "member") return b.kind === "member" && a.name === b.name && isSame(a.object, b.object);
  if (a.kind === "index") return b.kind === "index" && isSame(a.object, b.object) && isSame(a.index, b.index);
  if (a.kind === "binary")
    return b.kind === "binary" && a.operator === b.operator && isSame(a.left, b.left) && isSame(a.right, b.right);
  if (a.kind !== "operation" || b.kind !== "operation" || a.operator !== b.operator) return false;
  const { writes, keysAt = a.args.length } = effectsOf(a.operator);
  const isSteady = !writes && a.args.length <= keysAt && a.args.length === b.args.length;
  return isSteady && a.args.every((arg, at) => isSame(arg, b.args[at]));
}

/** A name, a literal, or a part of one: cheap enough to be written twice. */
export function isPlain(value: Value): boolean {
  if (value.kind === "member") return isPlain(value.object);
  if (value.kind === "index") return isPlain(value.object) && isPlain(value.index);
  if (value.kind === "operation")
    return (value.operator === "listLength" || value.operator === "keyCount") && isPlain(value.args[0]);
  return value.kind === "variable" || value.kind === "literal" || value.kind === "global";
}

/** Whether it can be worked out a second time, at small cost, to the same end. */
export function isRepeatable(value: Value, depth = 0): boolean {
  if (depth > 4) return false;
  if (value.kind === "member") return isRepeatable(value.object, depth);
  if (value.kind !== "operation" || !(value.operator === "nativeAt" || isArithmetic(value))) return isPlain(value);
  return value.args.every((arg) => isRepeatable(arg, depth + 1));
}

/** Whether only its first operand is sure to be evaluated. */
export function isBranching(value: Value): boolean {
  if (value.kind !== "binary") return value.kind === "conditional";
  return value.operator === "&&" || value.operator === "||" || value.operator === "??";
}

export function withOperands(value: Value, operands: readonly Value[]): Value {
  let at = 0;
  return mapOperands(value, () => operands[at++]);
}

/** The tag of a variant that is written out. */
export function tagOf(value: Value): string | undefined {
  if (value.kind === "global") {
    const { origin } = value.global;
    return origin && "fields" in origin && origin.fields.length === 0 ? origin.name : undefined;
  }
  const first = value.kind === "object" ? value.fields[0] : undefined;
  return first?.name === "$tag" && first.value.kind === "literal" ? `${first.value.value}` : undefined;
}

/** The parts of `x.$tag === "Some"`. The last is false for `!==`. */
export function tagTested(test: Value): readonly [subject: Value, tag: string, holds: boolean] | undefined {
  if (test.kind !== "binary" || test.left.kind !== "member" || test.right.kind !== "literal") return undefined;
  const isTest = test.left.name === "$tag" && (test.operator === "===" || test.operator === "!==");
  return isTest ? [test.left.object, `${test.right.value}`, test.operator === "==="] : undefined;
}

/** The names that the compiler gives to values. A variable that the program named stays, to keep the output like it. */
const UNNAMED = /^(?:source|operand|argument|result|option|found|start|end|item|index|part|parts|subject|outcome)$/;

export function isUnnamed(variable: Variable): boolean {
  return variable.isTemporary === true || UNNAMED.test(variable.name);
}

/** Puts what `change` gives in the place of a value, in lambdas too. */
export function substituted(block: Block, change: (value: Value) => Value | undefined): Block {
  const inValue = (value: Value): Value =>
    change(value) ?? (value.kind === "lambda" ? { ...value, body: inBlock(value.body) } : mapOperands(value, inValue));
  const inBlock = (inner: Block): Block => inner.map((one) => mapStatement(one, inValue, inBlock));
  return inBlock(block);
}
