/** A branch that calls a `#cold` function is written last. */
import {
  type Block,
  blocksOf,
  mapOperands,
  mapStatement,
  not,
  operandsOf,
  type Value,
  valuesOf,
} from "../lower/index.ts";
import type { Library } from "./library.ts";

export function putColdLast(library: Library, body: Block): Block {
  const callsCold = (value: Value): boolean =>
    value.kind === "global"
      ? library.isMarked(value.global, "cold")
      : operandsOf(value)
          .slice(0, value.kind === "conditional" ? 1 : undefined)
          .some(callsCold);
  const isCold = (block: Block): boolean =>
    block.some((one) => valuesOf(one).some(callsCold) || (one.kind === "if" && blocksOf(one).every(isCold)));

  const inValue = (original: Value): Value => {
    const value = mapOperands(original, inValue);
    if (value.kind !== "conditional" || !callsCold(value.consequent) || callsCold(value.alternate)) return value;
    return { ...value, test: not(value.test), consequent: value.alternate, alternate: value.consequent };
  };
  const inBlock = (block: Block): Block =>
    block.map((original) => {
      const statement = mapStatement(original, inValue, inBlock);
      if (statement.kind === "switch") {
        const cases = statement.cases.toSorted((a, b) => Number(isCold(a.body)) - Number(isCold(b.body)));
        return { ...statement, cases };
      }
      if (statement.kind !== "if" || !isCold(statement.consequent) || isCold(statement.alternate)) return statement;
      return {
        ...statement,
        test: not(statement.test),
        consequent: statement.alternate,
        alternate: statement.consequent,
      };
    });
  return inBlock(body);
}
