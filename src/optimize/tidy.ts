/** Removes what a person would not have written: dead code, needless `else`, jumps to the next statement. */

import {
  type Block,
  eachStatement,
  isPure,
  isUndefined,
  kept,
  type Label,
  leaves,
  mapStatement,
  not,
  type Statement,
  type StatementOf,
  terminates,
} from "../lower/index.ts";
import { same } from "./rewrite.ts";

type IsIdle = (statement: Statement) => boolean;

export function tidy(body: Block): Block {
  return tidyBlock(body, (last) => last.kind === "return" && isUndefined(last.value));
}

const NOTHING: IsIdle = () => false;

/** `isIdle` knows the jumps that only go where the end of this block goes anyway. */
function tidyBlock(block: Block, isIdle: IsIdle): Block {
  const out: Statement[] = [];
  let length = block.findIndex(leaves) + 1 || block.length;
  if (length > 0 && isIdle(block[length - 1])) length--;
  for (let at = 0; at < length; at++) {
    for (const one of tidyStatement(block[at], at === length - 1 ? isIdle : NOTHING)) {
      const previous = out.at(-1);
      const initialises =
        one.kind === "assign" && previous?.kind === "let" && previous.variable === one.variable && !previous.value;
      if (initialises) out[out.length - 1] = { ...one, kind: "let" };
      else out.push(one);
    }
  }
  return kept(block, out);
}

function isTargeted(block: Block, label: Label): boolean {
  let found = false;
  eachStatement(block, (statement) => {
    found ||= statement.kind === "break" && statement.label === label;
  });
  return found;
}

function inside(statement: Statement, isIdle: IsIdle): Statement {
  return mapStatement(statement, same, (block) => tidyBlock(block, isIdle));
}

/** To leave a block that ends a loop's body is to go on with the loop. */
function continuing(loop: StatementOf<"while" | "for" | "forOf">): Statement {
  const last = loop.body.at(-1);
  if (last?.kind !== "labelled") return loop;
  const inBlock = (block: Block): Block =>
    block.map((one) =>
      one.kind === "break" && one.label === last.label
        ? { ...one, kind: "continue", label: loop.label }
        : mapStatement(one, same, inBlock),
    );
  return { ...loop, body: [...loop.body.slice(0, -1), ...inBlock(last.body)] };
}

function tidyStatement(statement: Statement, isIdle: IsIdle): Block {
  switch (statement.kind) {
    case "if": {
      const consequent = tidyBlock(statement.consequent, isIdle);
      const alternate = tidyBlock(statement.alternate, isIdle);
      const { test } = statement;
      if (consequent.length + alternate.length === 0) return isPure(test) ? [] : [{ kind: "evaluate", value: test }];
      if (consequent.length === 0) return [{ ...statement, test: not(test), consequent: alternate, alternate: [] }];
      if (alternate.length > 0 && terminates(consequent))
        return [{ ...statement, consequent, alternate: [] }, ...alternate];
      const isSame = consequent === statement.consequent && alternate === statement.alternate;
      return [isSame ? statement : { ...statement, consequent, alternate }];
    }
    case "switch":
      return [inside(statement, isIdle)];
    case "while":
    case "for":
    case "forOf":
      return [inside(continuing(statement), (last) => last.kind === "continue" && last.label === statement.label)];
    case "labelled": {
      const body = tidyBlock(
        statement.body,
        (last) => isIdle(last) || (last.kind === "break" && last.label === statement.label),
      );
      return isTargeted(body, statement.label) ? [{ ...statement, body }] : body;
    }
    case "try":
      return [inside(statement, NOTHING)];
    case "evaluate":
      return isPure(statement.value) ? [] : [statement];
    case "assign":
      return statement.value.kind === "variable" && statement.value.variable === statement.variable ? [] : [statement];
    default:
      return [statement];
  }
}
