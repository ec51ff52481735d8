/**
 * A template that starts or ends with a text in a variable may be how that text grows, and the runtime can keep its
 * length only if it sees the join. It costs a call, so it is done only in a module that measures or indexes text.
 */
import { isType, STR } from "../check/index.ts";
import {
  type Block,
  type Declaration,
  literal,
  mapOperands,
  mapStatement,
  operation,
  type Value,
  type ValueOf,
} from "../lower/index.ts";
import { isPlain } from "./rewrite.ts";
import { surveyOf, usesAny } from "./survey.ts";

function isHeldText(part: string | Value | undefined): part is Value {
  return typeof part === "object" && part.kind !== "literal" && isPlain(part) && isType(part.type, STR);
}

function joined(template: ValueOf<"template">): Value {
  const parts = template.parts.filter((part) => part !== "");
  const [first] = parts;
  const last = parts.at(-1);
  const concat = (left: Value, right: Value): Value => operation("concat", [left, right], template.span, STR);
  if (parts.every((part) => typeof part === "string")) return literal(parts.join(""), STR);
  if (isHeldText(first))
    return parts.length === 1 ? first : concat(first, joined({ ...template, parts: parts.slice(1) }));
  return isHeldText(last) ? concat(joined({ ...template, parts: parts.slice(0, -1) }), last) : template;
}

/** Each text in a row would be a call of its own. */
const MOST_PARTS = 9;

function inValue(value: Value): Value {
  if (value.kind === "lambda") return { ...value, body: inBlock(value.body) };
  // What `print` and its like are given grows no further.
  if (value.kind === "call" && value.callee.kind === "runtime")
    return mapOperands(value, (arg) => (arg.kind === "template" ? mapOperands(arg, inValue) : inValue(arg)));
  const rebuilt = mapOperands(value, inValue);
  return rebuilt.kind === "template" && rebuilt.parts.length <= MOST_PARTS ? joined(rebuilt) : rebuilt;
}

function inBlock(block: Block): Block {
  return block.map((statement) => mapStatement(statement, inValue, inBlock));
}

export function withTextJoins(declarations: readonly Declaration[]): readonly Declaration[] {
  const measures = (one: Declaration): boolean =>
    one.kind === "function" && usesAny(surveyOf(one), ["byteLength", "charAt"]);
  if (!declarations.some(measures)) return declarations;
  return declarations.map((one) =>
    one.kind === "function" && surveyOf(one).templates ? { ...one, body: inBlock(one.body) } : one,
  );
}
