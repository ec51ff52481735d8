import {
  argumentsFor,
  type Block,
  callRuntime,
  literal,
  mapStatement,
  operation,
  reads,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../lower/index.ts";
import { isPlain, isSame, same } from "./rewrite.ts";

/** `for _ in 0..n yield 0` makes its list at its full length, at once. */
export function fillAtOnce(body: Block): Block {
  const out: Statement[] = [];
  for (const statement of body) {
    const [list, value] = (statement.kind === "for" && filling(statement)) || [];
    const at = list ? out.findLastIndex((one) => one.kind !== "let" || one.variable === list) : -1;
    const declaration = out[at];
    const isEmpty =
      declaration?.kind === "let" && declaration.value?.kind === "array" && declaration.value.items.length === 0;
    if (value && isEmpty) out.splice(at, 1);
    out.push(value && isEmpty ? { ...declaration, value } : mapStatement(statement, same, fillAtOnce));
  }
  return out;
}

function filling({
  variable,
  start,
  test,
  next,
  body,
}: StatementOf<"for">): [list: Variable, value: Value] | undefined {
  const [list, item] =
    (body.length === 1 && body[0].kind === "evaluate" && argumentsFor(body[0].value, "append")) || [];
  if (!list) return undefined;
  const counts = next.kind === "binary" && next.operator === "+" && isSame(next.right, literal(1));
  if (list.kind !== "variable" || !counts || test?.kind !== "binary" || start.kind !== "literal") return undefined;
  if (!isPlain(item) || reads(item, (one) => one === variable)) return undefined;
  const count = callRuntime("countFrom", [literal(Number(start.value) - Number(test.operator === "<=")), test.right]);
  return [list.variable, operation("listFilled", [count, item], body[0].span, list.type)];
}
