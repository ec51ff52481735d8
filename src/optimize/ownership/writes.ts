/** Turns each operation that was marked `inPlace` into the statements that do it. */
import { INT } from "../../check/index.ts";
import {
  argumentsFor,
  assignedIn,
  type Block,
  call,
  callRuntime,
  isPure,
  mapStatement,
  member,
  operandsOf,
  operation,
  type Statement,
  store,
  type Value,
  type ValueOf,
  type Variable,
} from "../../lower/index.ts";
import { expand } from "../expansion.ts";
import { isPlain, isRepeatable, isSame, same, substituted } from "../rewrite.ts";
import { indexesOf, isScalar, type Place, placeOf } from "./places.ts";

/** Evaluates the operands up to the last that has an effect, so that each can then be written where it is needed. */
function settled(operands: readonly Value[], isSafe: (value: Value, at: number) => boolean, out: Statement[]): Value[] {
  const last = operands.findLastIndex((one, at) => !isSafe(one, at));
  return operands.map((one, at) => (at > last || isPlain(one) ? one : store(one, at === 0 ? "target" : "value", out)));
}

function evaluate(value: Value): Statement {
  return { kind: "evaluate", value, span: value.span };
}

function writeToCollection(
  { operator, args, span }: ValueOf<"operation">,
  results: ReadonlySet<Value>,
  out: Statement[],
): Value {
  if (operator === "listSet") {
    const [whole, position, given] = args;
    // The item was itself updated in place.
    if (results.has(given) && isSame(given, operation("nativeAt", [whole, position]))) return whole;
    // JavaScript checks the index before it evaluates the value, and Ori after.
    const isSafe = (one: Value, at: number): boolean => (at === 2 ? isPure(one) : isPlain(one));
    const [list, index, value] = settled(args, isSafe, out);
    const checked = operation("inBounds", [index, operation("listLength", [list], undefined, INT)], span, INT);
    out.push({ kind: "store", target: { kind: "index", object: list, index: checked }, value, span });
    return list;
  }
  const added = operator === "listConcat" ? operandsOf(args[1]) : args.slice(1);
  const isSafe = (one: Value, at: number): boolean => (at === 0 ? isRepeatable(one) : isPlain(args[0]) || isPure(one));
  const [whole, ...rest] = settled([args[0], ...added], isSafe, out);
  if (operator === "listSlice") {
    const isPop =
      rest[1].kind === "binary" && rest[1].operator === "-" && isSame(rest[1].left, operation("listLength", [whole]));
    const dropsOne =
      isPop && rest[1].kind === "binary" && rest[1].right.kind === "literal" && rest[1].right.value === 1;
    out.push(
      evaluate(dropsOne ? call(member(whole, "pop"), [], span) : callRuntime("truncateList", [whole, rest[1]], span)),
    );
  } else if (operator === "mapInsert" || operator === "setInsert")
    out.push(evaluate(call(member(whole, operator === "mapInsert" ? "set" : "add"), rest, span)));
  else if (rest.length > 0) out.push(evaluate(operation("append", [whole, ...rest], span)));
  return whole;
}

/** Whether the value may see a write to a field of that name. Another variable may be an alias of the struct. */
function mayRead(value: Value, struct: Place | undefined, name: string): boolean {
  const place = placeOf(value);
  if (!place) return operandsOf(value).some((one) => mayRead(one, struct, name));
  if (place.path.includes(name) || indexesOf(value).some((one) => mayRead(one, struct, name))) return true;
  return !isScalar(value.type) && !(place.variable === struct?.variable && place.path.length > struct.path.length);
}

function writeToStruct({ fields: [source, ...given], span }: ValueOf<"object">, out: Statement[]): Value {
  const changes = given.filter(({ name = "", value }) => !isSame(value, member(source.value, name)));
  const isRead = (value: Value, before: number): boolean =>
    value.kind !== "variable" &&
    changes.slice(0, before).some(({ name = "" }) => mayRead(value, placeOf(source.value), name));
  const isOrdered = changes.every(({ value }, at) => !isRead(value, at));
  const whole = isPlain(source.value) || changes.length === 1 ? source.value : store(source.value, "target", out);
  const values = changes.map(({ name = "value", value }) =>
    isOrdered || value.kind === "literal" || value.kind === "variable" ? value : store(value, name, out),
  );
  for (const [at, { name = "" }] of changes.entries())
    out.push({
      kind: "store",
      target: member(whole, name, values[at].type),
      value: values[at],
      span: values[at].span ?? span,
    });
  return whole;
}

export function withWrites(body: Block): Block {
  /** What the writes give: the collection or struct that they wrote to, whose reading has been done already. */
  const results = new Set<Value>();
  /** A later pass takes a loop up to a list's length to stay in bounds, so a shorter list keeps a name of its own. */
  const shortened = new Set<Variable>();
  const expanded = expand(
    body,
    (value, out) => {
      const [marked] = argumentsFor(value, "inPlace") ?? [];
      if (!marked) return value;
      if (!out || (marked.kind !== "object" && marked.kind !== "operation")) throw new Error("a write has no room");
      const result = marked.kind === "object" ? writeToStruct(marked, out) : writeToCollection(marked, results, out);
      results.add(result);
      if (result.kind === "variable" && argumentsFor(marked, "listSlice")) shortened.add(result.variable);
      return result;
    },
    true,
  );
  // `let next = { ...self, pos }` has become a second name for `self`.
  const assigned = assignedIn(expanded);
  const names = new Map<Variable, Value>();
  const isIdle = (one: Statement): boolean => {
    if (one.kind === "evaluate") return results.has(one.value);
    if ((one.kind !== "assign" && one.kind !== "let") || one.value?.kind !== "variable") return false;
    const { variable } = one.value;
    if (
      one.kind === "assign" ||
      assigned.has(one.variable) ||
      assigned.has(variable) ||
      variable.mutable ||
      shortened.has(variable)
    )
      return one.variable === variable;
    return Boolean(names.set(one.variable, names.get(variable) ?? one.value));
  };
  const inBlock = (block: Block): Block =>
    block.flatMap((one) => (isIdle(one) ? [] : [mapStatement(one, same, inBlock)]));
  const lean = inBlock(expanded);
  return names.size === 0
    ? lean
    : substituted(lean, (value) => (value.kind === "variable" ? names.get(value.variable) : undefined));
}
