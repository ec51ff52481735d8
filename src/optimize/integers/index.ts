/** Int arithmetic and indexing, without the runtime's functions wherever that is exact and pays. */
import { INT } from "../../check/index.ts";
import {
  argumentsFor,
  assignedIn,
  type Block,
  binary,
  callRuntime,
  eachStatement,
  effectsOf,
  type Global,
  isPure,
  literal,
  mapOperands,
  type Routine,
  type Statement,
  store,
  UNDEFINED,
  type Value,
  type ValueOf,
  type Variable,
} from "../../lower/index.ts";
import { expand } from "../expansion.ts";
import { isPlain, isRepeatable, isSame } from "../rewrite.ts";
import { surveyOf, usesAny } from "../survey.ts";
import { type Operands, type Purpose, withOperators } from "./arithmetic.ts";
import { type Facts, isInteger, Knowledge } from "./knowledge.ts";
import { isArithmetic, isArithmeticOperator, NUMBERS, type Range, within } from "./ranges.ts";
import { strideOf, Walk } from "./walk.ts";

/** Puts in variables the operands that a test will have to read again. */
function nameOperands(body: Block, isHot: boolean): Block {
  const isSettled = (value: Value): boolean => isPlain(value) || (isArithmetic(value) && value.args.every(isSettled));
  const held = (value: Value, out: Statement[]): Value => (isPlain(value) ? value : store(value, nameFor(value), out));
  return expand(
    body,
    (value, out, { inLoop }) => {
      if (!out || !(isHot || inLoop) || value.kind !== "operation") return value;
      const needs = value.operator === "nativeAt" ? isRepeatable : isArithmetic(value) ? isSettled : undefined;
      const last = needs ? value.args.findLastIndex((arg) => !needs(arg)) : -1;
      return last < 0 ? value : { ...value, args: value.args.map((arg, at) => (at <= last ? held(arg, out) : arg)) };
    },
    false,
  );
}

function isCountdown(value: Value): boolean {
  const [from, step] = argumentsFor(value, "subtract") ?? [];
  return from?.kind === "variable" && step.kind === "literal";
}

function nameFor(value: Value): string {
  if (value.kind === "member" && value.name !== "value") return value.name;
  return value.kind === "operation" && effectsOf(value.operator).shares === "item" ? "item" : "operand";
}

/** The list that each loop's variable is an index of, for loops such as `for i in 0..xs.len()`. */
function listsCounted(body: Block, changing: ReadonlySet<Variable>): Map<Variable, Variable> {
  const lengths = new Map<Variable, Variable>();
  const lists = new Map<Variable, Variable>();
  const listOf = (value: Value): Variable | undefined => {
    if (value.kind === "variable") return changing.has(value.variable) ? undefined : lengths.get(value.variable);
    const list = argumentsFor(value, "listLength")?.[0];
    const isSteady = list?.kind === "variable" && !list.variable.mutable && !changing.has(list.variable);
    return isSteady ? list.variable : undefined;
  };
  eachStatement(body, (statement) => {
    const measured = statement.kind === "let" && statement.value && listOf(statement.value);
    if (measured) lengths.set(statement.variable, measured);
    if (statement.kind !== "for" || statement.test?.kind !== "binary" || statement.test.operator !== "<") return;
    const list = listOf(statement.test.right);
    if (list && strideOf(statement.variable, statement.next)) lists.set(statement.variable, list);
  });
  return lists;
}

/** Whether it is `step > 0`, of an int that is known to be. */
function isPositiveTest(test: Value, rangeOf: (value: Value) => Range): boolean {
  if (test.kind !== "binary" || test.operator !== ">" || !isInteger(test.left.type)) return false;
  return isSame(test.right, literal(0)) && rangeOf(test.left).low > 0;
}

export function worksOnIntegers(routine: Routine): boolean {
  const survey = surveyOf(routine);
  return (
    [...survey.operators].some(isArithmeticOperator) || usesAny(survey, ["at", "nativeAt", "inBounds", "toNumber"])
  );
}

