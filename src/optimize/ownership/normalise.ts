/**
 * Gives each operation on a collection, and each call that could take one over, a statement of its own.
 * An operation becomes an `update` whose value is that operation on the very place updated, or on a new variable:
 * `let ys = xs.push(v)` becomes `let ys = xs; ys = ys.push(v)`, a move and then a change.
 */
import {
  type Block,
  fresh,
  isPure,
  mapOperands,
  mapStatement,
  operandsOf,
  reads,
  type Statement,
  store,
  type UpdateStep,
  use,
  type Value,
  type Variable,
} from "../../lower/index.ts";
import { expand } from "../expansion.ts";
import { directCall, eachValueUnder, helperArguments, helperOf, isLoop, isPlain, isSame, same } from "../rewrite.ts";
import { type Operation, operationOf } from "./operations.ts";
import { holdsCollection, isFixed, placeOf } from "./places.ts";

/** Whether a call takes a collection and gives one back, so that the function may be one that updates it. */
export function mayPassOn(value: Value): boolean {
  const direct = directCall(value);
  return holdsCollection(direct?.type) && direct?.args.some((arg) => holdsCollection(arg.type)) === true;
}

/** The variables that are cut more than once. To cut one in place pays only for a stack or a queue, not for halves. */
function splitIn(body: Block): Set<Variable> {
  const [cut, split] = [new Set<Variable>(), new Set<Variable>()];
  eachValueUnder(body, (value) => {
    const [list, start] = helperArguments(value, "listSlice") ?? [];
    if (list?.kind !== "variable") return;
    if (cut.has(list.variable) || start.kind !== "literal") split.add(list.variable);
    cut.add(list.variable);
  });
  return split;
}

export interface Normalised {
  readonly body: Block;
  /** The values of the updates that apply an operation. */
  readonly operations: ReadonlySet<Value>;
}

/** Outside loops, and unless the function itself `isHot`, only what updates a variable by itself is touched. */
export function normalise(original: Block, isHot: boolean): Normalised {
  const operations = new Set<Value>();
  const split = splitIn(original);
  const movable = (value: Value): Operation | undefined => {
    const operation = operationOf(value);
    const place = operation && placeOf(operation.subject);
    const isHalf = place && helperOf(value) === "listSlice" && split.has(place.variable);
    return place && isFixed(place.path) && !isHalf ? operation : undefined;
  };
  const separated = expand(
    measuredFirst(original, movable),
    (value, out, { isWhole, inLoop, isAwaited }) => {
      if (!out || isWhole || isAwaited || !(isHot || inLoop)) return value;
      const operation = movable(value);
      if (!operation) return mayPassOn(value) ? store(value, "operand", out) : value;
      const variable = copyOf(operation, value);
      out.push({ kind: "let", variable, value, span: value.span });
      return use(variable);
    },
    true,
  );

  /** Operands are written in two branches, and must not read a variable that has been moved from. */
  const held = (operands: readonly Value[], out: Statement[], moved?: Variable): Value[] =>
    operands.map((operand) =>
      isPlain(operand) && !reads(operand, (one) => one === moved) ? operand : store(operand, "argument", out),
    );
  const change = (variable: Variable, steps: readonly UpdateStep[], value: Value): Statement => {
    operations.add(value);
    return { kind: "update", variable, steps, value, span: value.span };
  };

  const inStatement = (statement: Statement, isRepeated: boolean, out: Statement[]): void => {
    if (statement.kind === "assign" || statement.kind === "update") {
      const steps = statement.kind === "update" ? statement.steps : [];
      const operation = operationOf(statement.value);
      if (operation && isAt(operation.subject, statement.variable, steps, out)) {
        const { subject, operands } = operation;
        // An index that is out of bounds must panic before the operands run.
        if (!isPlain(subject) && !operands.every(isPure))
          out.push({ kind: "let", variable: fresh("checked"), value: subject });
        out.push(change(statement.variable, steps, operation.copying(subject, held(operands, out))));
        return;
      }
    }
    const isGiving = ["let", "assign", "update", "return"].includes(statement.kind);
    const value = isGiving && "value" in statement ? statement.value : undefined;
    const operation = value && isRepeated ? movable(value) : undefined;
    let rest = statement;
    if (value && operation) {
      const operands = held(operation.operands, out, placeOf(operation.subject)?.variable);
      const isOwn = statement.kind === "let" && statement.variable.mutable;
      const variable = isOwn ? statement.variable : copyOf(operation, value);
      out.push({ kind: "let", variable, value: operation.subject, span: value.span });
      out.push(change(variable, [], operation.copying(use(variable), operands)));
      if (isOwn) return;
      rest = withValue(statement, use(variable));
    } else if (value && statement.kind === "return" && isRepeated && mayPassOn(value))
      rest = withValue(statement, store(value, "result", out));
    if (rest.kind === "update" && rest.steps.some(({ kind }) => kind === "listIndex" || kind === "mapKey"))
      rest = withValue(rest, held([rest.value], out)[0]);
    out.push(rest);
  };
  const inBlock = (block: Block, isRepeated: boolean): Block => {
    const out: Statement[] = [];
    for (const statement of block) {
      const inner = mapStatement(statement, same, (body) => inBlock(body, isRepeated || isLoop(statement)));
      inStatement(inner, isRepeated, out);
    }
    return out;
  };
  return { body: inBlock(separated, isHot), operations };
}

