/** Removes what a person would not have written: dead code, needless `else`, jumps to the next statement. */
import {
  type Block,
  blocksOf,
  eachStatement,
  isPure,
  isUndefined,
  type Label,
  mapStatement,
  not,
  type Statement,
  terminates,
} from "../lower/index.ts";

type IsIdle = (statement: Statement) => boolean;

export function tidy(body: Block): Block {
  return tidyBlock(body, (last) => last.kind === "return" && isUndefined(last.value));
}

const NOTHING: IsIdle = () => false;

/** `isIdle` knows the jumps that only go where the end of this block goes anyway. */
function tidyBlock(block: Block, isIdle: IsIdle): Block {
  const out: Statement[] = [];
  const end = block.findIndex((statement) => terminates([statement]));
  const live = end < 0 ? block.slice() : block.slice(0, end + 1);
  if (live.length > 0 && isIdle(live[live.length - 1])) live.pop();
  for (const [at, statement] of live.entries()) {
    for (const one of tidyStatement(statement, at === live.length - 1 ? isIdle : NOTHING)) {
      const previous = out.at(-1);
      const initialises =
        one.kind === "assign" && previous?.kind === "let" && previous.variable === one.variable && !previous.value;
      if (initialises) out[out.length - 1] = { ...one, kind: "let" };
      else out.push(one);
    }
  }
  return out;
}

function isTargeted(block: Block, label: Label): boolean {
  let found = false;
  eachStatement(block, (statement) => {
    found ||= statement.kind === "break" && statement.label === label;
  });
  return found;
}

function tidyStatement(statement: Statement, isIdle: IsIdle): Block {
  const inside = (idle: IsIdle): Statement =>
    mapStatement(
      statement,
      (value) => value,
      (block) => tidyBlock(block, idle),
    );
  switch (statement.kind) {
    case "if": {
      const [consequent, alternate] = blocksOf(inside(isIdle));
      const { test } = statement;
      if (consequent.length + alternate.length === 0) return isPure(test) ? [] : [{ kind: "evaluate", value: test }];
      if (consequent.length === 0) return [{ ...statement, test: not(test), consequent: alternate, alternate: [] }];
      return terminates(consequent)
        ? [{ ...statement, consequent, alternate: [] }, ...alternate]
        : [{ ...statement, consequent, alternate }];
    }
    case "switch":
      return [inside(isIdle)];
    case "while":
    case "for":
    case "forOf":
      return [inside((last) => last.kind === "continue" && last.label === statement.label)];
    case "labelled": {
      const body = tidyBlock(
        statement.body,
        (last) => isIdle(last) || (last.kind === "break" && last.label === statement.label),
      );
      return isTargeted(body, statement.label) ? [{ ...statement, body }] : body;
    }
    case "try":
      return [inside(NOTHING)];
    case "evaluate":
      return isPure(statement.value) ? [] : [statement];
    case "assign":
      return statement.value.kind === "variable" && statement.value.variable === statement.variable ? [] : [statement];
    default:
      return [statement];
  }
}