/** A routine that `isHot` is taken to run often, as are the loops of any. Only there is the longer code worth it. */
export function speedIntegers<Owner extends Routine>(
  routine: Owner,
  isHot: boolean,
  constant: (global: Global) => Value | undefined,
  knowledge = new Knowledge(constant),
): Owner {
  const body = isHot || surveyOf(routine).loops ? nameOperands(routine.body, isHot) : routine.body;
  const changing = assignedIn(body);
  const counted = listsCounted(body, changing);
  const params = routine.params.map(({ variable }) => variable);
  const walk = new Walk(knowledge, params, changing);
  walk.settle(body);

  const rewrite = (value: Value, facts: Facts, mayTest: boolean, purpose?: Purpose): Value =>
    isPlain(value) ? value : inCompound(value, facts, mayTest, purpose);

  const inCompound = (value: Value, facts: Facts, mayTest: boolean, purpose?: Purpose): Value => {
    const part = (one: Value, known = facts, use?: Purpose): Value => rewrite(one, known, mayTest, use);
    switch (value.kind) {
      case "lambda":
        return speedIntegers(value, mayTest, constant, knowledge);
      case "conditional": {
        const isSure = isPure(value.test) && isPositiveTest(value.test, (one) => knowledge.rangeOf(one, facts));
        if (isSure) return part(value.consequent);
        const given = (holds: boolean): Facts => knowledge.assuming(value.test, holds, facts);
        const [consequent, alternate] = [part(value.consequent, given(true)), part(value.alternate, given(false))];
        return { ...value, test: part(value.test), consequent, alternate };
      }
      case "binary": {
        const use = /^(?:[<>]=?|[=!]==)$/.test(value.operator) ? "comparison" : undefined;
        const isLogical = value.operator === "&&" || value.operator === "||";
        const later = isLogical ? knowledge.assuming(value.left, value.operator === "&&", facts) : facts;
        const left = part(value.left, facts, use);
        const right = part(value.right, later, use);
        return left === value.left && right === value.right ? value : { ...value, left, right };
      }
      case "call": {
        const recurs = value.callee.kind === "global" && "global" in routine && value.callee.global === routine.global;
        const argument = (one: Value): Value => part(one, facts, recurs && isCountdown(one) ? "depth" : undefined);
        return mapOperands(value, argument);
      }
      case "operation":
        return inOperation(value, facts, mayTest, purpose) ?? mapOperands(value, (one) => part(one));
      default:
        return mapOperands(value, (one) => part(one));
    }
  };

  const inOperation = (
    value: ValueOf<"operation">,
    facts: Facts,
    mayTest: boolean,
    purpose: Purpose | undefined,
  ): Value | undefined => {
    const operands: Operands = {
      rangeOf: (operand) => knowledge.rangeOf(operand, facts),
      rewritten: (operand) => rewrite(operand, facts, mayTest),
      repeatable(operand) {
        const [object, index] = argumentsFor(operand, "nativeAt") ?? [];
        if (isPlain(operand)) return operand;
        // Its test is what finds an index out of bounds, so there must be one.
        const isTested = object && isInteger(operand.type) && isPlain(object) && isPlain(index);
        return isTested ? { kind: "index", object, index, type: INT } : undefined;
      },
    };
    const { operator: name, args, type } = value;
    const [first, second] = args;
    if (isArithmeticOperator(name)) return withOperators(value, operands, mayTest, purpose);
    if (name === "toNumber")
      return within(operands.rangeOf(first), NUMBERS) ? { ...operands.rewritten(first), type } : undefined;
    if (name === "checkStep") return isPlain(first) && operands.rangeOf(first).low > 0 ? UNDEFINED : undefined;
    if (name === "inBounds" && mayTest && isPlain(first)) {
      const isBelow = binary("<", first, second);
      const test = operands.rangeOf(first).low >= 0 ? isBelow : binary("&&", binary(">=", first, literal(0)), isBelow);
      return {
        kind: "conditional",
        test,
        consequent: first,
        alternate: callRuntime("outOfBounds", args, value.span, INT),
        type: INT,
      };
    }
    if (name !== "at" && name !== "nativeAt") return undefined;
    const isCounted =
      first.kind === "variable" && second.kind === "variable" && counted.get(second.variable) === first.variable;
    if (isCounted && operands.rangeOf(second).low >= 0)
      return name === "at" ? { ...value, operator: "item" } : { kind: "index", object: first, index: second, type };
    if (name === "at" || !mayTest || !isRepeatable(value)) return undefined;
    // What is out of bounds reads as `undefined`. So may an element, which the runtime then gives.
    const index = rewrite(second, facts, true, "index");
    return { ...binary("??", { kind: "index", object: operands.rewritten(first), index, type }, value), type };
  };

  return { ...routine, body: walk.rewritten(body, (value, facts, inLoop) => rewrite(value, facts, isHot || inLoop)) };
}
