/** `m[k] ?? d`, `match xs.first() { ... }` and the like, with `undefined` in the place of an `Option`. */
import { argumentsOf, elementOf, INT, MAP, pairUp, resolved, substitute, type Type } from "../check/index.ts";
import {
  argumentsFor,
  type Block,
  binary,
  eachValueIn,
  fresh,
  isUndefined,
  kept,
  literal,
  mapOperands,
  mapStatement,
  object,
  operation,
  type Routine,
  UNDEFINED,
  use,
  type Value,
  type ValueOf,
  type Variable,
} from "../lower/index.ts";
import { isPlain, isRepeatable, isSame, same, tagOf, tagTested } from "./rewrite.ts";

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
  if (value.kind === "conditional") return bareChoice(value);
  if (value.kind !== "operation" || (value.operator !== "mapGet" && value.operator !== "listGet")) return undefined;
  // The collection knows its type even where the lookup came from a generic function.
  const owner = value.args[0].type;
  const type = value.operator === "mapGet" ? argumentsOf(owner, MAP)?.[1] : elementOf(owner);
  return isPresent(type)
    ? { ...value, operator: value.operator === "mapGet" ? "mapFind" : "listFind", type }
    : undefined;
}

/** `c ? Some(x) : None` is `c ? x : undefined`. */
function bareChoice(value: ValueOf<"conditional">): Value | undefined {
  const option = value.type && resolved(value.type);
  const isOption = option?.kind === "named" && option.def.symbol?.module.standardName === "std.prelude";
  const [consequent, alternate] = [value.consequent, value.alternate].map((arm) =>
    tagOf(arm) === "None"
      ? UNDEFINED
      : arm.kind === "object" && tagOf(arm) === "Some"
        ? arm.fields[1].value
        : bareLookup(arm),
  );
  const type = isOption ? option.args[0] : undefined;
  return consequent && alternate && isPresent(type) ? { ...value, consequent, alternate, type } : undefined;
}

/** The `x` of `x.$tag === "Some"`, and whether the test is that it has a value. */
function optionTested(value: Value): [option: Value, isSome: boolean] | undefined {
  const [option, tag, holds] = tagTested(value) ?? [];
  return option && [option, (tag === "Some") === holds];
}

/** Where `undefined` could be an item, the index is tested instead, and the `Some` is left for `threadVariants`. */
export function testBounds(body: Block, none: Value): Block {
  return body.map((statement, at) => {
    const next = body[at + 1];
    const [tested] = (next?.kind === "if" && tagTested(next.test)) || [];
    const value =
      statement.kind === "let" &&
      tested?.kind === "variable" &&
      tested.variable === statement.variable &&
      statement.value;
    const [list, index] = (value && !bareLookup(value) && argumentsFor(value, "listGet")) || [];
    if (!value || !list || !isPlain(list) || !isRepeatable(index))
      return mapStatement(statement, same, (inner) => testBounds(inner, none));
    const { type } = value;
    const isBelow = binary("<", index, operation("listLength", [list], undefined, INT));
    const isNatural = index.kind === "literal" && Number(index.value) >= 0;
    const test = isNatural ? isBelow : binary("&&", binary(">=", index, literal(0)), isBelow);
    const item = operation("item", [list, index], undefined, elementOf(list.type));
    const consequent = object({ $tag: literal("Some"), value: item }, type);
    return { ...statement, value: { kind: "conditional", test, consequent, alternate: { ...none, type }, type } };
  });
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
    const content =
      option &&
      (option.kind === "variable" || option.kind === "operation" || option.kind === "conditional") &&
      contentOf(option);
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
  const body = kept(routine.body, inBlock(routine.body));
  return body === routine.body ? routine : { ...routine, body };
}
