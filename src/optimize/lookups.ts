/** `m[k] ?? d`, `match xs.first() { ... }` and the like, with `undefined` in the place of an `Option`. */
import { pairUp, resolved, substitute, type Type } from "../check/index.ts";
import {
  type Block,
  binary,
  eachValueIn,
  fresh,
  isUndefined,
  mapOperands,
  mapStatement,
  type Routine,
  UNDEFINED,
  use,
  type Value,
  type Variable,
} from "../lower/index.ts";
import { isSame } from "./rewrite.ts";
import { collapse } from "./simplify.ts";

/** Whether no value of the type is `undefined` or `null`. */
function isPresent(type: Type | undefined): boolean {
  const head = type && resolved(type);
  if (head?.kind !== "named") return head?.kind === "tuple" ? head.items.length > 0 : head?.kind === "function";
  const shape = head.def.shape();
  if (shape.kind === "newtype") {
    const inner = resolved(substitute(shape.inner, pairUp(head.def.params, head.args)));
    return (inner.kind !== "named" || inner.def.shape().kind !== "newtype") && isPresent(inner);
  }
  // An opaque type of the standard library may be any value of JavaScript.
  return shape.kind !== "hidden" && !(shape.kind === "struct" && shape.fields.length === 0);
}

/** What a lookup finds, or `undefined`. */
function bareLookup(value: Value): Value | undefined {
  if (value.kind !== "operation" || (value.operator !== "mapGet" && value.operator !== "listGet")) return undefined;
  const option = value.type && resolved(value.type);
  const type = option?.kind === "named" ? option.args[0] : undefined;
  return isPresent(type)
    ? { ...value, operator: value.operator === "mapGet" ? "mapFind" : "listFind", type }
    : undefined;
}

/** The `x` of `x.$tag === "Some"`, and whether the test is that it has a value. */
function optionTested(value: Value): [option: Value, isSome: boolean] | undefined {
  if (value.kind !== "binary" || value.left.kind !== "member" || value.right.kind !== "literal") return undefined;
  const isTest = value.left.name === "$tag" && (value.operator === "===" || value.operator === "!==");
  return isTest ? [value.left.object, (value.right.value === "Some") === (value.operator === "===")] : undefined;
}

export function skipOptions<Owner extends Routine>(routine: Owner): Owner {
  // Each use counts one, and one that only looks inside takes that back.
  const wholeUses = new Map<Variable, number>();
  const count = (value: Value | undefined, amount: number): void => {
    if (value?.kind === "variable") wholeUses.set(value.variable, (wholeUses.get(value.variable) ?? 0) + amount);
  };
  eachValueIn(routine, (value) => {
    count(value, 1);
    count(value.kind === "member" && value.name === "value" ? value.object : optionTested(value)?.[0], -1);
  });

  const found = new Map<Variable, Value>();
  const contentOf = (option: Value): Value | undefined =>
    option.kind === "variable" ? found.get(option.variable) : bareLookup(inOperands(option));
  const inOperands = (value: Value): Value => mapOperands(value, inValue);
  const inValue = (value: Value): Value => {
    if (value.kind === "lambda") return { ...value, body: inBlock(value.body) };
    const [option, isSome] = optionTested(value) ?? [];
    const content = option && (option.kind === "variable" || option.kind === "operation") && contentOf(option);
    if (content) return binary(isSome ? "!==" : "===", content, UNDEFINED);
    if (value.kind === "member" && value.object.kind === "variable") return found.get(value.object.variable) ?? value;
    const rebuilt = inOperands(value);
    if (rebuilt.kind !== "conditional" || rebuilt.test.kind !== "binary") return rebuilt;
    const { test, consequent, alternate, type } = rebuilt;
    const isDefaulting = test.operator === "!==" && isUndefined(test.right) && isSame(test.left, consequent);
    return isDefaulting && consequent.kind === "variable" && isPresent(consequent.type)
      ? { ...binary("??", consequent, alternate), type }
      : rebuilt;
  };
  const inBlock = (block: Block): Block =>
    block.map((original) => {
      const statement = mapStatement(original, inValue, inBlock);
      if (statement.kind !== "let" || statement.variable.mutable || wholeUses.get(statement.variable)) return statement;
      const value = statement.value && bareLookup(statement.value);
      if (!value) return statement;
      const variable = fresh("found", value.type);
      found.set(statement.variable, use(variable));
      return { ...statement, variable, value };
    });
  return { ...routine, body: collapse(inBlock(routine.body)) };
}
