/** The operations that give a changed collection, and how each changes one that nothing else can see. */
import { elementOf } from "../../check/index.ts";
import { type Block, call, callRuntime, member, type Statement, type Value, type ValueOf } from "../../lower/index.ts";
import { helperArguments, helperOf } from "../rewrite.ts";

export interface Operation {
  readonly subject: Value;
  readonly operands: readonly Value[];
  /** The same operation on other values. */
  copying(subject: Value, operands: readonly Value[]): Value;
  inPlace(subject: Value, operands: readonly Value[]): Block;
  /** The copy of a fixed-capacity list is one too. */
  readonly keepsCapacity: boolean;
  /** Elements may end up at other indexes. */
  readonly reorders: boolean;
  readonly appendsOne: boolean;
}

function evaluate(value: Value): Statement {
  return { kind: "evaluate", value, span: value.span };
}

function method(subject: Value, name: string, args: readonly Value[]): Block {
  return [evaluate(call(member(subject, name), args))];
}

function storeAt(list: Value, index: Value, value: Value, span: Value["span"]): Statement {
  const checked = callRuntime("inBounds", [index, member(list, "length")], span);
  return { kind: "store", target: { kind: "index", object: list, index: checked }, value, span };
}

export const HELPERS = /^(?:list(?:Push|Set|Insert|Remove|Concat|Slice)|(?:map|set)(?:Insert|Remove))$/;

function inPlace(name: string, subject: Value, operands: readonly Value[], span: Value["span"]): Block {
  const [first, second] = operands;
  const helper = (other: string): Block => [evaluate(callRuntime(other, [subject, ...operands], span))];
  switch (name) {
    case "listPush":
      return method(subject, "push", operands);
    case "listSet":
      return [storeAt(subject, first, second, span)];
    case "listInsert":
      return helper("insertAt");
    case "listRemove":
      return helper("removeAt");
    case "listConcat":
      return helper("pushAll");
    case "listSlice":
      return helper("keepSlice");
    case "mapInsert":
      return operands.length === 2 ? method(subject, "set", operands) : helper("putKey");
    case "setInsert":
      return operands.length === 1 ? method(subject, "add", operands) : helper("addKey");
    default:
      return operands.length === 1 ? method(subject, "delete", operands) : helper("dropKey");
  }
}

/** `[...xs, a, b]`, and `xs + [a, b]` as that. */
function appending(subject: Value, operands: readonly Value[], whole: Value): Operation {
  const copying: Operation["copying"] = (list, items) => ({
    kind: "array",
    items: [{ value: list, spread: true }, ...items.map((value) => ({ value, spread: false }))],
    type: whole.type,
  });
  const pushing: Operation["inPlace"] = (list, items) => method(list, "push", items);
  return {
    subject,
    operands,
    copying,
    inPlace: pushing,
    keepsCapacity: false,
    reorders: false,
    appendsOne: operands.length === 1,
  };
}

/** A call takes only so many arguments. */
const MOST_PUSHED = 16;

function isWrittenOut(items: ValueOf<"array">["items"]): boolean {
  return items.length > 0 && items.length <= MOST_PUSHED && items.every(({ spread }) => !spread);
}

export function operationOf(value: Value): Operation | undefined {
  const { span, type } = value;
  const valuesOf = (items: ValueOf<"array">["items"]): Value[] => items.map((item) => item.value);
  if (value.kind === "array") {
    const [first, ...rest] = value.items;
    if (!first?.spread || !elementOf(type)) return undefined;
    if (isWrittenOut(rest)) return appending(first.value, valuesOf(rest), value);
    return rest.length === 1 ? operationOf(callRuntime("listConcat", valuesOf(value.items), span, type)) : undefined;
  }
  // `{ ...m, [k]: v }`
  const [entries, ...keys] = value.kind === "new" ? value.args : (helperArguments(value, "mapFrom") ?? []);
  if (entries?.kind === "array" && entries.items.length === 2 && !entries.type) {
    const [map, { value: entry, spread }] = entries.items;
    if (!map.spread || spread || entry.kind !== "array") return undefined;
    return operationOf(callRuntime("mapInsert", [map.value, ...valuesOf(entry.items), ...keys], span, type));
  }
  const name = helperOf(value);
  if (!name || value.kind !== "call" || !HELPERS.test(name)) return undefined;
  const [subject, ...operands] = value.args;
  const [other] = operands;
  if (name === "listConcat" && other.kind === "array" && isWrittenOut(other.items))
    return appending(subject, valuesOf(other.items), value);
  return {
    subject,
    operands,
    copying: (whole, rest) => ({ ...value, args: [whole, ...rest] }),
    inPlace: (whole, rest) => inPlace(name, whole, rest, span),
    keepsCapacity: /^list(?:Push|Set|Insert|Remove)$/.test(name),
    appendsOne: name === "listPush",
    reorders: /^list(?:Set|Insert|Remove|Slice)$/.test(name),
  };
}

const MAKERS = /^(?:listConcat|listSlice|listSort|split|lines|encodeUtf8|(?:map|set)(?:From|Insert|Remove))$/;

/** Whether it makes a collection that nothing else holds, and that has no fixed capacity. */
export function isNew(value: Value): boolean {
  if (value.kind === "array" || value.kind === "new") return true;
  if (value.kind === "call" && value.callee.kind === "member" && value.callee.name === "fill")
    return isNew(value.callee.object);
  return value.kind === "call" && (MAKERS.test(helperOf(value) ?? "") || isCopyingMethod(value.callee));
}

/** A method of JavaScript's that gives a new array with the elements of another. */
export function isCopyingMethod(callee: Value): boolean {
  if (callee.kind !== "member") return false;
  if (callee.object.kind === "host") return callee.object.name === "Array" && callee.name === "from";
  return elementOf(callee.object.type) !== undefined && (callee.name === "slice" || callee.name === "toReversed");
}

const READERS = /^(?:at|listGet|listSort|toFixed|mapGet|hasKey|mapFrom|setFrom|decodeUtf8|inspect)$/;

/** How many of a helper's first arguments are collections of which it keeps, at most, the elements. */
export function collectionsRead(name: string): number {
  return name === "listConcat" ? 2 : HELPERS.test(name) || READERS.test(name) ? 1 : 0;
}
