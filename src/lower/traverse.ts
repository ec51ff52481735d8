/** Walks over the IR, and the questions that several passes ask of it. */
import type { Block, Declaration, Routine, Statement, StatementOf, UpdateStep, Value, Variable } from "./ir.ts";
import { isSilent } from "./operations.ts";

type Change<Node> = (node: Node) => Node;

const NONE: readonly never[] = [];

/** A value's direct parts, in the order of evaluation. A lambda has none. */
export function operandsOf(value: Value): readonly Value[] {
  switch (value.kind) {
    case "call":
    case "new":
      return [value.callee, ...value.args];
    case "operation":
      return value.args;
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
      return NONE;
  }
}

/** Visits what `operandsOf` gives, without making the list. Walks spend most of their time here. */
export function eachOperand(value: Value, visit: (operand: Value) => void): void {
  switch (value.kind) {
    case "call":
    case "new":
      visit(value.callee);
      for (let at = 0; at < value.args.length; at++) visit(value.args[at]);
      return;
    case "binary":
      visit(value.left);
      visit(value.right);
      return;
    case "member":
      visit(value.object);
      return;
    default: {
      const operands = operandsOf(value);
      for (let at = 0; at < operands.length; at++) visit(operands[at]);
    }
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

function mapValues<Owner extends { readonly value: Value }>(
  owners: readonly Owner[],
  change: Change<Value>,
): readonly Owner[] {
  return mapAll(owners, (owner) => withValue(owner, change));
}

function mapParts(parts: readonly (string | Value)[], change: Change<Value>): typeof parts {
  return mapAll(parts, (part) => (typeof part === "string" ? part : change(part)));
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
    case "operation": {
      const args = mapAll(value.args, change);
      return args === value.args ? value : { ...value, args };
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
      const items = mapValues(value.items, change);
      return items === value.items ? value : { ...value, items };
    }
    case "object": {
      const fields = mapValues(value.fields, change);
      return fields === value.fields ? value : { ...value, fields };
    }
    case "template": {
      const parts = mapParts(value.parts, change);
      return parts === value.parts ? value : { ...value, parts };
    }
    default:
      return value;
  }
}

/** `block` itself if `rebuilt` has the same statements, so that what is remembered of it still applies. */
export function kept(block: Block, rebuilt: Block): Block {
  if (block.length !== rebuilt.length) return rebuilt;
  for (let at = 0; at < block.length; at++) if (block[at] !== rebuilt[at]) return rebuilt;
  return block;
}

function withBody<Owner extends { readonly body: Block }>(owner: Owner, change: Change<Block>): Owner {
  const body = kept(owner.body, change(owner.body));
  return body === owner.body ? owner : { ...owner, body };
}

function mapCases(cases: StatementOf<"switch">["cases"], change: Change<Block>): typeof cases {
  return mapAll(cases, (one) => withBody(one, change));
}

function mapSteps(steps: readonly UpdateStep[], change: Change<Value>): UpdateStep[] {
  return steps.map((step) => {
    if (step.kind === "listIndex") return { ...step, index: change(step.index) };
    return step.kind === "mapKey" ? { ...step, key: change(step.key), keys: step.keys && change(step.keys) } : step;
  });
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
      return { ...statement, steps: mapSteps(statement.steps, value), value: value(statement.value) };
    case "store":
      return { ...statement, target: value(statement.target), value: value(statement.value) };
    case "if": {
      const test = value(statement.test);
      const consequent = kept(statement.consequent, block(statement.consequent));
      const alternate = kept(statement.alternate, block(statement.alternate));
      const isSame =
        test === statement.test && consequent === statement.consequent && alternate === statement.alternate;
      return isSame ? statement : { ...statement, test, consequent, alternate };
    }
    case "switch": {
      const subject = value(statement.subject);
      const cases = mapCases(statement.cases, block);
      const otherwise = kept(statement.otherwise, block(statement.otherwise));
      const isSame = subject === statement.subject && cases === statement.cases && otherwise === statement.otherwise;
      return isSame ? statement : { ...statement, subject, cases, otherwise };
    }
    case "while": {
      const test = statement.test && value(statement.test);
      return withBody(test === statement.test ? statement : { ...statement, test }, block);
    }
    case "for": {
      const start = value(statement.start);
      const test = statement.test && value(statement.test);
      const next = value(statement.next);
      const isSame = start === statement.start && test === statement.test && next === statement.next;
      return withBody(isSame ? statement : { ...statement, start, test, next }, block);
    }
    case "forOf": {
      const source = value(statement.source);
      return withBody(source === statement.source ? statement : { ...statement, source }, block);
    }
    case "labelled":
      return withBody(statement, block);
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
      return statement.test ? [statement.test] : NONE;
    case "switch":
      return [statement.subject];
    case "for":
      return statement.test ? [statement.start, statement.test, statement.next] : [statement.start, statement.next];
    case "forOf":
      return [statement.source];
    case "labelled":
    case "break":
    case "continue":
    case "try":
      return NONE;
    default:
      return statement.value ? [statement.value] : NONE;
  }
}

