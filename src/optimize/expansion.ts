/** Replaces a value by one that needs statements before it. */

import {
  type Block,
  fresh,
  ifThen,
  isPure,
  kept,
  literal,
  mapStatement,
  not,
  operandsOf,
  type Statement,
  store,
  use,
  type Value,
} from "../lower/index.ts";
import { isBranching, isLoop, withOperands } from "./rewrite.ts";

/** Evaluates now those of the operands that have effects. A method must stay with its object. */
function settled(operands: readonly Value[], out: Statement[]): Value[] {
  return operands.map((one) => {
    if (isPure(one)) return one;
    return one.kind === "member" ? { ...one, object: store(one.object, "operand", out) } : store(one, "operand", out);
  });
}

/**
 * Gives what stands for a value whose operands are already rewritten. Statements that must run first go in `out`,
 * which is undefined where none can stand. They may assign only variables of their own.
 */
export type Expansion = (value: Value, out: Statement[] | undefined, site: Site) => Value;

export interface Site {
  /** The value is the whole of what a statement declares, assigns, returns or evaluates. */
  readonly isWhole: boolean;
  readonly inLoop: boolean;
  /** The value is the operand of `await`, which is rewritten next. */
  readonly isAwaited: boolean;
}

/**
 * Rewrites the values of a block, but not of its lambdas, keeping the order of evaluation. With `everywhere`,
 * a conditional operator or a loop's test becomes an `if` when that makes room for statements.
 */
export function expand(body: Block, expansion: Expansion, everywhere: boolean): Block {
  let inLoop = false;
  const inValue = (value: Value, out: Statement[] | undefined, isWhole = false, isAwaited = false): Value => {
    const rebuilt = isBranching(value) ? inBranches(value, out) : inOperands(value, out);
    return expansion(rebuilt, out, { isWhole, inLoop, isAwaited });
  };

  const inOperands = (value: Value, out: Statement[] | undefined): Value => {
    const operands = operandsOf(value);
    if (operands.length === 0) return value;
    const isAwait = value.kind === "unary" && value.operator === "await";
    let done: Value[] | undefined;
    for (let at = 0; at < operands.length; at++) {
      const mark = out?.length ?? 0;
      const next = inValue(operands[at], out, false, isAwait);
      const isPreceded = out && out.length > mark;
      if (isPreceded || next !== operands[at]) done ??= operands.slice(0, at);
      if (done && isPreceded) {
        const before = out.splice(mark);
        done = settled(done, out);
        for (const statement of before) out.push(statement);
      }
      done?.push(next);
    }
    return done ? withOperands(value, done) : value;
  };

  const inBranches = (value: Value, out: Statement[] | undefined): Value => {
    const [first, ...later] = operandsOf(value);
    const test = inValue(first, out);
    const hasRoom = everywhere && out && !(value.kind === "binary" && value.operator === "??");
    const branches = later.map((branch) => {
      const statements: Statement[] = [];
      return { statements, value: inValue(branch, hasRoom ? statements : undefined) };
    });
    if (!out || branches.every(({ statements }) => statements.length === 0)) {
      return withOperands(value, [test, ...branches.map((branch) => branch.value)]);
    }
    if (value.kind === "binary") {
      const decided = { statements: [], value: literal(value.operator === "||") };
      branches.splice(value.operator === "&&" ? 1 : 0, 0, decided);
    }
    const variable = fresh("result", value.type);
    const [consequent, alternate] = branches.map(
      (branch): Block => [...branch.statements, { kind: "assign", variable, value: branch.value }],
    );
    out.push({ kind: "let", variable }, ifThen(test, consequent, alternate));
    return use(variable);
  };

  const inStatement = (statement: Statement, out: Statement[]): Statement => {
    switch (statement.kind) {
      case "while": {
        const before: Statement[] = [];
        const test = statement.test && inValue(statement.test, everywhere ? before : undefined);
        const body = inBlock(statement.body);
        if (!test || before.length === 0) return { ...statement, test, body };
        const leave = ifThen(not(test), [{ kind: "break", label: statement.label }]);
        return { ...statement, test: undefined, body: [...before, leave, ...body] };
      }
      case "for":
      case "store":
        return mapStatement(statement, (value) => inValue(value, undefined), inBlock);
      case "update":
        return { ...statement, value: inValue(statement.value, out, true) };
      default:
        return mapStatement(statement, (value) => inValue(value, out, "value" in statement), inBlock);
    }
  };

  const inBlock = (block: Block): Block => {
    const out: Statement[] = [];
    const outer = inLoop;
    for (const statement of block) {
      inLoop = outer || isLoop(statement);
      out.push(inStatement(statement, out));
    }
    inLoop = outer;
    return kept(block, out);
  };
  return inBlock(body);
}
