/** Walks over the IR, and the questions that several passes ask of it. */
import type { Block, Declaration, Routine, Statement, UpdateStep, Value, Variable } from "./ir.ts";

type Change<Node> = (node: Node) => Node;

/** A value's direct parts, in the order of evaluation. A lambda has none. */
export function operandsOf(value: Value): readonly Value[] {
  switch (value.kind) {
    case "call":
    case "new":
      return [value.callee, ...value.args];
    case "unary":
      return [value.operand];
    case "binary":
      return [value.left, value.right];
    case "conditional":
      return [value.test, value.consequent, value.alternate];
    case "member":
      return [value.object];
    case "index":
      return [value.object, value.index];
    case "array":
      return value.items.map((item) => item.value);
    case "object":
      return value.fields.map((field) => field.value);
    case "template":
      return value.parts.filter((part) => typeof part !== "string");
    default:
      return [];
  }
}

/** The same list, if no item changes. Most passes change little, and to copy a node is slow. */
function mapAll<Item>(items: readonly Item[], change: Change<Item>): readonly Item[] {
  let copy: Item[] | undefined;
  for (let at = 0; at < items.length; at++) {
    const item = change(items[at]);
    if (item !== items[at]) copy ??= items.slice();
    if (copy) copy[at] = item;
  }
  return copy ?? items;
}

function withValue<Owner extends { readonly value: Value }>(owner: Owner, change: Change<Value>): Owner {
  const value = change(owner.value);
  return value === owner.value ? owner : { ...owner, value };
}

/** Gives the value itself if none of its operands changes. */
export function mapOperands(value: Value, change: Change<Value>): Value {
  switch (value.kind) {
    case "call":
    case "new": {
      const callee = change(value.callee);
      const args = mapAll(value.args, change);
      return callee === value.callee && args === value.args ? value : { ...value, callee, args };
    }
    case "unary": {
      const operand = change(value.operand);
      return operand === value.operand ? value : { ...value, operand };
    }
    case "binary": {
      const left = change(value.left);
      const right = change(value.right);
      return left === value.left && right === value.right ? value : { ...value, left, right };
    }
    case "conditional": {
      const test = change(value.test);
      const consequent = change(value.consequent);
      const alternate = change(value.alternate);
      const isSame = test === value.test && consequent === value.consequent && alternate === value.alternate;
      return isSame ? value : { ...value, test, consequent, alternate };
    }
    case "member": {
      const object = change(value.object);
      return object === value.object ? value : { ...value, object };
    }
    case "index": {
      const object = change(value.object);
      const index = change(value.index);
      return object === value.object && index === value.index ? value : { ...value, object, index };
    }
    case "array": {
      const items = mapAll(value.items, (item) => withValue(item, change));
      return items === value.items ? value : { ...value, items };
    }
    case "object": {
      const fields = mapAll(value.fields, (field) => withValue(field, change));
      return fields === value.fields ? value : { ...value, fields };
    }
    case "template": {
      const parts = mapAll(value.parts, (part) => (typeof part === "string" ? part : change(part)));
      return parts === value.parts ? value : { ...value, parts };
    }
    default:
      return value;
  }
}

function isAlike(a: Block, b: Block): boolean {
  return a.length === b.length && a.every((statement, at) => statement === b[at]);
}

function mapStep(step: UpdateStep, change: Change<Value>): UpdateStep {
  if (step.kind === "listIndex") return { ...step, index: change(step.index) };
  return step.kind === "mapKey" ? { ...step, key: change(step.key), keys: step.keys && change(step.keys) } : step;
}

/** Rebuilds a statement from its own values and the blocks directly inside it. */
export function mapStatement(statement: Statement, value: Change<Value>, block: Change<Block>): Statement {
  switch (statement.kind) {
    case "let": {
      const changed = statement.value && value(statement.value);
      return changed === statement.value ? statement : { ...statement, value: changed };
    }
    case "assign":
    case "evaluate":
    case "return":
    case "throw":
      return withValue(statement, value);
    case "update":
      return {
        ...statement,
        steps: statement.steps.map((step) => mapStep(step, value)),
        value: value(statement.value),
      };
    case "store":
      return { ...statement, target: value(statement.target), value: value(statement.value) };
    case "if": {
      const test = value(statement.test);
      const consequent = block(statement.consequent);
      const alternate = block(statement.alternate);
      const isSame = isAlike(consequent, statement.consequent) && isAlike(alternate, statement.alternate);
      return isSame && test === statement.test ? statement : { ...statement, test, consequent, alternate };
    }
    case "switch":
      return {
        ...statement,
        subject: value(statement.subject),
        cases: statement.cases.map((one) => ({ ...one, body: block(one.body) })),
        otherwise: block(statement.otherwise),
      };
    case "while":
      return { ...statement, test: statement.test && value(statement.test), body: block(statement.body) };
    case "for":
      return {
        ...statement,
        start: value(statement.start),
        test: statement.test && value(statement.test),
        next: value(statement.next),
        body: block(statement.body),
      };
    case "forOf":
      return { ...statement, source: value(statement.source), body: block(statement.body) };
    case "labelled":
      return { ...statement, body: block(statement.body) };
    case "try": {
      const { body, handler, cleanup } = statement;
      return {
        ...statement,
        body: block(body),
        handler: handler && { ...handler, body: block(handler.body) },
        cleanup: cleanup && block(cleanup),
      };
    }
    case "break":
    case "continue":
      return statement;
  }
}