export function blocksOf(statement: Statement): readonly Block[] {
  switch (statement.kind) {
    case "if":
      return [statement.consequent, statement.alternate];
    case "switch":
      return [...statement.cases.map(({ body }) => body), statement.otherwise];
    case "try":
      return [statement.body, statement.handler?.body ?? NONE, statement.cleanup ?? NONE];
    case "while":
    case "for":
    case "forOf":
    case "labelled":
      return [statement.body];
    default:
      return NONE;
  }
}

/** Every statement under a block, but not those of lambdas. */
export function eachStatement(block: Block, visit: (statement: Statement) => void): void {
  for (let at = 0; at < block.length; at++) {
    visit(block[at]);
    const inner = blocksOf(block[at]);
    for (let nth = 0; nth < inner.length; nth++) eachStatement(inner[nth], visit);
  }
}

/** Every value under a value, those in lambdas included. */
export function eachValue(value: Value, visit: (value: Value) => void): void {
  deeply(visit)(value);
}

function deeply(visit: (value: Value) => void): typeof visit {
  const inValue = (value: Value): void => {
    visit(value);
    if (value.kind === "lambda") eachRoot(value, inValue);
    else eachOperand(value, inValue);
  };
  return inValue;
}

function eachRoot({ params, body }: Routine, visit: (value: Value) => void): void {
  for (const param of params) if (param.default) visit(param.default);
  eachStatement(body, (statement) => {
    const values = valuesOf(statement);
    for (let at = 0; at < values.length; at++) visit(values[at]);
  });
}

export function eachValueIn(owner: Routine | Declaration, visit: (value: Value) => void): void {
  if ("value" in owner) eachValue(owner.value, visit);
  else eachRoot(owner, deeply(visit));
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
  const { kind } = value;
  if (kind === "variable" || kind === "literal") return true;
  if (kind === "call" || kind === "new" || (kind === "unary" && value.operator === "await")) return false;
  if (kind === "operation" && !isSilent(value.operator, value.args)) return false;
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
  return block.length > 0 && leaves(block[block.length - 1]);
}

export function leaves(statement: Statement): boolean {
  const { kind } = statement;
  if (kind === "if" || kind === "switch") return blocksOf(statement).every(terminates);
  if (kind === "try") return terminates(statement.body) && (!statement.handler || terminates(statement.handler.body));
  return kind === "return" || kind === "throw" || kind === "break" || kind === "continue";
}

/** The parameters and variables of a routine, and of the lambdas in it. */
export function declaredIn(routine: Routine): Set<Variable> {
  const declared = new Set<Variable>();
  const note = ({ params, body }: Routine): void => {
    for (const { variable } of params) declared.add(variable);
    eachStatement(body, (one) => {
      if (one.kind === "let" || one.kind === "for" || one.kind === "forOf") declared.add(one.variable);
      if (one.kind === "try" && one.handler) declared.add(one.handler.variable);
    });
  };
  note(routine);
  eachValueIn(routine, (value) => value.kind === "lambda" && note(value));
  return declared;
}
