import { elementOf, INT } from "../check/index.ts";
import {
  type Block,
  binary,
  callRuntime,
  kept,
  literal,
  mapOperands,
  mapStatement,
  member,
  type Value,
} from "../lower/index.ts";

/** Makes the `..rest` of a pattern a `listSlice`, which a loop such as a queue's can then do in place. */
export function sliceRests(body: Block): Block {
  return kept(
    body,
    body.map((statement) => mapStatement(statement, inValue, sliceRests)),
  );
}

function inValue(whole: Value): Value {
  const value = mapOperands(whole, inValue);
  if (value.kind !== "call" || value.callee.kind !== "member" || value.callee.name !== "slice") return value;
  const list = value.callee.object;
  const [start, end] = value.args;
  if (list.kind !== "variable" || !list.variable.mutable || !elementOf(value.type)) return value;
  if (start?.kind !== "literal" || (end && end.kind !== "literal")) return value;
  const length = member(list, "length", INT);
  const last = end ? { ...binary("-", length, literal(-Number(end.value))), type: INT } : length;
  return callRuntime("listSlice", [list, start, last], value.span, value.type);
}