export function valuesOf(statement: Statement): readonly Value[] {
  switch (statement.kind) {
    case "update":
      return [
        ...statement.steps.flatMap((step) =>
          step.kind === "listIndex" ? [step.index] : step.kind === "mapKey" ? [step.key, step.keys ?? []].flat() : [],
        ),
        statement.value,
      ];
    case "store":
      return [statement.target, statement.value];
    case "if":
    case "while":
      return statement.test ? [statement.test] : [];
    case "switch":
      return [statement.subject];
    case "for":
      return [statement.start, statement.test ?? [], statement.next].flat();
    case "forOf":
      return [statement.source];
    default:
      return "value" in statement && statement.value ? [statement.value] : [];
  }
}

export function blocksOf(statement: Statement): readonly Block[] {
  if (statement.kind === "if") return [statement.consequent, statement.alternate];
  if (statement.kind === "switch") return [...statement.cases.map(({ body }) => body), statement.otherwise];
  if (statement.kind === "try") return [statement.body, statement.handler?.body ?? [], statement.cleanup ?? []];
  return "body" in statement ? [statement.body] : [];
}

/** Every statement under a block, but not those of lambdas. */
export function eachStatement(block: Block, visit: (statement: Statement) => void): void {
  for (const statement of block) {
    visit(statement);
    for (const inner of blocksOf(statement)) eachStatement(inner, visit);
  }
}

/** Every value under a value, those in lambdas included. */
export function eachValue(value: Value, visit: (value: Value) => void): void {
  visit(value);
  if (value.kind === "lambda") eachValueIn(value, visit);
  else for (const operand of operandsOf(value)) eachValue(operand, visit);
}

export function eachValueIn(owner: Routine | Declaration, visit: (value: Value) => void): void {
  if ("value" in owner) {
    eachValue(owner.value, visit);
    return;
  }
  for (const param of owner.params) if (param.default) eachValue(param.default, visit);
  eachStatement(owner.body, (statement) => {
    for (const value of valuesOf(statement)) eachValue(value, visit);
  });
}

/** Rewrites the body of a declaration and of each lambda in it, innermost first. */
export function mapRoutines(declaration: Declaration, change: (routine: Routine) => Block): Declaration {
  const inValue = (value: Value): Value => (value.kind === "lambda" ? inRoutine(value) : mapOperands(value, inValue));
  const inBlock = (block: Block): Block => block.map((statement) => mapStatement(statement, inValue, inBlock));
  const inRoutine = <Owner extends Routine>(routine: Owner): Owner => {
    const params = routine.params.map((param) =>
      param.default ? { ...param, default: inValue(param.default) } : param,
    );
    const inner = { ...routine, params, body: inBlock(routine.body) };
    return { ...inner, body: change(inner) };
  };
  return declaration.kind === "function"
    ? inRoutine(declaration)
    : { ...declaration, value: inValue(declaration.value) };
}

/** Whether evaluating it can neither fail nor be noticed. */
export function isPure(value: Value): boolean {
  if (value.kind === "call" || value.kind === "new" || (value.kind === "unary" && value.operator === "await"))
    return false;
  return operandsOf(value).every(isPure);
}

export function reads(value: Value, test: (variable: Variable) => boolean): boolean {
  let found = false;
  eachValue(value, (part) => {
    found ||= part.kind === "variable" && test(part.variable);
  });
  return found;
}

export function assignedIn(block: Block): Set<Variable> {
  const assigned = new Set<Variable>();
  eachStatement(block, (statement) => {
    if (statement.kind === "assign" || statement.kind === "update") assigned.add(statement.variable);
  });
  return assigned;
}

/** Whether control never reaches the end of the block. False where that is not plain from its last statement. */
export function terminates(block: Block): boolean {
  const last = block.at(-1);
  if (!last) return false;
  if (last.kind === "if" || last.kind === "switch") return blocksOf(last).every(terminates);
  if (last.kind === "try") return terminates(last.body) && (!last.handler || terminates(last.handler.body));
  return last.kind === "return" || last.kind === "throw" || last.kind === "break" || last.kind === "continue";
}
