import { INT_OPERATIONS, simplifyConst, type Type } from "../check/index.ts";
import { binary, callRuntime, literal, not, use } from "./build.ts";
import type { Value } from "./ir.ts";
import type { Scope } from "./scope.ts";

export function constValue(scope: Scope, type: Type): Value {
  const head = simplifyConst(type);
  if (head.kind === "const") return literal(head.value);
  if (head.kind === "computed") {
    const { operator } = head;
    const [left, right] = head.operands.map((operand) => constValue(scope, operand));
    if (!right) return operator === "!" ? not(left) : callRuntime(operator === "-" ? "negate" : "bitNot", [left]);
    return INT_OPERATIONS[operator]
      ? callRuntime(INT_OPERATIONS[operator], [left, right])
      : binary(/^[=!]=$/.test(operator) ? `${operator}=` : operator, left, right);
  }
  const given = [...scope.givens].find(([predicate]) => predicate.kind === "value" && predicate.of === head);
  if (!given && head.kind === "param") throw new Error(`the value of \`${head.name}\` was never passed`);
  // What nothing constrains is the capacity of a list that does not exist.
  return given ? use(given[1]) : literal(0);
}
