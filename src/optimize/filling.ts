import {
  type Block,
  call,
  callRuntime,
  literal,
  mapStatement,
  member,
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
  const push = body.length === 1 && body[0].kind === "evaluate" ? body[0].value : undefined;
  if (push?.kind !== "call" || push.callee.kind !== "member" || push.callee.name !== "push") return undefined;
  const [list, [item]] = [push.callee.object, push.args];
  const counts = next.kind === "binary" && next.operator === "+" && isSame(next.right, literal(1));
  if (list.kind !== "variable" || !counts || test?.kind !== "binary" || start.kind !== "literal") return undefined;
  if (!isPlain(item) || reads(item, (one) => one === variable)) return undefined;
  const count = callRuntime("countFrom", [literal(Number(start.value) - Number(test.operator === "<=")), test.right]);
  const empty: Value = { kind: "new", callee: { kind: "host", name: "Array" }, args: [count], type: list.type };
  return [list.variable, call(member(empty, "fill"), [item], push.span, list.type)];
}