function copyOf({ subject }: Operation, { type }: Value): Variable {
  return fresh(subject.kind === "member" ? subject.name : "updated", type, true);
}

/** In `{ items: s.items.push(x), last: s.items.len() }` the length is read first, so that the old list is then unused. */
function measuredFirst(block: Block, movable: (value: Value) => Operation | undefined): Block {
  const out: Statement[] = [];
  const subjectsOf = (value: Value): Value[] => {
    const subject = movable(value)?.subject;
    if (subject) return [subject];
    return value.kind === "object" || value.kind === "array" ? operandsOf(value).flatMap(subjectsOf) : [];
  };
  for (const statement of block) {
    const whole = "value" in statement ? statement.value : undefined;
    const subjects = whole && !movable(whole) ? subjectsOf(whole) : [];
    const measured = (value: Value): Value => {
      const isSize = value.kind === "member" && (value.name === "length" || value.name === "size");
      return isSize && subjects.some((subject) => isSame(subject, value.object))
        ? store(value, value.name, out)
        : mapOperands(value, measured);
    };
    out.push(mapStatement(statement, subjects.length > 0 ? measured : same, (inner) => measuredFirst(inner, movable)));
  }
  return out;
}

function withValue(statement: Statement, value: Value): Statement {
  return statement.kind === "update" ? { ...statement, value } : mapStatement(statement, () => value, same);
}

/** Whether a value reads exactly this place. `before` holds the statements that gave the indexes their values. */
function isAt(value: Value, variable: Variable, steps: readonly UpdateStep[], before: Block): boolean {
  const step = steps.at(-1);
  if (!step) return value.kind === "variable" && value.variable === variable;
  const above = (whole: Value): boolean => isAt(whole, variable, steps.slice(0, -1), before);
  if (step.kind === "field") return value.kind === "member" && value.name === step.name && above(value.object);
  if (step.kind === "element")
    return (
      value.kind === "index" &&
      value.index.kind === "literal" &&
      value.index.value === step.index &&
      above(value.object)
    );
  const [list, index] = helperArguments(value, "at") ?? [];
  if (step.kind !== "listIndex" || !list) return false;
  const last = before.at(-1);
  const isHeld = last?.kind === "let" && step.index.kind === "variable" && last.variable === step.index.variable;
  return (
    (isSame(index, step.index) || (isHeld && last.value !== undefined && isSame(index, last.value))) && above(list)
  );
}
